// How like known vandalism a text is worded: naive Bayes over its hashed words and character trigrams, boiled
// down to one number that the classifier takes as a column.

import { unitAt } from '../../../shared/base/code-units.ts';
import { hashNumber } from '../../../shared/base/random.ts';
import { remembering } from '../../../shared/base/remembering.ts';
import { parseComment } from '../../../shared/formats/wikibase/comment.ts';
import { type Labelled, learnTokens, meanOver } from './earlier-labels.ts';
import type { Frame, Strings } from './frame.ts';

/** The texts that are scored: each one's column in a frame, and the part of a cell that counts. */
export const WORDINGS = {
  wording_score: {
    meaning: "How like earlier vandalism the tail's words and letters are",
    reason: 'the comment is worded like earlier vandalism',
    group: 'word',
    column: 'comment',
    textOf: (comment: string | null): string => parseComment(comment).tail,
  },
  added_wording_score: {
    meaning: 'How like earlier vandalism the words and letters of the added text are',
    reason: 'the new text is worded like earlier vandalism',
    group: 'value',
    column: 'added_text',
    textOf: (text: string | null): string => text ?? '',
  },
} as const;

export type Wording = keyof typeof WORDINGS;
export const WORDING_NAMES = Object.keys(WORDINGS) as Wording[];
export const isWording = (name: string): name is Wording => Object.hasOwn(WORDINGS, name);

export const WORDING_BUCKETS = 1 << 15;
const LONGEST_TEXT = 120;
const SPACE = 0x20;

// Lower case can be twice as long, and each character ends at most a trigram and a word.
const tokens = new Uint16Array(4 * LONGEST_TEXT + 2);

/** Valid until the next call. */
function tokensOf(whole: string): Uint16Array {
  const text = `${whole.slice(0, LONGEST_TEXT).toLowerCase()} `;
  let count = 0;
  for (let i = 0, trigram = SPACE, word = 0, end = whole === '' ? 0 : text.length; i < end; i++) {
    const code = unitAt(text, i);
    trigram = ((trigram << 10) ^ code) & 0x3fffffff;
    tokens[count++] = hashNumber(trigram) & (WORDING_BUCKETS - 1);
    if (code === SPACE) tokens[count++] = hashNumber(word, 1) & (WORDING_BUCKETS - 1);
    word = code === SPACE ? 0 : (Math.imul(word, 31) + code) >>> 0;
  }
  return tokens.subarray(0, count);
}

/** Missing for an empty text. */
export function wordingScores(wording: Wording, weights: Float32Array, frame: Frame): Float32Array {
  const { column, textOf } = WORDINGS[wording];
  const weightOf = (token: number): number => weights[token];
  const scoreOf = remembering((cell: string | null) => meanOver(tokensOf(textOf(cell)), weightOf), 4096);
  return new Float32Array((frame[column] as Strings).map(scoreOf));
}

export function fitWording(wording: Wording, frame: Frame, keys: Labelled): ReturnType<typeof learnTokens> {
  const { column, textOf } = WORDINGS[wording];
  const cells = frame[column] as Strings;
  return learnTokens((row) => Array.from(tokensOf(textOf(cells[row]))), WORDING_BUCKETS, keys);
}
