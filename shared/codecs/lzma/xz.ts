import { createHash } from 'node:crypto';
import { InputError } from '../../base/errors.ts';
import type { FileInfo } from '../../storage/store.ts';
import type { Codec, Decoded } from '../codec.ts';
import { crc32 } from '../crc32.ts';
import { Source } from '../source.ts';
import { Fault, untilFault } from './fault.ts';
import { LzmaDecoder, lzma2Dictionary } from './lzma.ts';

const MAGIC = Buffer.from('\xfd7zXZ\0', 'latin1');
const FOOTER_MAGIC = Buffer.from('YZ');
const HEADER_BYTES = 12;
const INDEX_MARK = 0;
const LZMA2_FILTER = 0x21;
const BLOCK_FLAGS = { moreFilters: 0x03, packedSize: 0x40, size: 0x80 };

/** A block's check, as the bytes that the file stores. */
interface Check {
  update(piece: Uint8Array): unknown;
  digest(): Buffer;
}

export const isXz = (head: Buffer): boolean => head.subarray(0, MAGIC.length).equals(MAGIC);

function littleEndian(value: number | bigint, length: number): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(BigInt(value));
  return bytes.subarray(0, length);
}

const crcOf = (bytes: Buffer): Buffer => littleEndian(crc32(bytes), 4);
const paddingAfter = (length: number): Buffer => Buffer.alloc((4 - (length % 4)) % 4);

function varint(value: number): number[] {
  return value < 0x80 ? [value] : [0x80 | (value % 0x80), ...varint(Math.floor(value / 0x80))];
}

function startCheck(kind: number, decoder: LzmaDecoder): Check | undefined {
  let [short, long] = [0, 0n];
  const addShort = (piece: Uint8Array): void => {
    short = crc32(piece, short);
  };
  const addLong = (piece: Uint8Array): void => {
    long = decoder.crc64(piece, long);
  };
  if (kind === 0) return { update() {}, digest: () => Buffer.alloc(0) };
  if (kind === 1) return { update: addShort, digest: () => littleEndian(short, 4) };
  if (kind === 4) return { update: addLong, digest: () => littleEndian(long, 8) };
  return kind === 10 ? createHash('sha256') : undefined;
}

/** All but the data follows from the data, so the reader writes it out again and compares. */
class XzReader {
  private readonly decoder: LzmaDecoder;
  private decoded = 0;

  constructor(private readonly source: Source) {
    this.decoder = new LzmaDecoder(source, 0);
  }

  async *streams(): AsyncGenerator<Decoded> {
    const { decoder, source } = this;
    try {
      for (; decoder.at < source.file.size; decoder.at = await source.pastPadding(decoder.at))
        yield* this.stream();
    } finally {
      await source.close();
    }
  }

  private async *stream(): AsyncGenerator<Decoded> {
    const { decoder, source } = this;
    const flags = Buffer.of(0, (await source.read(decoder.at, HEADER_BYTES))[MAGIC.length + 1]);
    await this.expect('no sound xz stream starts here.', MAGIC, flags, crcOf(flags));
    const sizes: number[][] = [];
    while ((await source.read(decoder.at, 1))[0] !== INDEX_MARK) sizes.push(yield* this.block(flags[1]));

    const entries = Buffer.from([INDEX_MARK, ...varint(sizes.length), ...sizes.flat().flatMap(varint)]);
    const index = Buffer.concat([entries, paddingAfter(entries.length)]);
    await this.expect('the xz index here does not match the blocks before it.', index, crcOf(index));
    const footer = Buffer.concat([littleEndian(index.length / 4, 4), flags]);
    await this.expect('the xz footer here is damaged.', crcOf(footer), footer, FOOTER_MAGIC);
  }

  /** Returns the block's two sizes in the index. */
  private async *block(checkKind: number): AsyncGenerator<Decoded, number[]> {
    const { decoder } = this;
    const start = decoder.at;
    const first = await decoder.take(1);
    const header = Buffer.concat([first, await decoder.take(4 * first[0] - 1)]);
    await this.expect('the header of an xz block fails the CRC here.', crcOf(header));
    let filter = 2;
    for (const size of [BLOCK_FLAGS.packedSize, BLOCK_FLAGS.size]) {
      if (header[1] & size) while (header[filter++] & 0x80);
    }
    const check = startCheck(checkKind, decoder);
    if (!check || header[1] & BLOCK_FLAGS.moreFilters || header[filter] !== LZMA2_FILTER) {
      const file = this.source.file.location;
      const cause = `uses an xz ${check ? 'filter' : 'check'} that Winnower does not read`;
      throw new InputError(`${file} ${cause}. Unpack it first, with \`xz -d\`.`, { file });
    }

    const before = this.decoded;
    for await (const bytes of decoder.lzma2(lzma2Dictionary(header[filter + 2]))) {
      check.update(bytes);
      yield { bytes, at: 0, skip: this.decoded, reached: decoder.at };
      this.decoded += bytes.length;
    }
    const [packed, digest] = [decoder.at - start, check.digest()];
    const cause = 'the xz block that ends here fails its check, and what was read from it may be wrong.';
    await this.expect(cause, paddingAfter(packed), digest);
    return [packed + digest.length, this.decoded - before];
  }

  private async expect(otherwise: string, ...parts: Buffer[]): Promise<void> {
    const [at, expected] = [this.decoder.at, Buffer.concat(parts)];
    if (!expected.equals(await this.decoder.take(expected.length))) throw new Fault(at, otherwise);
  }
}

export const xz: Codec = {
  name: 'xz',
  expansion: 10,
  cuttable: false,
  decode: (file: FileInfo, _start, end) => untilFault(new XzReader(new Source(file, 0, end)).streams()),
};
