import { Random } from '../../base/random.ts';
import { EarlyStopping } from '../early-stopping.ts';
import { classTotals, sigmoid } from '../log-odds.ts';
import { type Dataset, weightsOf } from '../matrix.ts';
import { BATCH_ROWS, type Layer, Network, writeRows } from './network.ts';
import type { Scaling } from './scaling.ts';

interface PerceptronSettings {
  /** Of the inputs, each hidden layer and the output. */
  sizes: number[];
  epochs: number;
  learningRate: number;
  /** The penalty against the summed loss of a batch: `alpha` in scikit-learn's terms. */
  l2: number;
  patience: number;
}

/** Adam on shuffled batches. With validation rows, the epoch that suits them best is kept. */
export function fitPerceptron(
  data: Dataset,
  scalings: Scaling[],
  settings: PerceptronSettings,
  seed: number,
  validation?: Dataset,
): Layer[] {
  const { matrix, labels } = data;
  const random = new Random(seed);
  const network = new Network(settings.sizes).load(firstLayers(settings.sizes, random));
  const { inputs, stride } = network;
  const table = new Float32Array(matrix.rows * stride);
  for (let first = 0; first < matrix.rows; first += BATCH_ROWS) {
    const rows = Math.min(BATCH_ROWS, matrix.rows - first);
    writeRows(matrix, scalings, first, rows, table.subarray(first * stride), stride);
  }
  const weights = weightsOf(data);
  const [negative, positive] = classTotals(data);
  const meanWeight = (negative + positive) / matrix.rows || 1;
  const order = new Int32Array(matrix.rows).map((_, row) => row);
  const stopping = EarlyStopping.on(validation, data, settings.patience);
  let best: Layer[] | undefined;

  for (let epoch = 0; epoch < settings.epochs && !stopping?.isDue; epoch++) {
    random.shuffle(order);
    for (let first = 0; first < matrix.rows; first += BATCH_ROWS) {
      const batch = order.subarray(first, first + BATCH_ROWS);
      for (let i = 0; i < batch.length; i++) {
        inputs.set(table.subarray(batch[i] * stride, (batch[i] + 1) * stride), i * stride);
      }
      network.forward(batch.length);
      const slopes = Float32Array.from(
        batch,
        (row, i) => ((sigmoid(network.output(i)) - labels[row]) * weights[row]) / (meanWeight * batch.length),
      );
      network.learn(slopes, settings.learningRate, settings.l2 / batch.length);
    }
    if (stopping?.record(network.logOdds(stopping.matrix, scalings))) best = network.save();
  }
  const layers = best ?? network.save();
  const last = layers[layers.length - 1];
  last[last.length - 1] += calibratingShift(
    network.load(layers).logOdds(matrix, scalings),
    weights,
    positive,
  );
  return layers;
}

/** Glorot's uniform weights. */
function firstLayers(sizes: number[], random: Random): Layer[] {
  return sizes.slice(1).map((units, i) => {
    const bound = Math.sqrt(6 / (sizes[i] + units));
    return new Float32Array((sizes[i] + 1) * units).map(() => bound * (2 * random.next() - 1));
  });
}

/**
 * What to add to the log-odds so that the scores add up to the weight of class 1, found by bisection.
 * On few rows, Adam takes too few steps to learn how rare that class is.
 */
function calibratingShift(logOdds: Float64Array, weights: Float32Array, positive: number): number {
  let shift = 0;
  for (let step = 8; step > 1e-3; step /= 2) {
    let expected = 0;
    for (let row = 0; row < logOdds.length; row++) expected += weights[row] * sigmoid(logOdds[row] + shift);
    shift += expected < positive ? step : -step;
  }
  return shift;
}
