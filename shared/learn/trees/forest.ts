import { Random } from '../../base/random.ts';
import { type Dataset, weightsOf } from '../matrix.ts';
import { Splitter } from './splitter.ts';
import { type Grown, TreeWriter } from './trees.ts';

export interface ForestSettings {
  trees: number;
  bootstrap: boolean;
  columnsPerSplit: number;
  minLeaf: number;
  maxDepth: number;
}

/** Trees that split by Gini impurity. A node's value is its share of class 1. */
export function growForest(data: Dataset, settings: ForestSettings, seed: number): Grown {
  const { matrix, labels } = data;
  const { columnsPerSplit, minLeaf, maxDepth } = settings;
  const random = new Random(seed);
  const splitter = new Splitter(matrix);
  const writer = new TreeWriter(matrix.columns.length);
  const columns = [...matrix.columns.keys()];

  function grow(start: number, end: number, depth: number): void {
    const value = splitter.enter(start, end);
    const isOpen = value > 0 && value < 1 && end - start >= 2 * minLeaf && depth < maxDepth;
    // If none of the columns drawn can split the node, the draw goes on.
    for (let i = 0; isOpen && i < columns.length && (i < columnsPerSplit || !splitter.hasSplit); i++) {
      const j = i + random.below(columns.length - i);
      const column = columns[j];
      columns[j] = columns[i];
      columns[i] = column;
      splitter.searchColumn(column);
    }
    const split = splitter.best();
    writer.add(value, split);
    if (!split) return;
    const middle = splitter.apply(split, start, end);
    grow(start, middle, depth + 1);
    grow(middle, end, depth + 1);
  }

  const weights = weightsOf(data);
  const drawn = weights.slice();
  const positive = new Float32Array(matrix.rows);
  for (let tree = 0; tree < settings.trees; tree++) {
    if (settings.bootstrap) resample(weights, drawn, random);
    for (let row = 0; row < matrix.rows; row++) positive[row] = drawn[row] * labels[row];
    grow(0, splitter.startTree(positive, drawn, { minLeaf, minHessian: 0, l2: 0 }), 0);
  }
  return writer.finish();
}

function resample(weights: Float32Array, drawn: Float32Array, random: Random): void {
  drawn.fill(0);
  for (let i = 0; i < weights.length; i++) {
    const row = random.below(weights.length);
    drawn[row] += weights[row];
  }
}
