import type { FileInfo } from '../../storage/store.ts';
import type { Codec, CrcShare, Decoded } from '../codec.ts';
import { cutShort, type Damage } from '../damage.ts';
import { Source } from '../source.ts';
import { type Block, BlockDecoder, type BlockFault, MARK_BITS, wordAt } from './block.ts';
import { addCrcShare, wrongStreamCrc } from './stream-crc.ts';

// The marks are the digits of pi and of its root, here as two overlapping words each.
const BLOCK_MARK = [0x31415926, 0x59265359];
const END_MARK = [0x17724538, 0x45385090];
const HEADER = /^BZh[1-9]/;
const HEADER_BYTES = 4;
const ROWS_PER_LEVEL = 100_000;
/** A mark and a CRC, from any bit of their first byte. */
const MARK_AND_CRC_BYTES = 11;

/** For each value that a block mark's second byte can have, the bit of its first at which it then starts. */
const SHIFT_BY_SECOND_BYTE = new Int8Array(256).fill(-1);
for (let shift = 0; shift < 8; shift++) SHIFT_BY_SECOND_BYTE[(BLOCK_MARK[0] >> (16 + shift)) & 0xff] = shift;

const hasMark = (bytes: Uint8Array, bit: number, [first, second]: number[]): boolean =>
  wordAt(bytes, bit) === first && wordAt(bytes, bit + 16) === second;

/** Told by the header or by the first mark, so that damage to either is reported as damage. */
export function isBzip2(head: Buffer): boolean {
  const marked = [BLOCK_MARK, END_MARK].some((mark) => hasMark(head, 8 * HEADER_BYTES, mark));
  return marked || head.toString('latin1', 0, 3) === 'BZh';
}

function damageOf(at: number, fault: BlockFault): Damage {
  if (fault === 'cut short') return cutShort(at, 'the bzip2 block that starts here');
  const what = {
    malformed: 'is damaged',
    randomised: 'is damaged, or in the obsolete randomised form',
    'wrong CRC': 'fails its CRC',
  }[fault];
  return { at, cause: `the bzip2 block that starts here ${what}.`, loses: 'block' };
}

/** The first block that starts in a range of bytes. A mark counts only if its block decodes to its CRC. */
async function seekBlock(
  source: Source,
  decoder: BlockDecoder,
  start: number,
  end: number,
): Promise<{ bit: number; block: Block } | undefined> {
  for (let at = start; at < end; ) {
    const bytes = await source.atLeast(at, MARK_AND_CRC_BYTES);
    const count = Math.min(end - at, bytes.length - MARK_AND_CRC_BYTES + 1);
    if (count <= 0) break;
    for (let i = 0; i < count; i++) {
      const shift = SHIFT_BY_SECOND_BYTE[bytes[i + 1]];
      if (shift < 0 || !hasMark(bytes, 8 * i + shift, BLOCK_MARK)) continue;
      const bit = 8 * (at + i) + shift;
      const block = await decoder.decode(bit);
      if (typeof block !== 'string') return { bit, block };
    }
    at += count;
  }
  return undefined;
}

/** A stream whose header was seen, so that it can be checked here. */
interface Stream {
  at: number;
  maxRows: number;
  crc: number;
}

/** The stream that starts at a byte, or nothing where the file ends. */
async function openStream(source: Source, at: number): Promise<Stream | Damage | undefined> {
  const header = (await source.read(at, HEADER_BYTES)).toString('latin1');
  if (HEADER.test(header)) return { at, maxRows: Number(header[3]) * ROWS_PER_LEVEL, crc: 0 };
  if ((await source.pastPadding(at)) === source.file.size) return undefined;
  if ('BZh'.startsWith(header)) return cutShort(at, 'the header of a bzip2 stream');
  return { at, cause: 'no bzip2 stream starts here.', loses: 'block' };
}

/** Blocks and streams from a block's mark on, or from the start of the file. */
async function* follow(
  source: Source,
  decoder: BlockDecoder,
  firstBit: number,
  firstBlock?: Block,
): AsyncGenerator<Decoded> {
  let stream: Stream | undefined;
  let found = firstBlock;
  for (let bit = firstBit, atHeader = bit === 0; ; found = undefined) {
    if (atHeader) {
      const opened = await openStream(source, bit / 8);
      if (opened && 'cause' in opened) yield opened;
      if (!opened || 'cause' in opened) return;
      stream = opened;
      bit += 8 * HEADER_BYTES;
    }
    const at = bit / 8;
    const bytes = await source.read(Math.floor(at), MARK_AND_CRC_BYTES);
    if (8 * bytes.length < (bit % 8) + MARK_BITS + 32) return yield cutShort(at, 'a bzip2 stream');

    let crcShare: CrcShare;
    if (hasMark(bytes, bit % 8, END_MARK)) {
      crcShare = { at, blocks: 0, crc: wordAt(bytes, (bit % 8) + MARK_BITS), ends: true };
      if (stream && stream.crc !== crcShare.crc) yield wrongStreamCrc(at);
      bit = 8 * Math.ceil((bit + MARK_BITS + 32) / 8);
    } else {
      const block = found ?? (hasMark(bytes, bit % 8, BLOCK_MARK) ? await decoder.decode(bit) : 'malformed');
      if (typeof block === 'string') return yield damageOf(at, block);
      if (stream && block.rows > stream.maxRows) {
        yield { at: stream.at, cause: 'this bzip2 header states too small a block size.', loses: 'nothing' };
      }
      yield { bytes: block.bytes, at, skip: 0 };
      crcShare = { at, blocks: 1, crc: block.crc, ends: false };
      bit = block.endBit;
    }
    if (stream) stream.crc = addCrcShare(stream.crc, crcShare);
    atHeader = crcShare.ends;
    yield crcShare;
  }
}

async function* decode(file: FileInfo, start: number, end: number, seek: boolean): AsyncGenerator<Decoded> {
  const source = new Source(file, Math.floor(start), end);
  const decoder = new BlockDecoder(source);
  try {
    const first = seek ? await seekBlock(source, decoder, start, end) : { bit: 8 * start, block: undefined };
    if (first && start < file.size) yield* follow(source, decoder, first.bit, first.block);
  } finally {
    decoder.close();
    await source.close();
  }
}

/** A block starts at any bit, so its position is a multiple of an eighth of a byte. */
export const bzip2: Codec = { name: 'bzip2', expansion: 20, cuttable: true, decode };
