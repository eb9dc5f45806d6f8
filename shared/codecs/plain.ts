import { storage } from '../storage/storage.ts';
import type { FileInfo } from '../storage/store.ts';
import type { Chunk, Codec } from './codec.ts';

// Most records end soon after the partition does. The rest are reached by doubling.
const FIRST_OVERRUN_BYTES = 32 << 10;

/** Unless they are recycled, the chunks may be kept. */
export async function* readOnwards(
  file: FileInfo,
  start: number,
  end: number,
  recycle = false,
): AsyncGenerator<Chunk> {
  for (let at = start, overrun = FIRST_OVERRUN_BYTES; at < file.size; overrun *= 2) {
    const range = { ...file, recycle, start: at, end: Math.min(file.size, Math.max(at, end) + overrun) };
    for await (const bytes of storage.read(range)) {
      yield { bytes, at, skip: 0 };
      at += bytes.length;
    }
  }
}

/** The file's bytes as they lie. */
export const plain: Codec = {
  name: 'plain',
  expansion: 1,
  cuttable: true,
  decode: (file, start, end) => readOnwards(file, start, end, true),
};
