// The measures of the words that an edit added.
import { unitAt } from '../../../shared/base/code-units.ts';
import {
  CHARACTER_CLASS_NAMES,
  CHARACTER_CLASSES,
  type CharacterClass,
} from '../../../shared/text/characters.ts';
import type { MeasuredText } from './changed.ts';
import type { Edit } from './edit.ts';
import { count, type Feature, flag, ratio, type Traits } from './feature.ts';
import { atLeast, atMost, percent } from './phrases.ts';

const LETTERS = CHARACTER_CLASS_NAMES.indexOf('letter');

const ofAdded =
  <Value>(measure: (added: MeasuredText) => Value) =>
  ({ changed: { added } }: Edit): Value | null =>
    added && measure(added);

function share(name: CharacterClass, traits?: Traits): Feature {
  const index = CHARACTER_CLASS_NAMES.indexOf(name);
  return ratio(
    `added_${name}_ratio`,
    `Share of ${CHARACTER_CLASSES[name].meaning} in the added text`,
    ofAdded(({ characters }) => characters.counts[index] / characters.length),
    traits,
  );
}

export const rudeWords = ({ words }: MeasuredText): number => Math.max(words.bad, words.banned);

function foreignLetters({ changed: { added, language, changes } }: Edit): number | null {
  if (!added || !language?.foreignLetter || changes.at(-1)?.key !== changes[0].key) return null;
  return (added.text.match(language.foreignLetter)?.length ?? 0) / added.characters.counts[LETTERS];
}

const IS_CONSONANT = Array.from({ length: 128 }, (_, code) =>
  /[b-df-hj-np-tv-xz]/i.test(String.fromCharCode(code)),
);

function longestConsonants(text: string): number {
  let longest = 0;
  for (let at = 0, run = 0, end = text.length; at < end; at++) {
    const code = unitAt(text, at);
    run = code < 128 && IS_CONSONANT[code] ? run + 1 : 0;
    if (run > longest) longest = run;
  }
  return longest;
}

export const value: Feature[] = [
  count(
    'added_length',
    'Characters in the added text',
    ofAdded(({ characters }) => characters.length),
  ),
  count(
    'added_words',
    'Words in the added text',
    ofAdded(({ words }) => words.words.length),
  ),
  count(
    'added_longest_word',
    'Length of its longest word',
    ofAdded(({ words }) => words.longest),
    atLeast(20, (length) => `adds a word of ${length} characters`),
  ),
  count(
    'added_longest_run',
    'Its longest run of one character',
    ofAdded(({ characters }) => characters.longestRun),
    atLeast(3, (length) => `repeats one character ${length} times`),
  ),
  count(
    'added_longest_consonants',
    'Its longest run of Latin consonants',
    ofAdded(({ text }) => longestConsonants(text)),
    atLeast(5, 'adds letters that look typed at random'),
  ),
  share('upper_case', atLeast(0.5, 'writes in capitals')),
  share('lower_case'),
  share('digit'),
  share(
    'punctuation',
    atLeast(0.2, (part) => `${percent(part)} of the new text is punctuation`),
  ),
  share('symbol', atLeast(0.01, 'adds symbols or emoji')),
  share('ascii'),
  share('white_space'),
  ratio(
    'added_foreign_letter_ratio',
    "Share of its letters that are not in its language's script",
    foreignLetters,
    atLeast(0.3, "writes in another script than the language's"),
  ),
  flag(
    'added_starts_upper_case',
    'It starts with an upper-case letter',
    ofAdded(({ text }) => /^\p{Lu}/u.test(text)),
  ),
  ratio(
    'added_capitalised_ratio',
    'Share of capitalised words in it',
    ofAdded(({ words }) => words.capitalised / words.words.length),
    atMost(0, 'writes with no capital letter'),
  ),
  ratio(
    'added_stop_word_ratio',
    'Share of stop words in it',
    ofAdded(({ words }) => words.stop / words.words.length),
  ),
  count(
    'rude_words_added',
    'Insults and obscene words added, less those taken away',
    ({ changed: { added, removed } }) =>
      added || removed ? (added ? rudeWords(added) : 0) - (removed ? rudeWords(removed) : 0) : null,
    atLeast(1, 'has an insult or a rude word'),
  ),
  flag(
    'added_has_language_word',
    'It has the name of a language',
    ofAdded(({ words }) => words.languageNames > 0),
    atLeast(1, 'types the name of a language'),
  ),
  flag(
    'added_has_first_name',
    'It has a first name',
    ofAdded(({ words }) => words.femaleNames + words.maleNames > 0),
  ),
  flag(
    'added_has_url',
    'It has a URL',
    ofAdded(({ words }) => words.urls > 0),
    atLeast(1, 'adds a web address'),
  ),
];
