import { readRange } from '../../storage/storage.ts';
import type { FileInfo } from '../../storage/store.ts';
import type { Codec, Decoded } from '../codec.ts';
import { cutShort, type Damage } from '../damage.ts';
import { PROBE_BYTES, Source } from '../source.ts';
import { FrameDecoder, FrameFault, isZstd, MAGIC, unzstd } from './frames.ts';

/** A frame of no more than this, packed and unpacked, is checked before any of it is handed on. */
const SMALL_FRAME_BYTES = 2 << 20;
/** A WARC file may start with a skippable frame of this number, which holds the dictionary of all others. */
const DICTIONARY_FRAME = 0x184d2a5d;
const DICTIONARY_MAGIC = '37a430ec';
/** Four times what the WARC specification asks a reader to take. */
const MAX_DICTIONARY_BYTES = 32 << 20;

/** Undefined for a damaged one too, so that each frame tells of its lack. */
async function dictionaryOf(file: FileInfo): Promise<Buffer | undefined> {
  const head = await readRange({ ...file, start: 0, end: Math.min(file.size, 8) });
  if (head.length < 8 || head.readUInt32LE() !== DICTIONARY_FRAME) return undefined;
  const end = Math.min(file.size, 8 + Math.min(head.readUInt32LE(4), MAX_DICTIONARY_BYTES));
  const stored = await readRange({ ...file, start: 8, end });
  try {
    const dictionary = isZstd(stored) ? unzstd(stored, MAX_DICTIONARY_BYTES) : stored;
    return dictionary.toString('hex', 0, 4) === DICTIONARY_MAGIC ? dictionary : undefined;
  } catch {
    return undefined;
  }
}

/** Returns the frame's end, or its damage. While a frame is small, the source can still go back to its start. */
async function* readFrame(
  source: Source,
  decoder: FrameDecoder,
  at: number,
): AsyncGenerator<Decoded, number | Damage> {
  const held: Uint8Array[] = [];
  let [reached, made, skip] = [at, 0, 0];
  const isSmall = (): boolean => Math.max(made, reached - at) <= SMALL_FRAME_BYTES;
  function* handOn(): Generator<Decoded> {
    for (const bytes of held.splice(0)) {
      yield { bytes, at, skip, reached };
      skip += bytes.length;
    }
  }
  try {
    const steps = decoder.frame();
    for (let step = steps.next(); !step.done; ) {
      const { value } = step;
      if (typeof value === 'number') {
        const anchor = isSmall() ? at : reached;
        const bytes = (await source.read(anchor, reached + value - anchor)).subarray(reached - anchor);
        if (bytes.length < value) {
          yield* handOn();
          return cutShort(at, 'the Zstandard frame that starts here');
        }
        reached += value;
        step = steps.next(bytes);
      } else {
        made += value.length;
        held.push(isSmall() ? value.slice() : value);
        if (!isSmall()) yield* handOn();
        step = steps.next();
      }
    }
  } catch (error) {
    if (!(error instanceof FrameFault)) throw error;
    const doubt = skip > 0 ? ', and what was read from it may be wrong' : '';
    return { at, cause: `the Zstandard frame that starts here ${error.message}${doubt}.`, loses: 'block' };
  }
  yield* handOn();
  return reached;
}

/** The end of a frame, if it is small and sound. */
async function endOfSmallFrame(
  file: FileInfo,
  decoder: FrameDecoder,
  at: number,
): Promise<number | 'large' | Damage> {
  const source = new Source(file, at, at + PROBE_BYTES);
  try {
    const reading = readFrame(source, decoder, at);
    for (;;) {
      const { done, value } = await reading.next();
      if (done) return value;
      if ('bytes' in value && value.skip + value.bytes.length > SMALL_FRAME_BYTES) return 'large';
    }
  } finally {
    await source.close();
  }
}

/** The first frame that starts in a range. One that lies inside a record, as a coded page, is told by what follows. */
async function seekFrame(file: FileInfo, decoder: FrameDecoder, start: number, end: number): Promise<number> {
  const source = new Source(file, start, end);
  try {
    for (let from = start; from < end; ) {
      const bytes = (await source.atLeast(from, MAGIC.length)).subarray(0, end - from + MAGIC.length - 1);
      const found = bytes.indexOf(MAGIC);
      const at = from + found;
      from = found < 0 ? from + Math.max(1, bytes.length - MAGIC.length + 1) : at + 1;
      if (found < 0) continue;
      const after = await endOfSmallFrame(file, decoder, at);
      if (after === 'large' || after === file.size) return at;
      if (typeof after !== 'number') continue;
      if (isZstd(await readRange({ ...file, start: after, end: Math.min(file.size, after + 4) }))) return at;
    }
    return file.size;
  } finally {
    await source.close();
  }
}

async function* decode(file: FileInfo, start: number, end: number, seek: boolean): AsyncGenerator<Decoded> {
  const decoder = new FrameDecoder(await dictionaryOf(file));
  let at = seek ? await seekFrame(file, decoder, start, end) : start;
  const source = new Source(file, at, end);
  try {
    while (at < file.size) {
      const next = yield* readFrame(source, decoder, at);
      if (typeof next !== 'number') return yield next;
      at = await source.pastPadding(next);
    }
  } finally {
    await source.close();
  }
}

export const zstd: Codec = { name: 'zstd', expansion: 8, cuttable: false, decode };
export const zstdFrames: Codec = { name: 'zstd frames', expansion: 8, cuttable: true, decode };

/** Whether a file is worth cutting: its first frame is small or skippable, and not its only one, or damaged. */
export async function hasManyFrames(file: FileInfo): Promise<boolean> {
  const end = await endOfSmallFrame(file, new FrameDecoder(), 0);
  return typeof end === 'number' ? end < file.size : end !== 'large' && end.loses === 'block';
}
