import { drawFor } from '../base/random.ts';

/** A table of numbers, stored by column. NaN is a missing value. */
export interface Matrix {
  rows: number;
  columns: Float32Array[];
}

export interface Dataset {
  matrix: Matrix;
  /** The class of each row, from 0. */
  labels: Uint8Array;
  /** How much each row counts; 1 unless given. */
  weights?: Float32Array;
}

/** The rows, of `count`, that pass a test. */
export function rowsWhere(count: number, test: (row: number) => boolean): number[] {
  const rows: number[] = [];
  for (let row = 0; row < count; row++) if (test(row)) rows.push(row);
  return rows;
}

export function selectRows(matrix: Matrix, indices: ArrayLike<number>): Matrix {
  return { rows: indices.length, columns: matrix.columns.map((column) => gather(column, indices)) };
}

export function gather(values: Float32Array, indices: ArrayLike<number>): Float32Array {
  const picked = new Float32Array(indices.length);
  for (let i = 0; i < picked.length; i++) picked[i] = values[indices[i]];
  return picked;
}

export function weightsOf({ labels, weights }: Pick<Dataset, 'labels' | 'weights'>): Float32Array {
  return weights ?? new Float32Array(labels.length).fill(1);
}

/** At most `limit` row numbers: one from each of as many equal stretches, at a place that follows no period. */
export function sampleRows(rows: number, limit: number): Int32Array {
  const count = Math.min(rows, limit);
  return new Int32Array(count).map((_, i) => ((i + drawFor(i, 0)) * rows) / count);
}
