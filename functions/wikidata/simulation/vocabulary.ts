import type { Random } from '../../../shared/base/random.ts';

/** Languages, each with the syllables from which its names are made. */
const SYLLABLES: Record<string, string[]> = {
  en: 'ash bur den ford ham ing ley mar ston ton wick wood'.split(' '),
  de: 'bach berg dorf el hau lin mann sen stein wal'.split(' '),
  es: 'al bel ca dor gua la mon ri san ta ve'.split(' '),
  fr: 'beau cha court la mont neu ri sur ville'.split(' '),
  ru: 'бор во град ев ка но ов ро ск'.split(' '),
  ja: 'あ か さ た 山 川 田 村'.split(' '),
};

export const LANGUAGES = ['en', 'en', 'en', 'es', ...Object.keys(SYLLABLES)];

/** Those in which items have terms and few people edit. Their names are made of English syllables. */
export const OTHER_LANGUAGES = 'de es fr it nl pt pl sv ca cs da fi hu id nb ro sl sq tr vi'.split(' ');

const INSULTS = 'stupid idiot poop loser dumb crap sucks butt'.split(' ');
const CHATTER = 'hi lol i love you my friend is the best ever was here so cool haha english spanish'.split(
  ' ',
);

export const PLACES = [
  'US,NA,GMT-5,NY,NEW YORK,NEW YORK',
  'MX,NA,GMT-6,DF,MEXICO CITY,',
  'DE,EU,GMT+1,BE,BERLIN,',
  'ES,EU,GMT+1,MD,MADRID,',
  'IN,AS,GMT+5:30,DL,DELHI,',
  'JP,AS,GMT+9,13,TOKYO,',
  'NA,AF,GMT+2,KH,WINDHOEK,',
];

/** Early entries are picked most, as in a long-tailed distribution. */
export function skewed(random: Random, count: number): number {
  return Math.floor(count * random.next() ** 3);
}

export function nameIn(language: string, random: Random): string {
  const word = (): string => {
    const letters = Array.from({ length: 2 + random.below(2) }, () =>
      random.pick(SYLLABLES[language] ?? SYLLABLES.en),
    ).join('');
    return letters[0].toUpperCase() + letters.slice(1);
  };
  return random.chance(0.6) ? `${word()} ${word()}` : word();
}

export function descriptionIn(language: string, random: Random): string {
  return `${nameIn(language, random).toLowerCase()} ${nameIn(language, random)}`;
}

/** What a vandal who is not hiding writes. */
export function graffiti(random: Random): string {
  const words = Array.from({ length: 1 + random.below(4) }, () =>
    random.pick(random.chance(0.3) ? INSULTS : CHATTER),
  );
  const style = random.next();
  if (style < 0.15) return words.join(' ').toUpperCase();
  if (style < 0.35)
    return Array.from({ length: 4 + random.below(12) }, () => random.pick('asdfghjkl')).join('');
  return style < 0.45 ? `${words.join(' ')}${'!'.repeat(1 + random.below(5))}` : words.join(' ');
}

/** A text with a vandal's words put into it. */
export function scribbledOn(text: string, random: Random): string {
  const words = text.split(' ');
  const scribble = random.chance(0.5) ? random.pick(INSULTS) : graffiti(random);
  words.splice(random.below(words.length + 1), random.below(2), scribble);
  return words.join(' ');
}
