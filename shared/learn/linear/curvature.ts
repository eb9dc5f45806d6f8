import { roundUp, startKernel } from '../../wasm/kernel.ts';
import code from './vectors.as.ts?embed';

const HISTORY = 8;

interface Kernel {
  dot(a: number, b: number, length: number): number;
  addScaled(target: number, source: number, length: number, factor: number): void;
}

/** A step, the change in the gradient that it brought, and their product. */
interface Correction {
  moved: Float64Array;
  turned: Float64Array;
  product: number;
}

/** The L-BFGS estimate of the Hessian: a diagonal, corrected by the last few steps. */
export class Curvature {
  private readonly kernel: Kernel;
  private readonly direction: Float64Array;
  private readonly unused: Correction[];
  private readonly history: Correction[] = [];
  private scale = 1;

  constructor(private readonly diagonal: Float64Array) {
    const stride = roundUp(diagonal.length, 4);
    const { kernel, vectors } = startKernel(code, { vectors: [Float64Array, (2 * HISTORY + 3) * stride] });
    const vector = (i: number): Float64Array => vectors.subarray(i * stride, i * stride + diagonal.length);
    this.kernel = kernel as Kernel;
    this.direction = vector(0);
    this.unused = Array.from({ length: HISTORY + 1 }, (_, i) => ({
      moved: vector(2 * i + 1),
      turned: vector(2 * i + 2),
      product: 0,
    }));
  }

  /** The inverse of the estimate times `slope`, by the two-loop recursion. The result lasts until the next call. */
  divide(slope: Float64Array): Float64Array {
    const { kernel, direction, history, diagonal, scale } = this;
    const { byteOffset: at, length } = direction;
    direction.set(slope);
    const amounts: number[] = [];
    for (let i = history.length - 1; i >= 0; i--) {
      amounts[i] = kernel.dot(history[i].moved.byteOffset, at, length) / history[i].product;
      kernel.addScaled(at, history[i].turned.byteOffset, length, -amounts[i]);
    }
    for (let i = 0; i < length; i++) direction[i] *= scale / diagonal[i];
    for (const [i, { moved, turned, product }] of history.entries()) {
      kernel.addScaled(
        at,
        moved.byteOffset,
        length,
        amounts[i] - kernel.dot(turned.byteOffset, at, length) / product,
      );
    }
    return direction;
  }

  learn(point: Float64Array, origin: Float64Array, gradient: Float64Array, lastGradient: Float64Array): void {
    const { diagonal, history, unused } = this;
    const [{ moved, turned }] = unused;
    let product = 0;
    let squares = 0;
    for (let i = 0; i < point.length; i++) {
      moved[i] = point[i] - origin[i];
      // Variables that an L1 penalty holds at 0 say nothing about the curvature among the others.
      turned[i] = moved[i] === 0 ? 0 : gradient[i] - lastGradient[i];
      product += moved[i] * turned[i];
      squares += (turned[i] * turned[i]) / diagonal[i];
    }
    if (!(product > 0)) return;
    this.scale = product / squares;
    history.push({ moved, turned, product });
    unused.shift();
    if (history.length > HISTORY) unused.push(...history.splice(0, 1));
  }
}
