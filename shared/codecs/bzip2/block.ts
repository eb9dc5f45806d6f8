import { instantiate } from '../../wasm/load.ts';
import type { Source } from '../source.ts';
import kernelCode from './block.as.ts?embed';

interface Kernel {
  memory: WebAssembly.Memory;
  INPUT: WebAssembly.Global;
  INPUT_BYTES: WebAssembly.Global;
  OUTPUT: WebAssembly.Global;
  bit: WebAssembly.Global;
  rowCount: WebAssembly.Global;
  decode(firstBit: number, inputBytes: number): number;
  checksum(length: number): number;
}

export interface Block {
  /** Valid until the decoder's next block. */
  bytes: Uint8Array;
  crc: number;
  /** The size that the level in a stream's header limits. */
  rows: number;
  /** The bit of the file that follows the block. */
  endBit: number;
}

export type BlockFault = 'cut short' | 'malformed' | 'randomised' | 'wrong CRC';

export const MARK_BITS = 48;
const RANDOMISED = -2;
const FIRST_INPUT_BYTES = 32 << 10;

/** A kernel's memory is slow to touch for the first time, so a thread's tasks hand it on. */
let spare: Kernel | undefined;

/** The 32 bits from a bit of `bytes` on. */
export function wordAt(bytes: Uint8Array, bit: number): number {
  const [at, shift] = [bit >> 3, bit & 7];
  const first = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
  return (first << shift) | (bytes[at + 4] >> (8 - shift));
}

/** Decodes blocks at any bit of a file. */
export class BlockDecoder {
  private kernel: Kernel | undefined;
  /** A block does not state its size, so the kernel is given a little more than the last one took. */
  private inputBytes = FIRST_INPUT_BYTES;

  constructor(private readonly source: Source) {}

  /** The block whose mark is at `bit`. */
  async decode(bit: number): Promise<Block | BlockFault> {
    const kernel = this.takeKernel();
    const memory = new Uint8Array(kernel.memory.buffer);
    const at = Math.floor(bit / 8);
    const crcBit = (bit % 8) + MARK_BITS;
    for (let wanted = this.inputBytes; ; wanted = Math.min(4 * wanted, kernel.INPUT_BYTES.value)) {
      const input = await this.source.read(at, wanted);
      memory.set(input, kernel.INPUT.value);
      const length = kernel.decode(crcBit + 32, input.length);
      if (kernel.bit.value > 8 * input.length) {
        if (input.length < wanted) return 'cut short';
        if (wanted === kernel.INPUT_BYTES.value) return 'malformed';
        continue;
      }
      if (length < 0) return length === RANDOMISED ? 'randomised' : 'malformed';
      const crc = wordAt(input, crcBit);
      if (kernel.checksum(length) !== crc) return 'wrong CRC';
      const used = kernel.bit.value >> 3;
      this.inputBytes = Math.min(2 * used + FIRST_INPUT_BYTES, kernel.INPUT_BYTES.value);
      const bytes = memory.subarray(kernel.OUTPUT.value, kernel.OUTPUT.value + length);
      return { bytes, crc, rows: kernel.rowCount.value, endBit: 8 * at + kernel.bit.value };
    }
  }

  close(): void {
    spare = this.kernel ?? spare;
  }

  private takeKernel(): Kernel {
    if (!this.kernel) {
      this.kernel = spare ?? instantiate<Kernel>(kernelCode);
      spare = undefined;
    }
    return this.kernel;
  }
}
