// How like known vandalism a tail is worded: naive Bayes over its hashed words and character trigrams, boiled
// down to one number that the classifier takes as a column.

import { hashNumber } from '../../../shared/base/random.ts';
import { parseComment } from '../../../shared/formats/wikibase/comment.ts';
import type { Strings } from './frame.ts';
import type { RowKeys } from './row-keys.ts';

export const WORDING = {
  name: 'wording_score',
  meaning: "How like earlier vandalism the tail's words and letters are",
} as const;

export const WORDING_BUCKETS = 1 << 15;
const LONGEST_TAIL = 120;
/** A token counts as seen this often at the overall rate, so that a rare one says little. */
const PRIOR_ROWS = 10;
const SPACE = 0x20;

function tokensOf(comment: string | null): number[] {
  const { tail } = parseComment(comment);
  const text = `${tail.slice(0, LONGEST_TAIL).toLowerCase()} `;
  const tokens: number[] = [];
  for (let i = 0, trigram = SPACE, word = 0; tail !== '' && i < text.length; i++) {
    const code = text.charCodeAt(i);
    trigram = ((trigram << 10) ^ code) & 0x3fffffff;
    tokens.push(hashNumber(trigram) % WORDING_BUCKETS);
    if (code === SPACE) tokens.push(hashNumber(word, 1) % WORDING_BUCKETS);
    word = code === SPACE ? 0 : (Math.imul(word, 31) + code) >>> 0;
  }
  return tokens;
}

function meanOver(tokens: number[], weightOf: (token: number) => number): number {
  let sum = 0;
  for (const token of tokens) sum += weightOf(token);
  return sum / tokens.length;
}

/** Missing for an empty tail. */
export function wordingScores(weights: Float32Array, comments: Strings): Float32Array {
  const weightOf = (token: number): number => weights[token];
  return new Float32Array(comments.map((comment) => meanOver(tokensOf(comment), weightOf)));
}

/**
 * Learns the weights from training rows, which come session by session in time order. Each row's own score is
 * taken before its session is counted: it has seen neither its label nor the future, like a row scored later.
 */
export function fitWording(
  comments: Strings,
  { labels, sessionIds }: RowKeys,
): { weights: Float32Array; scores: Float32Array } {
  const [good, vandal] = [0, 1].map(() => new Float64Array(WORDING_BUCKETS));
  // One imagined row of each class keeps the odds finite from the start.
  const totals = [1, 1];
  const weightOf = (token: number): number => {
    const rate = totals[1] / (totals[0] + totals[1]);
    return Math.log((vandal[token] / rate + PRIOR_ROWS) / (good[token] / (1 - rate) + PRIOR_ROWS));
  };
  const scores = new Float32Array(comments.length);
  let session: number[][] = [];
  for (let row = 0; row < comments.length; row++) {
    const tokens = tokensOf(comments[row]);
    scores[row] = meanOver(tokens, weightOf);
    session.push(tokens);
    if (sessionIds[row + 1] === sessionIds[row]) continue;
    for (const [i, counted] of session.entries()) {
      const label = labels[row + 1 - session.length + i];
      for (const token of counted) (label ? vandal : good)[token]++;
      totals[label]++;
    }
    session = [];
  }
  return { weights: Float32Array.from(good, (_, token) => weightOf(token)), scores };
}
