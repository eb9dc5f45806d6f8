import type { Place } from '../../../shared/formats/wikibase/change.ts';
import { TEXTS } from '../../../shared/formats/wikibase/diff.ts';
import type { Parts } from '../../../shared/formats/wikibase/parts.ts';
import { wordsOf } from '../../../shared/text/words.ts';

/** How far an entity's other terms and sitelinks bear a text out. */
export interface Echo {
  /** The share of the text's words that they have. */
  knownWords: number;
  /** How many of them are the same text, in any letter case. */
  repeats: number;
}

const TERM_SECTIONS = [
  ['label', 'labels'],
  ['description', 'descriptions'],
  ['alias', 'aliases'],
  ['sitelink', 'sitelinks'],
] as const;

const MOST_WORDS = 12;
/** A word is known by its start, so that another language's ending or a plural still counts. */
const STEM = 5;

/** An entity's labels, descriptions, aliases and sitelinks, in lower case, each place's on lines of one text. */
export class Terms {
  private readonly byPlace = new Map<string, string>();

  constructor(parts: Parts) {
    this.add(parts);
  }

  update(removed: Parts, added: Parts): void {
    for (const [part, section] of TERM_SECTIONS)
      for (const [key] of removed[section]) this.byPlace.delete(`${part} ${key}`);
    this.add(added);
  }

  echoOf({ part, key }: Place, text: string | null): Echo | null {
    if (text === null) return null;
    const own = `${part} ${key}`;
    const whole = `\n${text.toLowerCase()}\n`;
    const stems = wordsOf(whole, MOST_WORDS).map((word) => word.slice(0, STEM));
    const others: string[] = [];
    this.byPlace.forEach((texts, place) => {
      if (place !== own) others.push(texts);
    });
    const all = others.join('');
    const unknown = stems.filter((stem) => !all.includes(stem));
    const repeats = all.includes(whole) ? others.filter((texts) => texts.includes(whole)).length : 0;
    return { knownWords: 1 - unknown.length / stems.length, repeats };
  }

  private add(parts: Parts): void {
    for (const [part, section] of TERM_SECTIONS) {
      for (const member of parts[section])
        this.byPlace.set(`${part} ${member[0]}`, `\n${TEXTS[part](member).join('\n').toLowerCase()}\n`);
    }
  }
}
