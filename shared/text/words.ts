import { pointAt, unitAt } from '../base/code-units.ts';
import { wordKey } from './word-keys.ts';
import { listsOfKey, WordList } from './word-lists.ts';

/** Counts over the words of a text. A word is a run of letters, marks and digits in any script. */
export interface WordProfile {
  /** The key of each in lower case, in order. */
  words: number[];
  /** In code points. */
  longest: number;
  lowerCase: number;
  capitalised: number;
  stop: number;
  bad: number;
  banned: number;
  languageNames: number;
  femaleNames: number;
  maleNames: number;
  /** Words such as Q42. */
  itemIds: number;
  urls: number;
}

const WORD = /[\p{L}\p{M}\p{N}]+/gu;
const WORD_CHARACTER = /[\p{L}\p{M}\p{N}]/u;
const ITEM_ID = /^q\d+$/i;
const URL_START = /\bhttps?:\/\/|(?<!\/)\bwww\./gi;

/** The first words of a text. */
export const wordsOf = (text: string, most: number): string[] => text.match(WORD)?.slice(0, most) ?? [];

// What is known of a code point, as bits. The patterns run once for each.
const [KNOWN, IN_WORD, LOWER, UPPER, NOT_ASCII] = [1, 2, 4, 8, 16];
const traits = new Uint8Array(0x110000);

function learnTraits(code: number): number {
  const character = String.fromCodePoint(code);
  const has = (pattern: RegExp, bit: number): number => (pattern.test(character) ? bit : 0);
  traits[code] =
    KNOWN |
    has(WORD_CHARACTER, IN_WORD) |
    has(/\p{Ll}/u, LOWER) |
    has(/[\p{Lu}\p{Lt}]/u, UPPER) |
    has(/\P{ASCII}/u, NOT_ASCII);
  return traits[code];
}

/** `first` are the traits of the word's first character, and `any` those of all its characters together. */
function countWord(
  profile: WordProfile,
  text: string,
  start: number,
  end: number,
  first: number,
  any: number,
): void {
  // Beyond ASCII, a letter's lower case can depend on its neighbours.
  const lowered = any & NOT_ASCII ? text.slice(start, end).toLowerCase() : undefined;
  const key = lowered === undefined ? wordKey(text, start, end) : wordKey(lowered);
  const hasCapital = lowered === undefined ? (any & UPPER) !== 0 : lowered !== text.slice(start, end);
  profile.words.push(key);
  if (!hasCapital) profile.lowerCase += first & LOWER ? 1 : 0;
  else if (first & UPPER) profile.capitalised++;
  if ((unitAt(text, start) | 0x20) === 0x71 && ITEM_ID.test(text.slice(start, end))) profile.itemIds++;

  const lists = listsOfKey(key);
  if (lists === 0) return;
  if (lists & WordList.stop) profile.stop++;
  if (lists & WordList.bad) profile.bad++;
  if (lists & WordList.banned) profile.banned++;
  if (lists & WordList.languageName) profile.languageNames++;
  if (lists & WordList.femaleName) profile.femaleNames++;
  if (lists & WordList.maleName) profile.maleNames++;
}

export function profileWords(text: string): WordProfile {
  const profile: WordProfile = {
    words: [],
    longest: 0,
    lowerCase: 0,
    capitalised: 0,
    stop: 0,
    bad: 0,
    banned: 0,
    languageNames: 0,
    femaleNames: 0,
    maleNames: 0,
    itemIds: 0,
    urls: text.match(URL_START)?.length ?? 0,
  };
  const end = text.length;
  // The end of the text counts as a space.
  for (let at = 0, start = 0, length = 0, first = 0, any = 0; at <= end; ) {
    const code = at < end ? pointAt(text, at) : 0x20;
    const own = traits[code] || learnTraits(code);
    if (own & IN_WORD) {
      if (length++ === 0) {
        start = at;
        first = own;
      }
      any |= own;
    } else if (length > 0) {
      countWord(profile, text, start, at, first, any);
      if (length > profile.longest) profile.longest = length;
      length = 0;
      any = 0;
    }
    at += code > 0xffff ? 2 : 1;
  }
  return profile;
}

export interface Overlap {
  /** Distinct words in both texts. */
  shared: number;
  sharedWithoutStopWords: number;
  /** Shared words over the distinct words of both. NaN when neither has any. */
  jaccard: number;
}

/** Up to so many words, searching a list is quicker than making a set. */
const FEW_WORDS = 64;

const distinct = (words: number[]): number[] =>
  words.length > FEW_WORDS ? [...new Set(words)] : words.filter((word, i) => words.indexOf(word) === i);

export function overlapOf(words: number[], others: number[]): Overlap {
  const mine = distinct(words);
  const theirs = distinct(others);
  const many = theirs.length > FEW_WORDS ? new Set(theirs) : undefined;
  let shared = 0;
  let sharedWithoutStopWords = 0;
  for (const word of mine) {
    if (!(many?.has(word) ?? theirs.includes(word))) continue;
    shared++;
    if (!(listsOfKey(word) & WordList.stop)) sharedWithoutStopWords++;
  }
  return { shared, sharedWithoutStopWords, jaccard: shared / (mine.length + theirs.length - shared) };
}
