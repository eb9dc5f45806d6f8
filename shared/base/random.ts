import { unitAt } from './code-units.ts';

/** Scrambles 32 bits so that each input bit reaches every output bit (MurmurHash3's finaliser). */
function mix(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** A 32-bit hash of a whole number of up to 53 bits. */
export function hashNumber(value: number, seed = 0): number {
  return mix(mix(value ^ mix(seed + 0x9e3779b9)) + Math.floor(value / 2 ** 32));
}

/** A 32-bit hash of a string (FNV-1a, mixed). */
export function hashString(text: string, seed = 0): number {
  let bits = 0x811c9dc5 ^ seed;
  for (let i = 0, end = text.length; i < end; i++) bits = Math.imul(bits ^ unitAt(text, i), 0x01000193);
  return mix(bits);
}

/** A draw in [0, 1) that depends on the seed and the row's id alone, so not on how the input was cut. */
export function drawFor(id: number, seed: number): number {
  return hashNumber(id, seed) / 2 ** 32;
}

/** A seeded stream of random numbers. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = hashNumber(seed);
  }

  /** In [0, 1). */
  next(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return mix(this.state) / 2 ** 32;
  }

  /** A whole number in [0, bound). */
  below(bound: number): number {
    return Math.floor(this.next() * bound);
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<T>(values: ArrayLike<T>): T {
    return values[this.below(values.length)];
  }

  /** From the standard normal distribution. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.next())) * Math.cos(2 * Math.PI * this.next());
  }

  /** Shuffles in place. */
  shuffle<List extends { length: number; [index: number]: unknown }>(values: List): List {
    for (let i = values.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      const value = values[i];
      values[i] = values[j];
      values[j] = value;
    }
    return values;
  }
}
