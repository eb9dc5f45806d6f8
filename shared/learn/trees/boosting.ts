import { Random } from '../../base/random.ts';
import { EarlyStopping } from '../early-stopping.ts';
import { priorLogOdds, sigmoid } from '../log-odds.ts';
import { type Dataset, type Matrix, weightsOf } from '../matrix.ts';
import { MAX_BINS } from './bins.ts';
import { type Split, Splitter } from './splitter.ts';
import { type Grown, goesLeft, TreeWriter } from './trees.ts';

interface BoostingSettings {
  trees: number;
  learningRate: number;
  leaves: number;
  minLeaf: number;
  l2: number;
  columnShare: number;
  bins: number;
  patience: number;
}

/** LightGBM's default. It keeps a leaf of rows that are all but certain from taking a huge step. */
const MIN_HESSIAN = 1e-3;

interface Node {
  start: number;
  end: number;
  /** Where its histograms are. */
  slot: number;
  value: number;
  split?: Split;
  children?: Node[];
}

/** Gradient boosting on the log loss. The first tree is one leaf with the prior, and the sum of all is the log-odds. */
export function boost(data: Dataset, settings: BoostingSettings, seed: number, validation?: Dataset): Grown {
  const { matrix, labels } = data;
  const columnCount = matrix.columns.length;
  const weights = weightsOf(data);
  const random = new Random(seed);
  const splitter = new Splitter(matrix, settings.bins || defaultBins(matrix.rows), settings.leaves);
  const prior = Math.fround(priorLogOdds(data));
  const sums = new Float64Array(matrix.rows).fill(prior);
  const residuals = new Float32Array(matrix.rows);
  const hessians = new Float32Array(matrix.rows);
  const stopping =
    settings.patience < settings.trees ? EarlyStopping.on(validation, data, settings.patience) : undefined;
  const validationSums = new Float64Array(validation?.matrix.rows ?? 0).fill(prior);
  const roots: Node[] = [];

  while (roots.length < settings.trees && !stopping?.isDue) {
    differentiate(sums, labels, weights, residuals, hessians);
    const rows = splitter.startTree(residuals, hessians, { ...settings, minHessian: MIN_HESSIAN });
    const isChosen = random.shuffle(matrix.columns.map((_, i) => i < settings.columnShare * columnCount));
    const { root, leaves } = growLeafWise(splitter, rows, isChosen, settings);
    for (const { start, end, value } of leaves)
      for (let i = start; i < end; i++) sums[splitter.list[i]] += value;
    roots.push(root);
    if (!stopping) continue;
    addLeaves(root, stopping.matrix, validationSums);
    stopping.record(validationSums);
  }
  return write([{ value: prior }, ...roots.slice(0, stopping?.bestRound)], columnCount);
}

/** With few rows, the time goes into trying cuts that are closer together than a leaf is wide. */
export function defaultBins(rows: number): number {
  return Math.max(32, Math.min(MAX_BINS, Math.ceil(rows / 64)));
}

function differentiate(
  sums: Float64Array,
  labels: Uint8Array,
  weights: Float32Array,
  residuals: Float32Array,
  hessians: Float32Array,
): void {
  for (let row = 0; row < sums.length; row++) {
    const probability = sigmoid(sums[row]);
    residuals[row] = weights[row] * (labels[row] - probability);
    hessians[row] = weights[row] * Math.max(probability * (1 - probability), 1e-16);
  }
}

function addLeaves(root: Node, { rows, columns }: Matrix, sums: Float64Array): void {
  for (let row = 0; row < rows; row++) {
    let node = root;
    while (node.children && node.split) {
      const { column, threshold, missingLeft } = node.split;
      node = node.children[goesLeft(columns[column][row], threshold, missingLeft) ? 0 : 1];
    }
    sums[row] += node.value;
  }
}

/** Always splits the leaf that gains most. Only the smaller child's histograms are built from rows. */
function growLeafWise(
  splitter: Splitter,
  rows: number,
  isChosen: boolean[],
  settings: BoostingSettings,
): { root: Node; leaves: Node[] } {
  function open(start: number, end: number, slot: number, isNeeded: boolean, sibling?: Node): Node {
    const value = Math.fround(settings.learningRate * splitter.enter(start, end));
    if (isNeeded && !sibling) splitter.fill(slot);
    if (isNeeded && end - start >= 2 * settings.minLeaf) splitter.searchSlot(slot, isChosen, sibling?.slot);
    return { start, end, slot, value, split: splitter.best() };
  }

  const root = open(0, rows, 0, true);
  const leaves = [root];
  while (leaves.length < settings.leaves) {
    const parent = leaves.reduce((best, leaf) =>
      (leaf.split?.gain ?? 0) > (best.split?.gain ?? 0) ? leaf : best,
    );
    const { start, end, split } = parent;
    if (!split?.gain) break;
    const middle = splitter.apply(split, start, end);
    const leftIsSmaller = middle - start <= end - middle;
    const ranges: [number, number][] = [
      [start, middle],
      [middle, end],
    ];
    const [small, large] = leftIsSmaller ? ranges : ranges.toReversed();
    const isNeeded = leaves.length + 1 < settings.leaves && large[1] - large[0] >= 2 * settings.minLeaf;
    const smaller = open(...small, leaves.length, isNeeded);
    const larger = open(...large, parent.slot, isNeeded, smaller);
    parent.children = leftIsSmaller ? [smaller, larger] : [larger, smaller];
    leaves.splice(leaves.indexOf(parent), 1, ...parent.children);
  }
  return { root, leaves };
}

function write(roots: Pick<Node, 'value' | 'split' | 'children'>[], columnCount: number): Grown {
  const writer = new TreeWriter(columnCount);
  function visit({ value, split, children }: (typeof roots)[number]): void {
    writer.add(value, children && split);
    children?.forEach(visit);
  }
  roots.forEach(visit);
  return writer.finish();
}
