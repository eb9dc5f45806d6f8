import { Random } from '../../../shared/base/random.ts';
import type { Dataset, Matrix } from '../../../shared/learn/matrix.ts';

export function matrixOf(...columns: ArrayLike<number>[]): Matrix {
  return { rows: columns[0].length, columns: columns.map((column) => Float32Array.from(column)) };
}

/** Five normal columns. The label follows the sum of the first two, with noise that caps ROC-AUC near 0.98. */
export function noisySum(rows: number, seed: number): Dataset {
  const random = new Random(seed);
  const matrix = matrixOf(
    ...Array.from({ length: 5 }, () => Array.from({ length: rows }, () => random.normal())),
  );
  const [x, y] = matrix.columns;
  return { matrix, labels: Uint8Array.from(x, (_, row) => +(x[row] + y[row] + random.normal() / 2 > 1)) };
}

/** Rows made by arithmetic alone, so that the same ones could be given to scikit-learn 1.9 and LightGBM 4.7. */
export function peerRows() {
  const rows = Array.from({ length: 200 }, (_, row) => row);
  const columns = [0, 1, 2, 3].map((c) =>
    rows.map((r) => Math.max(0, ((r * (7 + 4 * c) + ((r * r) % (11 + c))) % 13) - 4)),
  );
  const signal = rows.map((r) => columns[0][r] - columns[1][r] + columns[2][r] / 2 + ((r * 5) % 7));
  return {
    matrix: matrixOf(...columns),
    twoClasses: Uint8Array.from(signal, (value) => +(value > 6)),
    threeClasses: Uint8Array.from(signal, (value) => +(value > 3) + +(value > 9)),
    weights: Float32Array.from(rows, (row) => 1 + (row % 3)),
  };
}

export function largestDifference(a: ArrayLike<number>, b: ArrayLike<number>) {
  return a.length === b.length
    ? Math.max(0, ...Array.from(a, (value, i) => Math.abs(value - b[i])))
    : Infinity;
}
