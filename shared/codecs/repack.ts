import { promisify } from 'node:util';
import { gzip, gzipSync } from 'node:zlib';
import { UsageError } from '../base/errors.ts';
import { hashString } from '../base/random.ts';
import { readRange, storage } from '../storage/storage.ts';
import type { FileInfo, Sink } from '../storage/store.ts';
import { ByteWindow, wholeFile } from './window.ts';

/** Large enough to pack as well as one stream does, and small enough to be checked before it is read. */
const MEMBER_BYTES = 1 << 20;
/** Node has four threads for such work. */
const MEMBERS_AT_ONCE = 4;
const LEVEL = 4;

const HEADER_BYTES = 10;
const HAS_COMMENT = 16;
const SIGNATURE = 'winnower repack 1 ';

const compress = promisify(gzip);

/** An empty member, whose comment says that Winnower wrote the file and from which version of which input. */
function labelFor({ location, size, version }: FileInfo): Buffer {
  const empty = gzipSync('');
  empty[3] |= HAS_COMMENT;
  const comment = `${SIGNATURE}${size} ${hashString(location)} ${hashString(version)}\0`;
  return Buffer.concat([empty.subarray(0, HEADER_BYTES), Buffer.from(comment), empty.subarray(HEADER_BYTES)]);
}

/** Whether `target` already holds this version of the input. Throws if it is not Winnower's to replace. */
export async function isRepacked(input: FileInfo, target: string): Promise<boolean> {
  const found = await storage.stat(target);
  if (!found) return false;
  const label = labelFor(input);
  const start = await readRange({ ...found, start: 0, end: Math.min(found.size, label.length) });
  if (start.indexOf(SIGNATURE) === HEADER_BYTES) return start.equals(label);
  throw new UsageError(
    `${target} is in the way, and Winnower did not write it. Move it or choose another --out.`,
  );
}

async function writeMembers(window: ByteWindow, sink: Sink): Promise<void> {
  const packing: Promise<Buffer>[] = [];
  for (let used = 0; !window.ended; ) {
    await window.more(used);
    const { bytes, ended } = window;
    for (used = 0; bytes.length - used >= (ended ? 1 : MEMBER_BYTES); ) {
      const member = Buffer.from(bytes.subarray(used, used + MEMBER_BYTES));
      used += member.length;
      packing.push(compress(member, { level: LEVEL, chunkSize: MEMBER_BYTES }));
      for (const packed of packing.splice(0, packing.length - MEMBERS_AT_ONCE))
        await sink.write(await packed);
    }
  }
  for (const packed of packing) await sink.write(await packed);
}

/** Writes the decoded bytes of a file as gzip members, at any of which it can be cut. */
export async function repack(
  input: FileInfo,
  target: string,
  onProgress?: (fileBytes: number) => void,
): Promise<void> {
  const window = new ByteWindow(await wholeFile(input), onProgress);
  const sink = await storage.create(target);
  try {
    await sink.write(labelFor(input));
    await writeMembers(window, sink);
    await sink.close();
  } finally {
    await Promise.allSettled([window.close(), sink.abort()]);
  }
}
