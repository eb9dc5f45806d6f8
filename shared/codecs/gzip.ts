import { createInflateRaw, inflateRawSync, type Zlib } from 'node:zlib';
import { formatCount } from '../base/wording.ts';
import type { FileInfo } from '../storage/store.ts';
import type { Codec, Decoded } from './codec.ts';
import { crc32 } from './crc32.ts';
import { cutShort, type Damage } from './damage.ts';
import { PROBE_BYTES, Source } from './source.ts';

const MAGIC = Buffer.of(0x1f, 0x8b, 8);
const FLAGS = { headerCrc: 2, extra: 4, name: 8, comment: 16, reserved: 0xe0 };
const FIXED_HEADER_BYTES = 10;
const TRAILER_BYTES = 8;

/** A member that decodes to no more than this is checked before any of it is handed on. */
const SMALL_MEMBER_BYTES = 2 << 20;
/** Deflate expands at most 1,032 times, so a slice of a large member decodes to at most 68 MB. */
const SLICE_BYTES = 64 << 10;

/** A small member has its `bytes` and `end`. A large or unfinished one is left to be streamed from `body`. */
type Member = { bytes: Buffer; end: number } | { body: number };

export const isGzip = (head: Buffer): boolean => head[0] === MAGIC[0] && head[1] === MAGIC[1];

const endsInside = (at: number): Damage => cutShort(at, 'the gzip member that starts here');

function damaged(at: number, what: string): Damage {
  return { at, cause: `the gzip member that starts here ${what}.`, loses: 'block' };
}

/** Beyond the end of `bytes` if the header is longer than they are. */
function headerLength(bytes: Buffer): number {
  const flags = bytes[3];
  let length = FIXED_HEADER_BYTES;
  if (flags & FLAGS.extra) length += 2 + (bytes[length] | (bytes[length + 1] << 8));
  for (const text of [FLAGS.name, FLAGS.comment]) {
    if (flags & text) length = bytes.indexOf(0, length) + 1 || bytes.length + 1;
  }
  return flags & FLAGS.headerCrc ? length + 2 : length;
}

function isSoundHeader(header: Buffer): boolean {
  if (header[2] !== MAGIC[2] || header[3] & FLAGS.reserved) return false;
  const stored = header.readUInt16LE(header.length - 2);
  return !(header[3] & FLAGS.headerCrc) || stored === (crc32(header.subarray(0, -2)) & 0xffff);
}

const matchesTrailer = (trailer: Buffer, crc: number, length: number): boolean =>
  trailer.readUInt32LE(0) === crc && trailer.readUInt32LE(4) === length >>> 0;

function inflateSmall(input: Buffer): { buffer: Buffer; engine: Zlib } | 'unfinished' | 'large' | 'damaged' {
  try {
    // With `info`, the result also says how much input was used. Node's types do not know that.
    return inflateRawSync(input, { info: true, maxOutputLength: SMALL_MEMBER_BYTES }) as never;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === 'Z_BUF_ERROR' ? 'unfinished' : code === 'ERR_BUFFER_TOO_LARGE' ? 'large' : 'damaged';
  }
}

/** A member does not state its size, so one that is longer than `expected` is inflated again with more input. */
async function openMember(
  source: Source,
  at: number,
  expected = FIXED_HEADER_BYTES,
): Promise<Member | Damage> {
  for (let wanted = expected; ; ) {
    const bytes = await source.atLeast(at, wanted);
    if (!isGzip(bytes)) return { at, cause: 'no gzip member starts here.', loses: 'block' };
    const isAll = at + bytes.length === source.file.size;
    const isPlenty = bytes.length > 2 * SMALL_MEMBER_BYTES;
    wanted = 4 * bytes.length + SLICE_BYTES;

    const header = headerLength(bytes);
    if (header > bytes.length && !isPlenty) {
      if (isAll) return endsInside(at);
      continue;
    }
    if (header > bytes.length || !isSoundHeader(bytes.subarray(0, header))) {
      return damaged(at, 'has a damaged header');
    }
    const inflated = inflateSmall(bytes.subarray(header));
    if (inflated === 'damaged') return damaged(at, 'is damaged');
    if (typeof inflated !== 'string') {
      const { buffer, engine } = inflated;
      const trailer = bytes.subarray(header + engine.bytesWritten);
      if (trailer.length >= TRAILER_BYTES) {
        if (!matchesTrailer(trailer, crc32(buffer), buffer.length)) return damaged(at, 'fails its CRC');
        return { bytes: buffer, end: at + header + engine.bytesWritten + TRAILER_BYTES };
      }
    }
    if (inflated === 'large' || isAll || isPlenty) return { body: at + header };
  }
}

/** Returns the member's end, or nothing after damage. Each slice inflates while the one before is read. */
async function* streamMember(
  source: Source,
  at: number,
  body: number,
): AsyncGenerator<Decoded, number | undefined> {
  const inflater = createInflateRaw({ chunkSize: 256 << 10 });
  const inflated: Buffer[] = [];
  let settle: (sound: boolean) => void;
  inflater.on('data', (bytes: Buffer) => inflated.push(bytes)).on('error', () => settle(false));
  const write = (slice: Buffer): Promise<boolean> =>
    new Promise((resolve) => {
      settle = resolve;
      inflater.write(slice, (error) => setImmediate(resolve, !error));
    });

  try {
    let [fed, skip, crc, sound] = [body, 0, 0, true];
    for (let going = true; going; ) {
      const ready = inflated.splice(0);
      going = sound && body + inflater.bytesWritten === fed && fed < source.file.size;
      const slice = going ? await source.read(fed, SLICE_BYTES) : undefined;
      const written = slice && write(slice);
      for (const bytes of ready) {
        yield { bytes, at, skip, reached: fed };
        crc = crc32(bytes, crc);
        skip += bytes.length;
      }
      fed += slice?.length ?? 0;
      sound = (await written) ?? sound;
    }
    const end = body + inflater.bytesWritten;
    const trailer = await source.read(end, TRAILER_BYTES);
    if (sound && trailer.length === TRAILER_BYTES && matchesTrailer(trailer, crc, skip))
      return end + TRAILER_BYTES;
    const what = sound ? 'fails its CRC' : `is damaged before byte ${formatCount(fed)}`;
    yield sound && trailer.length < TRAILER_BYTES
      ? endsInside(at)
      : damaged(at, `${what}, and what was read from it may be wrong`);
    return undefined;
  } finally {
    inflater.destroy();
  }
}

/**
 * The first member that starts in a range of bytes. A WARC record may hold a gzip-coded page that deflate left
 * as it was, and such a member is told by what follows it.
 */
async function seekMember(source: Source, start: number, end: number): Promise<[number, Member] | undefined> {
  for (let from = start; from < end; ) {
    const bytes = (await source.atLeast(from, MAGIC.length)).subarray(0, end - from + MAGIC.length - 1);
    const found = bytes.indexOf(MAGIC);
    const at = from + found;
    from = found < 0 ? from + Math.max(1, bytes.length - MAGIC.length + 1) : at + 1;
    if (found < 0) continue;
    const member = await openMember(source, at);
    if ('body' in member) return [at, member];
    if ('cause' in member) continue;
    const after = (await source.atLeast(at, member.end - at + MAGIC.length)).subarray(member.end - at);
    if (isGzip(after) || !after[0]) return [at, member];
  }
  return undefined;
}

async function* decode(file: FileInfo, start: number, end: number, seek: boolean): AsyncGenerator<Decoded> {
  const source = new Source(file, start, end);
  try {
    let [at, found] = seek ? ((await seekMember(source, start, end)) ?? [file.size]) : [start];
    for (let expected: number | undefined; at < file.size; found = undefined) {
      const member = found ?? (await openMember(source, at, expected));
      if ('cause' in member) return yield member;
      if ('bytes' in member) yield { bytes: member.bytes, at, skip: 0 };
      if ('end' in member) expected = 2 * (member.end - at);
      const next = 'end' in member ? member.end : yield* streamMember(source, at, member.body);
      at = next === undefined ? file.size : await source.pastPadding(next);
    }
  } finally {
    await source.close();
  }
}

export const gzip: Codec = { name: 'gzip', expansion: 8, cuttable: false, decode };
export const gzipMembers: Codec = { name: 'gzip members', expansion: 8, cuttable: true, decode };

/** Whether a gzip file is worth cutting: its first member is small and not its only one, or damaged. */
export async function hasManyMembers(file: FileInfo): Promise<boolean> {
  const source = new Source(file, 0, PROBE_BYTES);
  try {
    const member = await openMember(source, 0);
    return 'end' in member ? member.end < file.size : 'loses' in member && member.loses === 'block';
  } finally {
    await source.close();
  }
}
