import { sum } from '../base/sums.ts';
import { fitLogistic } from './linear/logistic.ts';
import { type Dataset, type Matrix, sampleRows, selectRows } from './matrix.ts';
import { type Model, scorerFor, sealModel } from './model.ts';
import { type Layer, Network } from './network/network.ts';
import { fitPerceptron } from './network/perceptron.ts';
import { planScaling, type Scaling, scaleMatrix } from './network/scaling.ts';
import { pack } from './packed.ts';
import { type ClassifierName, type Settings, withDefaults } from './settings.ts';
import { boost } from './trees/boosting.ts';
import { growForest } from './trees/forest.ts';
import { growLibraryForest } from './trees/ml-random-forest.ts';
import { type Grown, MAX_COLUMNS } from './trees/trees.ts';

export { type Model, parseModel } from './model.ts';
export { CLASSIFIERS, type ClassifierName, candidateSettings, type Settings } from './settings.ts';

interface TrainOptions {
  seed: number;
  /** Those that are left out keep their defaults. */
  settings?: Settings;
  /** Rows on which boosting and the perceptron decide when to stop. */
  validation?: Dataset;
  /** Who grows a forest. */
  engine?: 'histogram' | 'ml-random-forest';
}

/** Rows on which the importance of a network's columns is measured. */
const PROBE_ROWS = 200;

/** Trains on labels 0 and 1. The same rows, settings and seed give the same model. */
export async function train(name: ClassifierName, data: Dataset, options: TrainOptions): Promise<Model> {
  const { seed, validation } = options;
  const { matrix, labels, weights } = data;
  const columns = matrix.columns.length;
  checkDataset(data, columns);
  if (validation) checkDataset(validation, columns);
  if (matrix.rows === 0) throw new RangeError('There are no rows to train on.');

  switch (name) {
    case 'forest': {
      const settings = withDefaults(name, options.settings);
      const columnsPerSplit = Math.max(1, Math.floor(settings.columnShare * columns || Math.sqrt(columns)));
      const grow = options.engine === 'ml-random-forest' ? growLibraryForest : growForest;
      const minLeaf = leastLeaf(settings, matrix);
      return treeModel(
        name,
        await grow(data, { ...settings, bootstrap: true, columnsPerSplit, minLeaf }, seed),
      );
    }
    case 'tree': {
      const settings = withDefaults(name, options.settings);
      const single = {
        trees: 1,
        bootstrap: false,
        columnsPerSplit: columns,
        minLeaf: leastLeaf(settings, matrix),
      };
      return treeModel(name, growForest(data, { ...settings, ...single }, seed));
    }
    case 'boosting':
      return treeModel(name, boost(data, withDefaults(name, options.settings), seed, validation));
    case 'logistic': {
      const { iterations: maxIterations, ...penalty } = withDefaults(name, options.settings);
      const scalings = planScaling(matrix);
      const fit = fitLogistic(scaleMatrix(matrix, scalings), labels, { ...penalty, maxIterations, weights });
      const layer = Float32Array.from([...fit.coefficients[0], ...fit.intercepts]);
      return networkModel(name, [columns, 1], [layer], scalings, matrix);
    }
    case 'perceptron': {
      const { units, layers, ...settings } = withDefaults(name, options.settings);
      const sizes = [columns, ...new Array<number>(layers).fill(units), 1];
      const scalings = planScaling(matrix);
      const fit = fitPerceptron(data, scalings, { ...settings, sizes }, seed, validation);
      return networkModel(name, sizes, fit, scalings, matrix);
    }
  }
}

/** The probability of class 1 for each row. */
export function predict(model: Model, matrix: Matrix): Float64Array {
  return scorerFor(model, matrix.columns.length).predict(matrix);
}

/**
 * For each column, how far it moved each row's score from that of a typical row:
 * in probability for `forest` and `tree`, in log-odds for the others.
 */
export function contributions(model: Model, matrix: Matrix): Float32Array[] {
  return scorerFor(model, matrix.columns.length).contributions(matrix);
}

/** Each column's share in what the model learned. They add up to 1, or are all 0 if it learned nothing. */
export function importance(model: Model): number[] {
  return model.importance;
}

function checkDataset({ matrix, labels, weights }: Dataset, columns: number): void {
  if (columns < 1 || columns > MAX_COLUMNS)
    throw new RangeError(`A classifier takes 1 to ${MAX_COLUMNS} columns.`);
  if (matrix.columns.length !== columns)
    throw new RangeError('Training and validation rows differ in their columns.');
  if ([...matrix.columns, labels, weights ?? labels].some(({ length }) => length !== matrix.rows)) {
    throw new RangeError('Columns, labels and weights differ in length.');
  }
  if (labels.some((label) => label > 1)) throw new RangeError('A label is neither 0 nor 1.');
  if (weights?.some((weight) => !(weight >= 0 && weight < Infinity))) {
    throw new RangeError('A weight is negative or not finite.');
  }
}

/** The share bounds the size of a model, however many rows there are. */
function leastLeaf({ minLeaf, minLeafShare }: Settings, { rows }: Matrix): number {
  return Math.max(minLeaf, Math.round(minLeafShare * rows));
}

function treeModel(classifier: 'forest' | 'tree' | 'boosting', { trees, gains }: Grown): Model {
  return sealModel({ classifier, importance: shares([...gains]), trees });
}

function networkModel(
  classifier: 'logistic' | 'perceptron',
  sizes: number[],
  layers: Layer[],
  scalings: Scaling[],
  matrix: Matrix,
): Model {
  const probe = selectRows(matrix, sampleRows(matrix.rows, PROBE_ROWS));
  const moved = new Network(sizes).load(layers).contributions(probe, scalings);
  const amounts = moved.map((column) => column.reduce((total, amount) => total + Math.abs(amount), 0));
  return sealModel({ classifier, importance: shares(amounts), scalings, layers: layers.map(pack) });
}

function shares(amounts: number[]): number[] {
  const total = sum(amounts);
  return amounts.map((amount) => (total > 0 ? Number((amount / total).toPrecision(6)) : 0));
}
