import { startKernel } from '../../wasm/kernel.ts';
import type { Matrix } from '../matrix.ts';
import { pack, unpackFloats, unpackShorts } from '../packed.ts';
import type { Split } from './splitter.ts';
import code from './walk.as.ts?embed';

/** A split is stored in 16 bits. */
export const MAX_COLUMNS = 32_767;
/** Boosting with the most leaves cannot go deeper. */
const MAX_DEPTH = 1024;
/** As in the kernel: the rows that go through the trees together, and the floats from one column to the next. */
const BLOCK_ROWS = 2048;
const STRIDE = BLOCK_ROWS + 16;

interface Kernel {
  attach(nodes: number, columns: number, lists: number, sums: number): void;
  addTree(root: number, rows: number): void;
}

/**
 * Trees back to back, each in preorder. No node points to another, so no stored tree can hold a cycle.
 * A row's output is the sum of the values of its leaves.
 */
export interface StoredTrees {
  /** For each node: 0 for a leaf, else twice (column + 1), plus 1 if missing values go left. */
  splits: string;
  /** For each split: values up to it go left. */
  thresholds: string;
  /** For each node, what it would give as a leaf. */
  values: string;
}

export interface Grown {
  trees: StoredTrees;
  /** For each column, the gain of all splits on it. */
  gains: Float64Array;
}

/** Takes nodes in preorder. */
export class TreeWriter {
  private readonly splits: number[] = [];
  private readonly thresholds: number[] = [];
  private readonly values: number[] = [];
  private readonly gains: Float64Array;

  constructor(columnCount: number) {
    this.gains = new Float64Array(columnCount);
  }

  add(value: number, split?: Omit<Split, 'bin'>): void {
    this.values.push(value);
    this.splits.push(split ? 2 * (split.column + 1) + Number(split.missingLeft) : 0);
    if (!split) return;
    this.thresholds.push(split.threshold);
    this.gains[split.column] += split.gain;
  }

  finish(): Grown {
    const trees = {
      splits: pack(new Uint16Array(this.splits)),
      thresholds: pack(new Float32Array(this.thresholds)),
      values: pack(new Float32Array(this.values)),
    };
    return { trees, gains: this.gains };
  }
}

export function goesLeft(value: number, threshold: number, missingLeft: boolean): boolean {
  return Number.isNaN(value) ? missingLeft : value <= threshold;
}

/** Stored trees, checked and ready to walk. A node's left child is the next node. */
export class Trees {
  readonly roots: number[] = [];
  readonly values: Float32Array;
  private readonly kernel: Kernel;
  /** Two views of the kernel's nodes, each of which has a split, a threshold, a right child and a value. */
  private readonly words: Int32Array;
  private readonly floats: Float32Array;
  private readonly block: Float32Array;
  private readonly blockSums: Float64Array;
  private readonly usedColumns: number[];

  constructor(stored: StoredTrees, columnCount: number) {
    const splits = unpackShorts(stored.splits);
    const { kernel, nodes, block, lists, sums } = startKernel(code, {
      nodes: [Int32Array, 4 * splits.length],
      block: [Float32Array, columnCount * STRIDE],
      lists: [Int32Array, (MAX_DEPTH + 1) * STRIDE],
      sums: [Float64Array, BLOCK_ROWS],
    });
    this.kernel = kernel as Kernel;
    this.kernel.attach(nodes.byteOffset, block.byteOffset, lists.byteOffset, sums.byteOffset);
    this.words = nodes;
    this.floats = new Float32Array(nodes.buffer, nodes.byteOffset, nodes.length);
    this.block = block;
    this.blockSums = sums;
    this.values = unpackFloats(stored.values);
    this.usedColumns = this.link(splits, unpackFloats(stored.thresholds), columnCount);
  }

  /** Fills in the nodes, and returns the columns that they use. */
  private link(splits: Uint16Array, thresholds: Float32Array, columnCount: number): number[] {
    const { words, floats, values } = this;
    const lackingRight: [node: number, depth: number][] = [];
    const used = new Set<number>();
    for (let node = 0, depth = 0, next = 0; node < splits.length; node++) {
      if (node === 0 || splits[node - 1] === 0) {
        const parent = lackingRight.pop();
        if (parent) words[4 * parent[0] + 2] = node;
        else this.roots.push(node);
        depth = parent?.[1] ?? 0;
      }
      if (!Number.isFinite(values[node])) throw new RangeError('a node has no finite value');
      floats[4 * node + 3] = values[node];
      if (splits[node] === 0) continue;
      const column = (splits[node] >> 1) - 1;
      if (column < 0 || column >= columnCount) throw new RangeError('a split names no column');
      words[4 * node] = splits[node];
      floats[4 * node + 1] = thresholds[next++];
      if (Number.isNaN(floats[4 * node + 1])) throw new RangeError('a split has no threshold');
      if (++depth > MAX_DEPTH) throw new RangeError(`a tree is over ${MAX_DEPTH} levels deep`);
      lackingRight.push([node, depth]);
      used.add(column);
    }
    if (lackingRight.length > 0 || this.roots.length === 0) throw new RangeError('a tree is cut short');
    return [...used];
  }

  /** For each row, the sum of its leaves. */
  sums({ rows, columns }: Matrix): Float64Array {
    const sums = new Float64Array(rows);
    for (let first = 0; first < rows; first += BLOCK_ROWS) {
      const count = Math.min(BLOCK_ROWS, rows - first);
      for (const column of this.usedColumns)
        this.block.set(columns[column].subarray(first, first + count), column * STRIDE);
      this.blockSums.fill(0);
      for (const root of this.roots) this.kernel.addTree(root, count);
      sums.set(this.blockSums.subarray(0, count), first);
    }
    return sums;
  }

  /** Credits each step on a row's paths to the column that decided it. They add up to its sum less the roots' values. */
  contributions({ rows, columns }: Matrix): Float32Array[] {
    const { words, floats, values } = this;
    const moved = columns.map(() => new Float32Array(rows));
    for (const root of this.roots) {
      for (let row = 0; row < rows; row++) {
        for (let node = root; words[4 * node] !== 0; ) {
          const column = (words[4 * node] >> 1) - 1;
          const isLeft = goesLeft(columns[column][row], floats[4 * node + 1], words[4 * node] % 2 === 1);
          const child = isLeft ? node + 1 : words[4 * node + 2];
          moved[column][row] += values[child] - values[node];
          node = child;
        }
      }
    }
    return moved;
  }
}
