import { instantiate } from './load.ts';

const PAGE_BYTES = 1 << 16;
/** Kernels load and store whole words, and so may touch a little past what they were given. */
const SLACK_BYTES = 64;

/** A WebAssembly kernel, and its memory as an arena. Views of it last until the next `reserve` or `clear`. */
export class Kernel<Functions> {
  readonly call: Functions;
  private readonly memory: WebAssembly.Memory;
  private all: Buffer;
  /** The first page is the kernel's own. */
  private top = PAGE_BYTES;

  constructor(base64: string, imports?: WebAssembly.Imports) {
    const exports = instantiate<Functions>(base64, imports);
    this.call = exports;
    this.memory = exports.memory;
    this.all = Buffer.from(this.memory.buffer);
  }

  clear(): void {
    this.top = PAGE_BYTES;
  }

  /** The address of so many free bytes. */
  reserve(size: number): number {
    const address = this.top;
    this.top += Math.ceil(size / 16) * 16 + SLACK_BYTES;
    if (this.top > this.all.length) {
      this.memory.grow(Math.ceil((1.25 * this.top - this.all.length) / PAGE_BYTES));
      this.all = Buffer.from(this.memory.buffer);
    }
    return address;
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
