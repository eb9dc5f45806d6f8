import { hashString } from '../../../shared/base/random.ts';
import { totalOf } from '../../../shared/base/sums.ts';
import { characterGrams } from '../../../shared/text/hashing.ts';
import type { Terms } from '../../../shared/text/tf-idf.ts';
import { wordsOf } from '../../../shared/text/tokens.ts';
import { listsOf, WordList } from '../../../shared/text/word-lists.ts';
import type { Edit } from '../edit.ts';
import { parseComment } from './comment.ts';

/** A part of an edit whose terms are hashed into buckets of their own. */
export type Field = { name: string; buckets: number } & (
  | { words(edit: Edit): string[] }
  | { hashes(edit: Edit): number[] }
);

const CLASSIC_BUCKETS = 10_000;
const BUCKETS = 1 << 17;

const contentWords = (text: string): string[] =>
  wordsOf(text).filter((word) => !(listsOf(word) & WordList.stop));

export const CLASSIC_FIELDS: Field[] = [
  {
    name: 'difference',
    buckets: CLASSIC_BUCKETS,
    words: ({ change }) => contentWords(`${change.added} ${change.removed}`),
  },
  { name: 'comment', buckets: CLASSIC_BUCKETS, words: ({ comment }) => contentWords(comment) },
];

const gramsOf = (text: string): number[] => characterGrams(`\n${text}\n`, 2, 3);
const messageOf = ({ comment }: Edit): string => parseComment(comment).message;

/** "HELLO world!! 42" has the shape "A a!! 0". */
function shapeOf(text: string): string {
  return text
    .replace(/\p{Lu}+/gu, 'A')
    .replace(/[\p{Ll}\p{Lo}\p{M}]+/gu, 'a')
    .replace(/\p{N}+/gu, '0');
}

export const FIELDS: Field[] = [
  { name: 'added text', buckets: BUCKETS, words: ({ change }) => wordsOf(change.added) },
  { name: 'removed text', buckets: BUCKETS, words: ({ change }) => wordsOf(change.removed) },
  { name: 'comment', buckets: BUCKETS, words: (edit) => wordsOf(messageOf(edit)) },
  {
    name: 'title and section',
    buckets: BUCKETS,
    words: ({ title, comment }) => wordsOf(`${title} ${parseComment(comment).section}`),
  },
  { name: 'added characters', buckets: BUCKETS, hashes: ({ change }) => gramsOf(change.added.slice(0, 300)) },
  {
    name: 'removed characters',
    buckets: BUCKETS,
    hashes: ({ change }) => gramsOf(change.removed.slice(0, 100)),
  },
  {
    name: 'characters of the comment',
    buckets: BUCKETS,
    hashes: (edit) => gramsOf(messageOf(edit).slice(0, 100)),
  },
  {
    name: 'shape of the added text',
    buckets: BUCKETS,
    hashes: ({ change }) => characterGrams(`\n${shapeOf(change.added.slice(0, 300))}\n`, 2, 5),
  },
];

export function bucketCountOf(fields: Field[]): number {
  return totalOf(fields, 'buckets');
}

export function termsOf(edit: Edit, fields: Field[]): Terms {
  let first = 0;
  return fields.map((field) => {
    const hashes = 'words' in field ? field.words(edit).map((word) => hashString(word)) : field.hashes(edit);
    const terms = new Int32Array(hashes.length);
    for (let i = 0; i < terms.length; i++) terms[i] = first + (hashes[i] % field.buckets);
    first += field.buckets;
    return terms;
  });
}

export interface WeightyWord {
  field: string;
  word: string;
  /** Above 0 for a word that makes an edit suspect. */
  weight: number;
}

const WORDS_LISTED = 12;
const LONGEST_LISTED = 30;

/** Each field's heaviest words, either way. A bucket is named by the commonest word that falls into it. */
export function weightyWords(
  edits: Edit[],
  fields: Field[],
  weightOf: (bucket: number) => number,
): WeightyWord[] {
  return fields.flatMap((field, index) => {
    if (!('words' in field)) return [];
    const first = bucketCountOf(fields.slice(0, index));
    const counts = new Map<string, number>();
    for (const edit of edits)
      for (const word of field.words(edit)) counts.set(word, (counts.get(word) ?? 0) + 1);
    const repeated = [...counts].filter(([word, count]) => count > 1 && word.length <= LONGEST_LISTED);
    const names = new Map(
      repeated
        .sort(([, a], [, b]) => a - b)
        .map(([word]) => [first + (hashString(word) % field.buckets), word]),
    );
    const words = [...names]
      .map(([bucket, word]) => ({ field: field.name, word, weight: weightOf(bucket) }))
      .sort((a, b) => b.weight - a.weight);
    return [
      ...words.filter(({ weight }) => weight > 0).slice(0, WORDS_LISTED),
      ...words.filter(({ weight }) => weight < 0).slice(-WORDS_LISTED),
    ];
  });
}
