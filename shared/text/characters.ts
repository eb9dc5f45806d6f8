import { pointAt } from '../base/code-units.ts';

/** The classes of character that are counted. A character may be in several. */
export const CHARACTER_CLASSES = {
  upper_case: { pattern: /\p{Lu}/u, meaning: 'upper-case letters' },
  lower_case: { pattern: /\p{Ll}/u, meaning: 'lower-case letters' },
  alphanumeric: { pattern: /[\p{L}\p{Nd}]/u, meaning: 'letters and digits' },
  ascii: { pattern: /\p{ASCII}/u, meaning: 'ASCII characters' },
  bracket: { pattern: /[\p{Ps}\p{Pe}]/u, meaning: 'brackets' },
  digit: { pattern: /\p{Nd}/u, meaning: 'digits' },
  latin: { pattern: /\p{Script=Latin}/u, meaning: 'Latin script' },
  white_space: { pattern: /\p{White_Space}/u, meaning: 'white space' },
  punctuation: { pattern: /\p{P}/u, meaning: 'punctuation' },
  arabic: { pattern: /\p{Script=Arabic}/u, meaning: 'Arabic script' },
  bengali: { pattern: /\p{Script=Bengali}/u, meaning: 'Bengali script' },
  brahmi: { pattern: /\p{Script=Brahmi}/u, meaning: 'Brahmi script' },
  cyrillic: { pattern: /\p{Script=Cyrillic}/u, meaning: 'Cyrillic script' },
  han: { pattern: /\p{Script=Han}/u, meaning: 'Han script' },
  malayalam: { pattern: /\p{Script=Malayalam}/u, meaning: 'Malayalam script' },
  tamil: { pattern: /\p{Script=Tamil}/u, meaning: 'Tamil script' },
  telugu: { pattern: /\p{Script=Telugu}/u, meaning: 'Telugu script' },
  symbol: { pattern: /\p{S}/u, meaning: 'symbols' },
  letter: { pattern: /\p{L}/u, meaning: 'letters' },
  visible: { pattern: /[^\p{Z}\p{C}]/u, meaning: 'visible characters' },
  printable: { pattern: /[^\p{Zl}\p{Zp}\p{C}]/u, meaning: 'printable characters' },
  blank: { pattern: /[\p{Zs}\t]/u, meaning: 'spaces and tabs' },
  control: { pattern: /\p{Cc}/u, meaning: 'control characters' },
  hex_digit: { pattern: /\p{ASCII_Hex_Digit}/u, meaning: 'hexadecimal digits' },
};

export type CharacterClass = keyof typeof CHARACTER_CLASSES;
export const CHARACTER_CLASS_NAMES = Object.keys(CHARACTER_CLASSES) as CharacterClass[];

export interface CharacterProfile {
  /** In code points. */
  length: number;
  /** In the order of `CHARACTER_CLASS_NAMES`. */
  counts: number[];
  longestRun: number;
}

// Code points fall into a few dozen kinds, by the classes that they are in. A text is counted by kind, which
// takes one look-up per character, and the patterns run once per distinct code point.
const kindOfCode = new Uint8Array(0x110000);
const classesOfKind: number[][] = [[]];
const kindCounts = new Uint32Array(256);

function learnKind(code: number): number {
  const character = String.fromCodePoint(code);
  const classes = CHARACTER_CLASS_NAMES.flatMap((name, i) =>
    CHARACTER_CLASSES[name].pattern.test(character) ? i : [],
  );
  const known = classesOfKind.findIndex((other, kind) => kind > 0 && String(other) === String(classes));
  kindOfCode[code] = known > 0 ? known : classesOfKind.push(classes) - 1;
  return kindOfCode[code];
}

const NO_COUNTS = CHARACTER_CLASS_NAMES.map(() => 0);

export function profileCharacters(text: string): CharacterProfile {
  let length = 0;
  let longestRun = 0;
  for (let i = 0, run = 0, previous = -1, end = text.length; i < end; length++) {
    const code = pointAt(text, i);
    i += code > 0xffff ? 2 : 1;
    kindCounts[kindOfCode[code] || learnKind(code)]++;
    run = code === previous ? run + 1 : 1;
    if (run > longestRun) longestRun = run;
    previous = code;
  }
  const counts = NO_COUNTS.slice();
  for (let kind = 1; kind < classesOfKind.length; kind++) {
    if (kindCounts[kind] === 0) continue;
    for (const i of classesOfKind[kind]) counts[i] += kindCounts[kind];
    kindCounts[kind] = 0;
  }
  return { length, counts, longestRun };
}
