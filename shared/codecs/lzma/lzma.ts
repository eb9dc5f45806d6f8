import { InputError } from '../../base/errors.ts';
import { formatBytes } from '../../base/wording.ts';
import { instantiate } from '../../wasm/load.ts';
import type { Source } from '../source.ts';
import { Fault } from './fault.ts';
import kernelCode from './lzma.as.ts?embed';

type Variable = 'INPUT' | 'RING' | 'input' | 'position' | 'pending' | 'code' | 'crc64';

interface Kernel extends Record<Variable, WebAssembly.Global> {
  memory: WebAssembly.Memory;
  resetDictionary(bytes: number): number;
  resetState(properties: number): void;
  startRange(): number;
  room(): number;
  decode(count: number, lastInput: number): number;
  addToCrc64(start: number, length: number): void;
}

/** Far above what any preset uses, and still within a Lambda's memory. */
const MAX_DICTIONARY_BYTES = 1 << 30;
const MIN_DICTIONARY_BYTES = 4096;
const PROPERTY_VALUES = 9 * 5 * 5;

const SLICE_BYTES = 128 << 10;
const LONGEST_SYMBOL_BYTES = 32;
const LONGEST_MATCH = 273;
const PIECE_BYTES = 1 << 20;

// An LZMA2 chunk's first byte. Each kind of compressed chunk also resets all that the kinds below it do.
const END = 0;
const STORED_AFRESH = 1;
const STORED = 2;
const COMPRESSED = 0x80;
const NEW_STATE = 0xa0;
const NEW_PROPERTIES = 0xc0;
const NEW_DICTIONARY = 0xe0;

/** Whether data that starts with this byte can be LZMA2. LZMA starts with 0. */
export const startsLzma2 = (byte: number): boolean => byte === STORED_AFRESH || byte >= NEW_DICTIONARY;

/** The dictionary size that LZMA2 packs into one byte. */
export const lzma2Dictionary = (code: number): number => (2 + (code & 1)) * 2 ** ((code >> 1) + 11);

/** Decodes LZMA and LZMA2 data from `at` on. Each piece is valid until the next is asked for. */
export class LzmaDecoder {
  private readonly kernel: Kernel;

  constructor(
    private readonly source: Source,
    /** The offset of the next byte of the file. */
    public at: number,
  ) {
    this.kernel = instantiate<Kernel>(kernelCode);
  }

  async *lzma(properties: number, dictionaryBytes: number, length: number): AsyncGenerator<Uint8Array> {
    if (properties >= PROPERTY_VALUES) throw this.damaged();
    this.resetDictionary(Math.min(dictionaryBytes, length));
    this.kernel.resetState(properties);
    yield* this.rangeCoded(length, Number.POSITIVE_INFINITY);
  }

  async *lzma2(dictionaryBytes: number): AsyncGenerator<Uint8Array> {
    let properties: number | undefined;
    for (let isFirst = true; ; isFirst = false) {
      const [kind] = await this.take(1);
      if (kind === END) return;
      if (startsLzma2(kind)) {
        this.resetDictionary(dictionaryBytes);
        properties = undefined;
      } else if (isFirst || (kind > STORED && kind < COMPRESSED)) throw this.damaged();
      if (kind < COMPRESSED) {
        yield* this.stored((await this.take(2)).readUInt16BE() + 1);
        continue;
      }
      const sizes = await this.take(4);
      if (kind >= NEW_PROPERTIES) [properties] = await this.take(1);
      if (properties === undefined || properties >= PROPERTY_VALUES) throw this.damaged();
      if (kind >= NEW_STATE) this.kernel.resetState(properties);
      const end = this.at + sizes.readUInt16BE(2) + 1;
      yield* this.rangeCoded(((kind & 0x1f) << 16) + sizes.readUInt16BE(0) + 1, end);
      if (this.at !== end || this.kernel.pending.value || this.kernel.code.value) throw this.damaged();
    }
  }

  /** The next bytes of the file, as they are. */
  async take(length: number): Promise<Buffer> {
    const bytes = await this.source.read(this.at, length);
    if (bytes.length < length) throw this.cutShort();
    this.at += length;
    return bytes;
  }

  /** The CRC-64 of a piece that this decoder yielded, continued from that of those before. */
  crc64(piece: Uint8Array, before: bigint): bigint {
    this.kernel.crc64.value = before;
    this.kernel.addToCrc64(piece.byteOffset, piece.length);
    return BigInt.asUintN(64, this.kernel.crc64.value);
  }

  private async *stored(length: number): AsyncGenerator<Uint8Array> {
    const { kernel } = this;
    for (let left = length; left > 0; ) {
      const bytes = await this.take(Math.min(left, kernel.room()));
      const piece = this.ring(kernel.position.value, bytes.length);
      piece.set(bytes);
      kernel.position.value += bytes.length;
      left -= bytes.length;
      yield piece;
    }
  }

  private async *rangeCoded(length: number, end: number): AsyncGenerator<Uint8Array> {
    const { kernel } = this;
    const input: number = kernel.INPUT.value;
    for (let left = length, isFirst = true; left > 0; isFirst = false) {
      const start = this.at;
      const slice = await this.source.read(start, Math.min(SLICE_BYTES, end - start));
      const isLast = slice.length < SLICE_BYTES;
      const overrun = (): Fault => (start + slice.length < end ? this.cutShort() : this.damaged());
      new Uint8Array(kernel.memory.buffer).set(slice, input);
      kernel.input.value = input;
      if (isFirst && !kernel.startRange() && slice.length > 0) throw this.damaged();

      const lastInput = input + slice.length - (isLast ? 0 : LONGEST_SYMBOL_BYTES);
      while (left > 0 && kernel.input.value <= lastInput) {
        const count = Math.min(left, PIECE_BYTES, kernel.room());
        const from: number = kernel.position.value;
        const isSound = kernel.decode(count, lastInput);
        const hasOverrun = kernel.input.value > input + slice.length;
        // The symbol that ran out of input may have made a whole match of wrong bytes.
        const made = Math.max(0, kernel.position.value - from - (hasOverrun ? LONGEST_MATCH : 0));
        this.at = start + Math.min(slice.length, kernel.input.value - input);
        left -= made;
        yield this.ring(from, made);
        if (!isSound && !hasOverrun) throw this.damaged();
      }
      if (kernel.input.value > input + slice.length) throw overrun();
    }
  }

  private ring(position: number, length: number): Uint8Array {
    return new Uint8Array(this.kernel.memory.buffer, this.kernel.RING.value + position, length);
  }

  private resetDictionary(bytes: number): void {
    if (bytes <= MAX_DICTIONARY_BYTES && this.kernel.resetDictionary(Math.max(bytes, MIN_DICTIONARY_BYTES)))
      return;
    const file = this.source.file.location;
    const need = `needs a dictionary of ${formatBytes(bytes)}`;
    throw new InputError(`${file} ${need}, which is more than Winnower can hold. Unpack it first.`, { file });
  }

  private damaged(): Fault {
    return new Fault(
      this.at,
      'the LZMA data is damaged at or before this byte, and its last output may be wrong.',
    );
  }

  private cutShort(): Fault {
    return Fault.cutShort(this.source.file);
  }
}
