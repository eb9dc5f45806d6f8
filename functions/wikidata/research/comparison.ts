// `--compare`: the model and another system on the same test rows.
import { drawFor } from '../../../shared/base/random.ts';
import type { Pairs } from '../../../shared/learn/comparison.ts';
import { rowsWhere } from '../../../shared/learn/matrix.ts';
import { takeRows } from '../learning/frame.ts';
import type { RowKeys } from '../learning/row-keys.ts';

/** Of each class. One task resamples them. */
const MOST_PAIRS = 250_000;

/** Of test rows, those that the other system has scored. `totals` are the run's good and vandal edits. */
export function pairsIn(test: RowKeys & { scores: Float64Array }, totals: number[], seed: number): Pairs {
  const rates = totals.map((total) => Math.min(1, MOST_PAIRS / total));
  const rows = rowsWhere(
    test.ids.length,
    // The sample for training and the random split have drawn with the two seeds before.
    (row) => !Number.isNaN(test.compared[row]) && drawFor(test.ids[row], seed + 2) < rates[test.labels[row]],
  );
  const { sessionIds, labels, scores, compared } = takeRows(test, rows);
  const weights = Float64Array.from(labels, (label) => 1 / rates[label]);
  return { sessionIds, labels, weights, model: scores, other: compared };
}
