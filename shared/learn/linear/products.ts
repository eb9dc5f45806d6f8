import { startKernel } from '../../wasm/kernel.ts';
import type { Matrix } from '../matrix.ts';
import type { SparseMatrix } from '../sparse.ts';
import code from './vectors.as.ts?embed';

export type Features = Matrix | SparseMatrix;

/** Products of a matrix with one vector for each output. Both add to their second argument. */
interface Products {
  toRows(byColumn: Float64Array[], byRow: Float64Array[]): void;
  toColumns(byRow: Float64Array[], byColumn: Float64Array[]): void;
}

type Product = (
  starts: number,
  indices: number,
  values: number,
  rows: number,
  byColumn: number,
  byRow: number,
) => void;

export function columnCountOf(features: Features): number {
  return 'columns' in features ? features.columns.length : features.columnCount;
}

/** Worth its setting up for many products. For one, use `addRowProducts`. */
export function productsWith(features: Features): Products {
  if (!('columns' in features)) return sparseProducts(features);
  return {
    toRows(byColumn, byRow) {
      for (const [output, sums] of byRow.entries()) addRowProducts(features, byColumn[output], sums);
    },
    toColumns(byRow, byColumn) {
      for (const [output, sums] of byColumn.entries()) {
        for (const [column, values] of features.columns.entries()) sums[column] += dot(values, byRow[output]);
      }
    },
  };
}

/** Adds to `byRow` each row's product with `byColumn`. */
export function addRowProducts(features: Features, byColumn: Float64Array, byRow: Float64Array): void {
  if ('columns' in features) {
    for (const [column, values] of features.columns.entries()) {
      const factor = byColumn[column];
      for (let row = 0; row < values.length; row++) byRow[row] += factor * values[row];
    }
    return;
  }
  const { rows, rowStarts, indices, values } = features;
  for (let row = 0; row < rows; row++) {
    let sum = 0;
    for (let i = rowStarts[row], end = rowStarts[row + 1]; i < end; i++)
      sum += values[i] * byColumn[indices[i]];
    byRow[row] += sum;
  }
}

/** For each column, the sum of its squares, each times its row's weight. */
export function columnSquares(features: Features, weights: Float32Array): Float64Array {
  if ('columns' in features) {
    return Float64Array.from(features.columns, (values) =>
      values.reduce((sum, value, row) => sum + weights[row] * value * value, 0),
    );
  }
  const { rows, columnCount, rowStarts, indices, values } = features;
  const squares = new Float64Array(columnCount);
  for (let row = 0; row < rows; row++) {
    for (let i = rowStarts[row]; i < rowStarts[row + 1]; i++) {
      if (indices[i] < 0 || indices[i] >= columnCount) throw new RangeError(`Row ${row} names no column.`);
      squares[indices[i]] += weights[row] * values[i] * values[i];
    }
  }
  return squares;
}

function dot(values: Float32Array, factors: Float64Array): number {
  let sum = 0;
  for (let row = 0; row < values.length; row++) sum += factors[row] * values[row];
  return sum;
}

function sparseProducts(matrix: SparseMatrix): Products {
  const { kernel, starts, indices, values, columnPairs, rowPairs } = startKernel(code, {
    starts: [Int32Array, matrix.rowStarts.length],
    indices: [Int32Array, matrix.indices.length],
    values: [Float32Array, matrix.values.length],
    columnPairs: [Float64Array, 2 * matrix.columnCount],
    rowPairs: [Float64Array, 2 * matrix.rows],
  });
  const { rowProducts, columnProducts } = kernel as Record<string, Product>;
  starts.set(matrix.rowStarts);
  indices.set(matrix.indices);
  values.set(matrix.values);

  function inPairs(product: Product, from: Float64Array, to: Float64Array): Products['toRows'] {
    return (sources, targets) => {
      for (let first = 0; first < sources.length; first += 2) {
        for (const [lane, source] of sources.slice(first, first + 2).entries()) {
          for (let i = 0; i < source.length; i++) from[2 * i + lane] = source[i];
        }
        to.fill(0);
        product(
          starts.byteOffset,
          indices.byteOffset,
          values.byteOffset,
          matrix.rows,
          columnPairs.byteOffset,
          rowPairs.byteOffset,
        );
        for (const [lane, target] of targets.slice(first, first + 2).entries()) {
          for (let i = 0; i < target.length; i++) target[i] += to[2 * i + lane];
        }
      }
    };
  }
  return {
    toRows: inPairs(rowProducts, columnPairs, rowPairs),
    toColumns: inPairs(columnProducts, rowPairs, columnPairs),
  };
}
