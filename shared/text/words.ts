import { listsOf, WordList } from './word-lists.ts';

/** Counts over the words of a text. A word is a run of letters, marks and digits in any script. */
export interface WordProfile {
  /** In lower case, in order. */
  words: string[];
  /** In code points. */
  longest: number;
  lowerCase: number;
  capitalised: number;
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
const ASCII_WORD = /[A-Za-z0-9]+/g;
const NOT_ASCII = /[\u0080-\uffff]/;
const ITEM_ID = /^q\d+$/;
const URL_START = /\bhttps?:\/\/|(?<!\/)\bwww\./gi;

/** The first words of a text. */
export const wordsOf = (text: string, most: number): string[] => text.match(WORD)?.slice(0, most) ?? [];

export function profileWords(text: string): WordProfile {
  const ascii = !NOT_ASCII.test(text);
  const profile: WordProfile = {
    words: [],
    longest: 0,
    lowerCase: 0,
    capitalised: 0,
    bad: 0,
    banned: 0,
    languageNames: 0,
    femaleNames: 0,
    maleNames: 0,
    itemIds: 0,
    urls: text.match(URL_START)?.length ?? 0,
  };
  for (const written of text.match(ascii ? ASCII_WORD : WORD) ?? []) {
    const word = written.toLowerCase();
    profile.words.push(word);
    profile.longest = Math.max(profile.longest, ascii ? written.length : [...written].length);
    if (word === written) profile.lowerCase += /^\p{Ll}/u.test(word) ? 1 : 0;
    else if (/^[\p{Lu}\p{Lt}]/u.test(written)) profile.capitalised++;
    if (word[0] === 'q' && ITEM_ID.test(word)) profile.itemIds++;

    const lists = listsOf(word);
    if (lists & WordList.bad) profile.bad++;
    if (lists & WordList.banned) profile.banned++;
    if (lists & WordList.languageName) profile.languageNames++;
    if (lists & WordList.femaleName) profile.femaleNames++;
    if (lists & WordList.maleName) profile.maleNames++;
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

export function overlapOf(words: string[], others: string[]): Overlap {
  const [mine, theirs] = [new Set(words), new Set(others)];
  let shared = 0;
  let sharedWithoutStopWords = 0;
  for (const word of mine) {
    if (!theirs.has(word)) continue;
    shared++;
    if (!(listsOf(word) & WordList.stop)) sharedWithoutStopWords++;
  }
  return { shared, sharedWithoutStopWords, jaccard: shared / (mine.size + theirs.size - shared) };
}
