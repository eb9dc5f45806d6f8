// A segment is a file of sorted records that never changes: blocks of records, and then an index of the blocks.
// The manifest has the index's checksum and the index has each block's, so no byte is used unchecked.
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { inBatches, mapAhead } from '../../../../shared/base/concurrency.ts';
import { groupOf } from '../../../../shared/base/sorted.ts';
import { crc32 } from '../../../../shared/codecs/crc32.ts';
import { ByteReader, ByteWriter } from '../../../../shared/formats/bytes.ts';
import { isUrl, locate } from '../../../../shared/storage/locations.ts';
import { readRange, save, storage } from '../../../../shared/storage/storage.ts';
import { filterOf, mayHold, positionOf } from './keys.ts';
import { checkSize, damaged, type Segment } from './manifest.ts';

export type KeyedBytes = [key: string, value: Uint8Array];

// A whole block is inflated for one record, so those are small. The others only have their checksum taken.
const DEFLATED_BLOCK_BYTES = 4 << 10;
const PLAIN_BLOCK_BYTES = 16 << 10;
/** For each block: its first position, the byte at which it ends, and its checksum. */
const INDEX_BYTES_PER_BLOCK = 12;

// Blocks that lie closer than this are read in one request, since the bytes between cost less than another.
// A disk gives a megabyte at once, and more would have to be copied together.
const ON_DISK = { gap: 64 << 10, largest: 1 << 20 };
const ON_S3 = { gap: 512 << 10, largest: 4 << 20 };
const READS_AT_ONCE = 8;

/** So that a merge can tell where the keys of one very long page crowd. */
const MOST_RECORDS = 50_000;

interface Placed {
  position: number;
  key: string;
  value: Uint8Array;
}

/** The keys must differ. The same records give the same bytes, in whatever order. */
export async function writeSegments(
  ledger: string,
  stem: string,
  records: KeyedBytes[],
  isDeflated: boolean,
): Promise<Segment[]> {
  const sorted = records
    .map(([key, value]) => ({ position: positionOf(key), key, value }))
    .sort((a, b) => a.position - b.position || (a.key < b.key ? -1 : 1));
  const segments: Segment[] = [];
  for (const own of inBatches(sorted, MOST_RECORDS))
    segments.push(await writeSegment(ledger, `${stem}-${segments.length}`, own, isDeflated));
  return segments;
}

async function writeSegment(
  ledger: string,
  path: string,
  sorted: Placed[],
  isDeflated: boolean,
): Promise<Segment> {
  const blockBytes = isDeflated ? DEFLATED_BLOCK_BYTES : PLAIN_BLOCK_BYTES;
  const [file, block] = [new ByteWriter(1 << 16), new ByteWriter(2 * blockBytes)];
  const entries: number[] = [];
  let recordBytes = 0;
  for (const [i, { position, key, value }] of sorted.entries()) {
    if (block.length === 0) entries.push(position);
    block.string(key);
    block.varint(value.length);
    block.raw(value);
    // Keys of one position share a block, so that a position names one block.
    const next = sorted.at(i + 1);
    if (next && (block.length + next.value.length <= blockBytes || next.position === position)) continue;
    const stored = isDeflated ? deflateRawSync(block.bytes, { level: 3, memLevel: 6 }) : block.bytes;
    file.raw(stored);
    entries.push(file.length, crc32(stored));
    recordBytes += block.length;
    block.length = 0;
  }
  const indexAt = file.length;
  file.raw(new Uint8Array(Uint32Array.from(entries).buffer));
  file.raw(filterOf(sorted.map(({ position }) => position)));
  // `createOnce` waits for the disk, so that after a power cut no manifest names a file that was still in memory.
  const location = locate(ledger, path);
  if (!(await storage.createOnce(location, file.bytes))) await save(location, file.bytes);
  return {
    path,
    bytes: file.length,
    records: sorted.length,
    recordBytes,
    isDeflated,
    blocks: entries.length / 3,
    indexAt,
    indexChecksum: crc32(file.bytes.subarray(indexAt)),
    first: sorted[0].position,
    last: sorted[sorted.length - 1].position,
  };
}

async function readBytes(ledger: string, segment: Segment, start: number, end: number): Promise<Buffer> {
  try {
    return await readRange({ location: locate(ledger, segment.path), start, end });
  } catch (error) {
    await checkSize(ledger, segment);
    throw error;
  }
}

/** A segment with its index in memory. */
export class OpenSegment {
  private readonly firsts: Uint32Array;
  /** Where each block starts, and where the last one ends. */
  private readonly bounds: Uint32Array;
  private readonly checksums: Uint32Array;
  private readonly filter: Uint8Array;

  private constructor(
    private readonly ledger: string,
    private readonly segment: Segment,
    index: Buffer,
  ) {
    const { blocks } = segment;
    this.firsts = new Uint32Array(blocks);
    this.bounds = new Uint32Array(blocks + 1);
    this.checksums = new Uint32Array(blocks);
    for (let block = 0, at = 0; block < blocks; block++, at += INDEX_BYTES_PER_BLOCK) {
      this.firsts[block] = index.readUInt32LE(at);
      this.bounds[block + 1] = index.readUInt32LE(at + 4);
      this.checksums[block] = index.readUInt32LE(at + 8);
    }
    this.filter = Buffer.from(index.subarray(blocks * INDEX_BYTES_PER_BLOCK));
  }

  static async open(ledger: string, segment: Segment): Promise<OpenSegment> {
    const index = await readBytes(ledger, segment, segment.indexAt, segment.bytes);
    if (crc32(index) !== segment.indexChecksum) throw damaged(locate(ledger, segment.path));
    return new OpenSegment(ledger, segment, index);
  }

  /** The blocks that may hold some ascending positions. */
  blocksAt(positions: number[]): number[] {
    const held = positions.filter((position) => mayHold(this.filter, position));
    return [...new Set(held.map((position) => groupOf(this.firsts, position)))];
  }

  /** The blocks with the positions from `first` to `last`. */
  blocksBetween(first: number, last: number): number[] {
    const [from, to] = [groupOf(this.firsts, first), groupOf(this.firsts, last)];
    return Array.from({ length: to - from + 1 }, (_, i) => from + i);
  }

  /** Every record of some ascending blocks. A value is a view of much else, so copy it to keep it. */
  async read(blocks: number[], visit: (key: string, value: Buffer) => void): Promise<void> {
    const { ledger, segment, bounds } = this;
    const fetch = async (own: number[]): Promise<[number[], Buffer]> => [
      own,
      await readBytes(ledger, segment, bounds[own[0]], bounds[own[own.length - 1] + 1]),
    ];
    for await (const [own, bytes] of mapAhead(this.requestsFor(blocks), READS_AT_ONCE, fetch)) {
      const start = bounds[own[0]];
      for (const block of own) {
        const stored = bytes.subarray(bounds[block] - start, bounds[block + 1] - start);
        if (crc32(stored) !== this.checksums[block]) throw damaged(locate(ledger, segment.path));
        const records = new ByteReader(segment.isDeflated ? inflateRawSync(stored) : stored);
        while (!records.done) visit(records.string() ?? '', records.raw(records.varint()));
      }
    }
  }

  private requestsFor(blocks: number[]): number[][] {
    const { bounds } = this;
    const { gap, largest } = isUrl(this.ledger) ? ON_S3 : ON_DISK;
    const requests: number[][] = [];
    for (const block of blocks) {
      const open = requests.at(-1);
      const joins =
        open &&
        bounds[block] - bounds[open[open.length - 1] + 1] <= gap &&
        bounds[block + 1] - bounds[open[0]] <= largest;
      if (joins) open.push(block);
      else requests.push([block]);
    }
    return requests;
  }
}
