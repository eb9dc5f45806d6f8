import { hashNumber } from '../../base/random.ts';
import type { Dataset } from '../matrix.ts';
import type { ForestSettings } from './forest.ts';
import { type Grown, TreeWriter } from './trees.ts';

/** A node as ml-cart keeps it. Values below `splitValue` go left. */
interface CartNode {
  left?: CartNode;
  right?: CartNode;
  splitColumn: number;
  splitValue: number;
  gain: number;
  numberSamples: number;
  distribution: { maxRowIndex(row: number): [number, number] };
}

interface CartForest {
  estimators: { root: CartNode }[];
  /** For each tree, the columns that it was given. */
  indexes: number[][];
}

/**
 * Trains with the ml-random-forest package, which knows neither weights nor missing values.
 * A leaf's value is its vote, so a score is the share of all trees' votes: the package's own
 * `predictProbability` loses the first tree's.
 */
export async function growLibraryForest(
  { matrix, labels }: Dataset,
  settings: ForestSettings,
  seed: number,
): Promise<Grown> {
  if (matrix.columns.some((column) => column.includes(Number.NaN))) {
    throw new RangeError('ml-random-forest needs missing values filled.');
  }
  const library = await import('ml-random-forest');
  // The package is CommonJS, and a split bundle gives its exports only as the default.
  const { RandomForestClassifier } = library.default ?? library;
  const forest = new RandomForestClassifier({
    nEstimators: settings.trees,
    seed: hashNumber(seed) | 0,
    // It draws columns once for a tree, with replacement, where other forests draw at each split.
    maxFeatures: 1,
    replacement: true,
    useSampleBagging: true,
    noOOB: true,
    treeOptions: {
      minNumSamples: 2 * settings.minLeaf - 1,
      maxDepth: settings.maxDepth,
    },
  });
  const rows = Array.from(labels, (_, row) => matrix.columns.map((column) => column[row]));
  forest.train(rows, Array.from(labels));
  return convertForest(forest as unknown as CartForest, matrix.columns.length);
}

function convertForest({ estimators, indexes }: CartForest, columnCount: number): Grown {
  const writer = new TreeWriter(columnCount);
  function write(node: CartNode, columns: number[]): void {
    if (!node.left || !node.right) {
      writer.add(meanVote(node));
      return;
    }
    writer.add(meanVote(node), {
      column: columns[node.splitColumn],
      threshold: floatBelow(node.splitValue),
      missingLeft: false,
      gain: node.gain * node.numberSamples,
    });
    write(node.left, columns);
    write(node.right, columns);
  }
  for (const [tree, { root }] of estimators.entries()) write(root, indexes[tree]);
  return writer.finish();
}

function meanVote({ left, right, distribution, numberSamples }: CartNode): number {
  if (!left || !right) return distribution.maxRowIndex(0)[1];
  // The smallest leaves do not record their size.
  const leftRows = left.numberSamples ?? numberSamples - (right.numberSamples ?? numberSamples / 2);
  return (leftRows * meanVote(left) + (numberSamples - leftRows) * meanVote(right)) / numberSamples;
}

/** The greatest 32-bit float that is less than `limit`. */
function floatBelow(limit: number): number {
  const float = Float32Array.of(limit);
  if (float[0] < limit) return float[0];
  if (float[0] === 0) return -(2 ** -149);
  new Int32Array(float.buffer)[0] -= Math.sign(float[0]);
  return float[0];
}
