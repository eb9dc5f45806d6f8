import { type RowKeys, UNLABELLED } from '../../functions/wikidata/learning/row-keys.ts';
import { prAuc, rocAuc } from '../../shared/learn/metrics.ts';
import { type Ranking, rank } from '../../shared/learn/ranking.ts';

/** Of the labelled rows that pass a test. */
export function rankingOf(
  { labels }: Pick<RowKeys, 'labels'>,
  scores: ArrayLike<number>,
  test = (_row: number): boolean => true,
): Ranking {
  return rank(
    scores,
    labels,
    labels.map((label, row) => Number(label !== UNLABELLED && test(row))),
  );
}

/** ROC-AUC, PR-AUC, and ROC-AUC among anonymous edits. */
export function figuresOf(keys: RowKeys, scores: ArrayLike<number>): number[] {
  const all = rankingOf(keys, scores);
  return [rocAuc(all), prAuc(all), rocAuc(rankingOf(keys, scores, (row) => keys.anonymous[row] === 1))];
}

export const meansOf = (rows: number[][]): number[] =>
  rows[0].map((_, i) => rows.reduce((sum, row) => sum + row[i], 0) / rows.length);
