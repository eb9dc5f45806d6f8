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

function tokensOf(whole: string): number[] {
  const text = `${whole.slice(0, LONGEST_TEXT).toLowerCase()} `;
  const tokens: number[] = [];
  for (let i = 0, trigram = SPACE, word = 0, end = whole === '' ? 0 : text.length; i < end; i++) {
    const code = unitAt(text, i);
    trigram = ((trigram << 10) ^ code) & 0x3fffffff;
    tokens.push(hashNumber(trigram) % WORDING_BUCKETS);
    if (code === SPACE) tokens.push(hashNumber(word, 1) % WORDING_BUCKETS);
    word = code === SPACE ? 0 : (Math.imul(word, 31) + code) >>> 0;
  }
  return tokens;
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
  return learnTokens((row) => tokensOf(textOf(cells[row])), WORDING_BUCKETS, keys);
}
