import { cuss as english } from 'cuss';
import { cuss as spanish } from 'cuss/es';
import { cuss as french } from 'cuss/fr';
import { cuss as italian } from 'cuss/it';
import { cuss as portuguese } from 'cuss/pt';
import femaleNames from 'human-names/data/female-human-names-en.json';
import maleNames from 'human-names/data/male-human-names-en.json';
import languages from 'iso-639-1';
import naughtyWords from 'naughty-words';
import { deu, eng, fra, ita, nld, por, rus, spa } from 'stopword';
import { KeyTable, wordKey } from './word-keys.ts';

/** The lists that a word can be on, as bits. */
export const WordList = {
  bad: 1,
  banned: 2,
  stop: 4,
  languageName: 8,
  femaleName: 16,
  maleName: 32,
} as const;

/** `cuss` rates a word 0 where its ordinary sense is the likely one. */
const likelyProfane = (ratings: Record<string, number>): string[] =>
  Object.keys(ratings).filter((word) => ratings[word] > 0);

function buildIndex(): KeyTable {
  const stopWords = [eng, deu, fra, spa, ita, nld, por, rus].flat();
  // One language's insult can be another's preposition.
  const stops = new Set(stopWords.map((word) => word.toLowerCase()));
  const notStopWord = (word: string): boolean => !stops.has(word);
  const lists: [list: number, words: string[]][] = [
    [WordList.stop, stopWords],
    [
      WordList.bad,
      [english, spanish, french, italian, portuguese].flatMap(likelyProfane).filter(notStopWord),
    ],
    [WordList.banned, Object.values(naughtyWords).flat().filter(notStopWord)],
    [WordList.languageName, [...languages.getAllNames(), ...languages.getAllNativeNames()]],
    [WordList.femaleName, femaleNames],
    [WordList.maleName, maleNames],
  ];
  const index = new KeyTable(lists.reduce((count, [, words]) => count + words.length, 0));
  for (const [list, words] of lists) for (const word of words) index.add(wordKey(word.toLowerCase()), list);
  return index;
}

let index: KeyTable | undefined;

/** The `WordList` bits of the word with this key. */
export function listsOfKey(key: number): number {
  index ??= buildIndex();
  return index.get(key);
}

/** The `WordList` bits of a lower-case word. */
export const listsOf = (word: string): number => listsOfKey(wordKey(word));
