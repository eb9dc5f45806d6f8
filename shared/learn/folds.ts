import { Random } from '../base/random.ts';
import { rowsWhere } from './matrix.ts';

/** Numbers of rows, in rising order. */
export interface Fold {
  train: Int32Array;
  test: Int32Array;
}

/**
 * Cuts the rows by time into `count + 1` blocks of equal size. Each block after the first is tested after
 * training on all before it. Rows of the same time stay together, so to keep a session whole, give all its rows
 * the time of its first. Folds that ties leave empty are dropped.
 */
export function timeFolds(times: ArrayLike<number>, count: number): Fold[] {
  const sorted = Float64Array.from(times).sort();
  const startOf = (block: number): number =>
    sorted[Math.floor((block * sorted.length) / (count + 1))] ?? Infinity;
  return usable(count, (fold) => {
    const [from, to] = [startOf(fold + 1), startOf(fold + 2)];
    return {
      train: rowsWhere(times.length, (row) => times[row] < from),
      test: rowsWhere(times.length, (row) => times[row] >= from && times[row] < to),
    };
  });
}

/** Deals the rows of each class evenly and at random to `count` folds. Folds left empty are dropped. */
export function stratifiedFolds(labels: ArrayLike<number>, count: number, seed: number): Fold[] {
  const shuffled = new Random(seed).shuffle(Array.from(labels, (_, row) => row));
  const foldOf = new Int32Array(labels.length);
  for (const [place, row] of shuffled.sort((a, b) => labels[a] - labels[b]).entries())
    foldOf[row] = place % count;
  return usable(count, (fold) => ({
    train: rowsWhere(labels.length, (row) => foldOf[row] !== fold),
    test: rowsWhere(labels.length, (row) => foldOf[row] === fold),
  }));
}

function usable(count: number, make: (fold: number) => Record<keyof Fold, number[]>): Fold[] {
  const folds = Array.from({ length: count }, (_, fold): Fold => {
    const { train, test } = make(fold);
    return { train: new Int32Array(train), test: new Int32Array(test) };
  });
  return folds.filter(({ train, test }) => train.length > 0 && test.length > 0);
}
