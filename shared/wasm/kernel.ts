import { instantiate } from './load.ts';

const PAGE_BYTES = 1 << 16;
/** Kernels load and store whole words, and so may touch a little past what they were given. */
const SLACK_BYTES = 64;
const CACHE_LINE_BYTES = 64;
const MAX_BYTES = 2 ** 32 - PAGE_BYTES;

interface ArrayKind<Values> {
  BYTES_PER_ELEMENT: number;
  prototype: Values;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): Values;
}

type Layout = Record<string, [kind: ArrayKind<unknown>, length: number]>;

type Arrays<Plan extends Layout> = { [Name in keyof Plan]: Plan[Name][0]['prototype'] };

export function roundUp(value: number, step: number): number {
  return Math.ceil(value / step) * step;
}

/** A WebAssembly kernel, and its memory as an arena. Views of it last until the next `reserve` or `clear`. */
export class Kernel<Functions> {
  readonly call: Functions;
  private readonly memory: WebAssembly.Memory;
  private all: Buffer;
  /** What lies below is the kernel's own. */
  private readonly bottom: number;
  private top: number;

  constructor(base64: string, imports?: WebAssembly.Imports) {
    const exports = instantiate<Functions>(base64, imports);
    this.call = exports;
    this.memory = exports.memory;
    this.all = Buffer.from(this.memory.buffer);
    this.top = this.bottom = Math.max(PAGE_BYTES, this.all.length);
  }

  clear(): void {
    this.top = this.bottom;
  }

  /** The address of so many free bytes. */
  reserve(size: number): number {
    const address = this.top;
    this.top += roundUp(size, CACHE_LINE_BYTES) + SLACK_BYTES;
    if (this.top > MAX_BYTES)
      throw new RangeError('A step needs more than 4 GB. Use fewer rows, columns or words.');
    if (this.top > this.all.length) {
      this.memory.grow(Math.ceil((Math.min(MAX_BYTES, 1.25 * this.top) - this.all.length) / PAGE_BYTES));
      this.all = Buffer.from(this.memory.buffer);
    }
    return address;
  }

  /** Arrays that the kernel knows by their `byteOffset`. All are reserved first, since growing would detach them. */
  arrays<Plan extends Layout>(layout: Plan): Arrays<Plan> {
    const offsets = Object.values(layout).map(([Kind, length]) =>
      this.reserve(length * Kind.BYTES_PER_ELEMENT),
    );
    const { buffer } = this.memory;
    return Object.fromEntries(
      Object.entries(layout).map(([name, [Kind, length]], i) => [name, new Kind(buffer, offsets[i], length)]),
    ) as Arrays<Plan>;
  }

  /** The address of a copy. */
  put(bytes: Uint8Array): number {
    const address = this.reserve(bytes.length);
    this.all.set(bytes, address);
    return address;
  }

  bytes(start: number, end: number): Uint8Array {
    return new Uint8Array(this.all.buffer, start, end - start);
  }

  integers(address: number, count: number): Int32Array {
    return new Int32Array(this.all.buffer, address, count);
  }

  numbers(address: number, count: number): Float64Array {
    return new Float64Array(this.all.buffer, address, count);
  }

  /** Writes UTF-8 where there is room for it, and returns where it ends. */
  write(address: number, text: string): number {
    return address + this.all.write(text, address);
  }
}

/** A fresh instance of a kernel, and zeroed arrays in its memory. */
export function startKernel<Plan extends Layout>(
  code: string,
  layout: Plan,
): Arrays<Plan> & { kernel: unknown } {
  const arena = new Kernel(code);
  return { kernel: arena.call, ...arena.arrays(layout) };
}
