import { pipeline, Readable } from 'node:stream';
import { createInflateRaw } from 'node:zlib';
import { InputError } from '../base/errors.ts';
import type { ByteRange, Member } from './store.ts';

/** A range of a file that lies inside a zip archive. A deflated one is read from its start. */
export async function* readMember(
  { location, start, end, version, sequential, recycle }: ByteRange,
  { archive, offset, deflatedSize }: Member,
  read: (range: ByteRange) => AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  const whole = { location: archive, version, sequential };
  if (deflatedSize === undefined)
    return yield* read({ ...whole, recycle, start: offset + start, end: offset + end });
  if (start === end) return;
  const packed = Readable.from(read({ ...whole, start: offset, end: offset + deflatedSize }));
  let at = 0;
  try {
    for await (const chunk of pipeline(packed, createInflateRaw({ chunkSize: 256 << 10 }), () => {})) {
      if (at + chunk.length > start) yield chunk.subarray(Math.max(0, start - at), end - at);
      at += chunk.length;
      if (at >= end) return;
    }
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code?.startsWith('Z_')) throw error;
  }
  throw new InputError(`${location} is damaged inside its archive. Fetch that again.`, { file: location });
}
