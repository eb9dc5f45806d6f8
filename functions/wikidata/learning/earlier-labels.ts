// What the labels of earlier edits say of a token: a category's value, or a word or trigram of a text.

/** Training rows come session by session in time order. */
export interface Labelled {
  labels: ArrayLike<number>;
  sessionIds: ArrayLike<number>;
}

/** A token counts as seen this often at the overall rate, so that a rare one says little. */
const PRIOR_ROWS = 10;

/** Missing where there is no token. */
export function meanOver(tokens: ArrayLike<number>, weightOf: (token: number) => number): number {
  let sum = 0;
  for (let i = 0; i < tokens.length; i++) sum += weightOf(tokens[i]);
  return sum / tokens.length;
}

/**
 * Learns how far each token below `size` raises the log-odds of vandalism. Each row's own score is taken before its
 * session is counted: it has seen neither its label nor the future, like a row that is scored later.
 */
export function learnTokens(
  tokensAt: (row: number) => number[],
  size: number,
  { labels, sessionIds }: Labelled,
): { weights: Float32Array; scores: Float32Array } {
  const [good, vandal] = [0, 1].map(() => new Float64Array(size));
  // One imagined row of each class keeps the odds finite from the start.
  const totals = [1, 1];
  const weightOf = (token: number): number => {
    const rate = totals[1] / (totals[0] + totals[1]);
    return Math.log((vandal[token] / rate + PRIOR_ROWS) / (good[token] / (1 - rate) + PRIOR_ROWS));
  };
  const scores = new Float32Array(labels.length);
  let session: number[][] = [];
  for (let row = 0; row < scores.length; row++) {
    const tokens = tokensAt(row);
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
