import { sum } from '../../base/sums.ts';
import { roundUp, startKernel } from '../../wasm/kernel.ts';
import type { Matrix } from '../matrix.ts';
import code from './network.as.ts?embed';
import { type Scaling, scaled } from './scaling.ts';

interface Kernel {
  multiply(
    out: number,
    a: number,
    rowStep: number,
    depthStep: number,
    b: number,
    rows: number,
    depth: number,
    width: number,
  ): void;
  activate(values: number, biases: number, rows: number, width: number, floor: number): void;
  gate(errors: number, values: number, count: number): void;
  sumRows(out: number, values: number, rows: number, width: number): void;
  transpose(out: number, values: number, rows: number, width: number): void;
  adam(parameters: number, count: number, apart: number, rate: number, l2: number): void;
}

/** A row for each input with its weight for each unit, then a row of biases. */
export type Layer = Float32Array;

/** Rows that go through the network together. It is also scikit-learn's batch size. */
export const BATCH_ROWS = 200;
/** The kernel takes this many units at a time. Those added to fill a block have no weights and stay off. */
const BLOCK = 8;

/** Dense layers with ReLU between them and one output, the log-odds. With no hidden layer it is a linear model. */
export class Network {
  /** The batch, row after row, `stride` apart. */
  readonly inputs: Float32Array;
  readonly stride: number;
  private readonly kernel: Kernel;
  private readonly widths: number[];
  /** Four equal parts: weights, their gradients, and Adam's two moments. */
  private readonly parameters: Float32Array;
  private readonly layers: Float32Array[];
  private readonly values: Float32Array[];
  private readonly errors: Float32Array[];
  private readonly transposedAt: number;
  private steps = 0;

  /** `sizes` counts the inputs, the units of each hidden layer, and the output. */
  constructor(private readonly sizes: number[]) {
    this.widths = sizes.map((size) => roundUp(size, BLOCK));
    const layerLengths = this.widths.slice(1).map((width, i) => (this.widths[i] + 1) * width);
    const batchLengths = this.widths.map((width) => BATCH_ROWS * width);
    const { kernel, parameters, values, errors, transposed } = startKernel(code, {
      parameters: [Float32Array, 4 * sum(layerLengths)],
      values: [Float32Array, sum(batchLengths)],
      errors: [Float32Array, sum(batchLengths)],
      transposed: [Float32Array, Math.max(...layerLengths)],
    });
    this.kernel = kernel as Kernel;
    this.parameters = parameters;
    this.layers = cut(parameters, layerLengths);
    this.values = cut(values, batchLengths);
    this.errors = cut(errors, batchLengths);
    this.transposedAt = transposed.byteOffset;
    this.inputs = this.values[0];
    this.stride = this.widths[0];
  }

  load(layers: Layer[]): this {
    for (const [i, layer] of layers.entries()) {
      for (let at = 0; at < layer.length; at++) this.layers[i][this.paddedPlace(i, at)] = layer[at];
    }
    return this;
  }

  save(): Layer[] {
    return this.layers.map((padded, i) =>
      new Float32Array((this.sizes[i] + 1) * this.sizes[i + 1]).map(
        (_, at) => padded[this.paddedPlace(i, at)],
      ),
    );
  }

  /** Runs the first `rows` of the batch through the layers. */
  forward(rows: number): void {
    const { kernel, widths, values, layers } = this;
    const padded = roundUp(rows, 4);
    for (const [i, { byteOffset: weights }] of layers.entries()) {
      const [depth, width, out] = [widths[i], widths[i + 1], values[i + 1].byteOffset];
      kernel.multiply(out, values[i].byteOffset, 4 * depth, 4, weights, padded, depth, width);
      kernel.activate(out, weights + 4 * depth * width, padded, width, i + 1 < layers.length ? 0 : -Infinity);
    }
  }

  output(row: number): number {
    return this.values[this.layers.length][BLOCK * row];
  }

  /** After `forward`, takes a step of Adam. `slopes` holds the derivative of the loss by each row's output. */
  learn(slopes: Float32Array, rate: number, l2: number): void {
    const { kernel, widths, values, errors, layers, transposedAt } = this;
    const rows = slopes.length;
    const apart = this.parameters.byteLength / 4;
    this.steps++;
    const unbiasedRate = (rate * Math.sqrt(1 - 0.999 ** this.steps)) / (1 - 0.9 ** this.steps);
    for (let row = 0; row < rows; row++) errors[layers.length][BLOCK * row] = slopes[row];
    for (let i = layers.length - 1; i >= 0; i--) {
      const [depth, width, weights, above] = [
        widths[i],
        widths[i + 1],
        layers[i].byteOffset,
        errors[i + 1].byteOffset,
      ];
      const biases = weights + 4 * depth * width;
      kernel.multiply(weights + apart, values[i].byteOffset, 4, 4 * depth, above, depth, rows, width);
      kernel.sumRows(biases + apart, above, rows, width);
      if (i > 0) {
        kernel.transpose(transposedAt, weights, depth, width);
        kernel.multiply(
          errors[i].byteOffset,
          above,
          4 * width,
          4,
          transposedAt,
          roundUp(rows, 4),
          width,
          depth,
        );
        kernel.gate(errors[i].byteOffset, values[i].byteOffset, rows * depth);
      }
      kernel.adam(weights, depth * width, apart, unbiasedRate, l2);
      kernel.adam(biases, width, apart, unbiasedRate, 0);
    }
  }

  logOdds(matrix: Matrix, scalings: Scaling[]): Float64Array {
    const logOdds = new Float64Array(matrix.rows);
    for (let first = 0; first < matrix.rows; first += BATCH_ROWS) {
      const rows = this.runBatch(matrix, scalings, first);
      for (let row = 0; row < rows; row++) logOdds[first + row] = this.output(row);
    }
    return logOdds;
  }

  /** For each column, how much of each row's log-odds goes when the column is put at its mean. */
  contributions(matrix: Matrix, scalings: Scaling[]): Float32Array[] {
    const { inputs, stride } = this;
    const moved = matrix.columns.map(() => new Float32Array(matrix.rows));
    for (let first = 0; first < matrix.rows; first += BATCH_ROWS) {
      const rows = this.runBatch(matrix, scalings, first);
      const whole = Array.from({ length: rows }, (_, row) => this.output(row));
      const original = inputs.slice();
      for (const [column, amounts] of moved.entries()) {
        for (let row = 0; row < rows; row++) inputs[row * stride + column] = 0;
        this.forward(rows);
        for (let row = 0; row < rows; row++) {
          amounts[first + row] = whole[row] - this.output(row);
          inputs[row * stride + column] = original[row * stride + column];
        }
      }
    }
    return moved;
  }

  private runBatch(matrix: Matrix, scalings: Scaling[], first: number): number {
    const rows = Math.min(BATCH_ROWS, matrix.rows - first);
    writeRows(matrix, scalings, first, rows, this.inputs, this.stride);
    this.forward(rows);
    return rows;
  }

  private paddedPlace(layer: number, at: number): number {
    const units = this.sizes[layer + 1];
    const input = Math.floor(at / units);
    return (input < this.sizes[layer] ? input : this.widths[layer]) * this.widths[layer + 1] + (at % units);
  }
}

/** Writes standardised rows one after another, `stride` apart. */
export function writeRows(
  { columns }: Matrix,
  scalings: Scaling[],
  first: number,
  rows: number,
  out: Float32Array,
  stride: number,
): void {
  for (let column = 0; column < columns.length; column++) {
    const values = columns[column];
    const scaling = scalings[column];
    for (let row = 0; row < rows; row++) out[row * stride + column] = scaled(values[first + row], scaling);
  }
}

function cut(values: Float32Array, lengths: number[]): Float32Array[] {
  return lengths.map((length, i) => values.subarray(sum(lengths.slice(0, i))).subarray(0, length));
}
