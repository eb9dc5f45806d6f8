import { roundUp, startKernel } from '../../wasm/kernel.ts';
import type { Matrix } from '../matrix.ts';
import { type Binning, MAX_BINS, planBins } from './bins.ts';
import code from './splitter.as.ts?embed';

/** As in the kernel. */
const STRIDE = 4608;
const GROUP = 8;

interface Kernel {
  attach(statistics: number, ordered: number, list: number, spare: number, result: number): void;
  constrain(minLeaf: number, minHessian: number, l2: number): void;
  assignBins(values: number, rows: number, edges: number, size: number, bins: number, step: number): void;
  enter(start: number, end: number): void;
  searchRows(column: number, bins: number, size: number): void;
  fillGroup(histograms: number, bins: number): void;
  clear(histogram: number, size: number): void;
  subtract(histogram: number, other: number, size: number): void;
  searchHistogram(column: number, histogram: number, size: number): void;
  partition(start: number, end: number, bins: number, step: number, cut: number, missingLeft: number): number;
}

export interface Split {
  column: number;
  /** The last bin that goes left. */
  bin: number;
  threshold: number;
  missingLeft: boolean;
  gain: number;
}

/**
 * Binned rows, and the search for the split of a node that maximises the sum over both sides of
 * gradient² / (hessian + l2). With weight × label and weight for these, that is the split of least Gini impurity.
 */
export class Splitter {
  /** The rows of the tree being grown. A node is a range of it. */
  readonly list: Int32Array;
  private readonly kernel: Kernel;
  private readonly binnings: Binning[];
  /** The columns that vary. The others take no memory and no time. */
  private readonly varying: number[];
  private readonly binsAt: number[] = [];
  private readonly step: number;
  private readonly statistics: Int32Array;
  private readonly result: Float64Array;
  private readonly histogramsAt: number;
  private scale = 1;
  private l2 = 0;

  /** With `slots`, it keeps histograms of all columns for that many nodes. Without, it searches a column at a time. */
  constructor(matrix: Matrix, binCount = MAX_BINS, slots = 0) {
    this.binnings = planBins(matrix, binCount);
    this.varying = [...matrix.columns.keys()].filter((column) => this.binnings[column].varies);
    this.step = slots > 0 ? GROUP : 1;
    const rows = roundUp(matrix.rows, 4);
    const width = roundUp(this.varying.length, this.step);
    const { kernel, bins, statistics, ordered, list, spare, edges, result, histograms } = startKernel(code, {
      bins: [Uint8Array, rows * width],
      statistics: [Int32Array, 4 * rows],
      ordered: [Int32Array, 4 * rows],
      list: [Int32Array, rows],
      spare: [Float32Array, rows + 1],
      edges: [Float32Array, 256],
      result: [Float64Array, 6],
      histograms: [Uint8Array, slots * width * STRIDE],
    });
    this.kernel = kernel as Kernel;
    this.list = list;
    this.statistics = statistics;
    this.result = result;
    this.histogramsAt = histograms.byteOffset;
    this.kernel.attach(
      statistics.byteOffset,
      ordered.byteOffset,
      list.byteOffset,
      spare.byteOffset,
      result.byteOffset,
    );
    for (const [place, column] of this.varying.entries()) {
      const lane = place % this.step;
      const { size } = this.binnings[column];
      this.binsAt[column] = bins.byteOffset + (place - lane) * rows + lane;
      spare.set(matrix.columns[column]);
      edges.set(this.binnings[column].edges);
      this.kernel.assignBins(spare.byteOffset, rows, edges.byteOffset, size, this.binsAt[column], this.step);
    }
  }

  /** Lists the rows with a hessian above 0 and returns their number. */
  startTree(
    gradients: Float32Array,
    hessians: Float32Array,
    limits: { minLeaf: number; minHessian: number; l2: number },
  ): number {
    const { list, statistics } = this;
    let bound = 0;
    for (let row = 0; row < hessians.length; row++)
      bound += Math.max(Math.abs(gradients[row]), hessians[row]);
    // As fine as 32-bit sums allow, and a power of two, so that whole weights stay exact.
    const scale = bound > 0 ? 2 ** Math.floor(Math.log2((2 ** 31 - 2 - hessians.length) / bound)) : 1;
    let count = 0;
    for (let row = 0; row < hessians.length; row++) {
      statistics[4 * row] = Math.floor(gradients[row] * scale + 0.5);
      statistics[4 * row + 1] = Math.floor(hessians[row] * scale + 0.5);
      statistics[4 * row + 2] = 1;
      list[count] = row;
      count += +(hessians[row] > 0);
    }
    this.scale = scale;
    this.l2 = limits.l2;
    const minHessian = Math.max(1, Math.min(2 ** 31 - 1, limits.minHessian * scale));
    this.kernel.constrain(Math.ceil(limits.minLeaf), minHessian, limits.l2 * scale);
    return count;
  }

  /** Starts the search of a node, and returns its gradient / (hessian + l2). */
  enter(start: number, end: number): number {
    this.kernel.enter(start, end);
    const hessian = this.result[1] + this.l2 * this.scale;
    return hessian > 0 ? this.result[0] / hessian : 0;
  }

  searchColumn(column: number): void {
    const { varies, size } = this.binnings[column];
    if (varies) this.kernel.searchRows(column, this.binsAt[column], size);
  }

  /** Puts the histograms of the node in a slot. */
  fill(slot: number): void {
    const { kernel, varying, binnings } = this;
    for (let group = 0; group < varying.length; group += GROUP) {
      for (let place = group; place < Math.min(group + GROUP, varying.length); place++) {
        kernel.clear(this.histogramAt(slot, place), binnings[varying[place]].size);
      }
      kernel.fillGroup(this.histogramAt(slot, group), this.binsAt[varying[group]]);
    }
  }

  /** Searches the chosen columns of a slot. If it holds the parent's histograms, `sibling` is first taken from them. */
  searchSlot(slot: number, isChosen: boolean[], sibling?: number): void {
    const { kernel, varying, binnings } = this;
    for (let place = 0; place < varying.length; place++) {
      const column = varying[place];
      if (!isChosen[column]) continue;
      const { size } = binnings[column];
      if (sibling !== undefined)
        kernel.subtract(this.histogramAt(slot, place), this.histogramAt(sibling, place), size);
      kernel.searchHistogram(column, this.histogramAt(slot, place), size);
    }
  }

  get hasSplit(): boolean {
    return this.result[2] >= 0;
  }

  /** The best split of the node among the columns searched. */
  best(): Split | undefined {
    if (!this.hasSplit) return undefined;
    const { result, scale } = this;
    const column = result[3];
    const bin = result[4];
    const gain = Math.max(0, result[2] - result[0] ** 2 / (result[1] + this.l2 * scale)) / scale;
    return { column, bin, threshold: this.binnings[column].edges[bin], missingLeft: result[5] === 1, gain };
  }

  /** Moves the rows that go left to the front of the range, and returns where the others start. */
  apply({ column, bin, missingLeft }: Split, start: number, end: number): number {
    return this.kernel.partition(start, end, this.binsAt[column], this.step, bin, +missingLeft);
  }

  private histogramAt(slot: number, place: number): number {
    return this.histogramsAt + (slot * roundUp(this.varying.length, GROUP) + place) * STRIDE;
  }
}
