import { randomUUID } from 'node:crypto';
import type { Stats } from 'node:fs';
import * as fs from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { mapRequests } from '../base/concurrency.ts';
import { InputError, RunError, UsageError } from '../base/errors.ts';
import { changed, deleted } from './faults.ts';
import { pour } from './sinks.ts';
import type { ByteRange, Entry, FileInfo, Move, NameTest, Sink, Store } from './store.ts';

// Small enough to be parsed while it is still in the processor's cache.
const CHUNK_BYTES = 1 << 20;

type SystemError = NodeJS.ErrnoException;

const isMissing = ({ code }: SystemError): boolean => code === 'ENOENT' || code === 'ENOTDIR';

/** "EIO: i/o error, read" as "i/o error". */
const causeOf = ({ message }: SystemError): string => /^\w+: ([^,]+)/.exec(message)?.[1] ?? message;

/** A handler for the failure of a read, to which a missing file is no failure. */
const reading =
  (location: string) =>
  (error: SystemError): undefined => {
    if (isMissing(error)) return undefined;
    const message = `${location} cannot be read: ${causeOf(error)}.`;
    if (!['EACCES', 'EPERM', 'ELOOP', 'ENAMETOOLONG'].includes(error.code ?? '')) throw new RunError(message);
    throw new InputError(`${message} Check the path and its permissions.`, { file: location });
  };

const writing =
  (location: string) =>
  (error: SystemError): never => {
    const { code = '', syscall, path = location } = error;
    if (code === 'ENOSPC' || code === 'EDQUOT') {
      throw new RunError(
        `The disk that holds ${location} is full. Free some space, and the same command resumes the run.`,
      );
    }
    if (code === 'ENOTDIR' || (code === 'EEXIST' && syscall === 'mkdir')) {
      throw new UsageError(`A file is in the way of the folder ${path}. Move it or choose another --out.`);
    }
    const message = `${location} cannot be written: ${causeOf(error)}.`;
    if (!['EACCES', 'EPERM', 'EROFS', 'EISDIR', 'ENAMETOOLONG'].includes(code)) throw new RunError(message);
    throw new UsageError(`${message} Choose another --out.`);
  };

const versionOf = (stats: Stats): string => `${stats.mtimeMs}-${stats.size}`;

function describe(location: string, stats: Stats): FileInfo | undefined {
  if (stats.isDirectory()) return undefined;
  if (stats.isFile()) return { location, size: stats.size, version: versionOf(stats) };
  throw new UsageError(
    `${location} is a pipe or a device, and Winnower reads a file in several places at once. Name a file, or pipe it in and name "-".`,
  );
}

async function stat(location: string): Promise<FileInfo | undefined> {
  const stats = await fs.stat(location).catch(reading(location));
  return stats && describe(location, stats);
}

async function entries(folder: string, prefix: string, wanted: NameTest): Promise<Entry[]> {
  const all = (await fs.readdir(folder, { withFileTypes: true }).catch(reading(folder))) ?? [];
  const found = await mapRequests(
    all.filter(({ name }) => name.startsWith(prefix) && wanted(name)),
    async (entry): Promise<Entry[]> => {
      const location = join(folder, entry.name);
      const stats = await fs.stat(location).catch(reading(location));
      if (stats) return [{ name: entry.name, file: describe(location, stats) }];
      if (!entry.isSymbolicLink()) return [];
      throw new InputError(`${location} is a link to nothing. Mend it or remove it.`, { file: location });
    },
  );
  return found.flat();
}

/** Follows links, other than to a folder that it has been in. */
async function* list(
  folder: string,
  wanted: NameTest = () => true,
  seen = new Set<string>(),
): AsyncGenerator<FileInfo> {
  const real = await fs.realpath(folder).catch(reading(folder));
  if (!real || seen.has(real)) return;
  seen.add(real);
  for (const { name, file } of await entries(folder, '', wanted)) {
    if (file) yield file;
    else yield* list(join(folder, name), wanted, seen);
  }
}

async function* read({ location, start, end, version, recycle }: ByteRange): AsyncGenerator<Buffer> {
  const file = await fs.open(location).catch(reading(location));
  if (!file) throw deleted(location);
  // One is with the reader while the other is filled. Fresh ones cost a full collection every 64 MB.
  const rooms: Buffer[] = [];
  const readAt = async (offset: number): Promise<Buffer> => {
    const wanted = Math.min(CHUNK_BYTES, end - offset);
    const chunk = rooms.length === 2 ? (rooms.shift() as Buffer) : Buffer.allocUnsafeSlow(wanted);
    if (recycle) rooms.push(chunk);
    const size = (await file.read(chunk, 0, wanted, offset).catch(reading(location)))?.bytesRead;
    if (!size || (version && version !== versionOf(await file.stat()))) throw changed(location);
    return chunk.subarray(0, size);
  };
  let next = start < end ? readAt(start) : undefined;
  try {
    for (let offset = start; next; ) {
      const chunk: Buffer = await next;
      offset += chunk.length;
      next = offset < end ? readAt(offset) : undefined;
      next?.catch(() => {});
      yield chunk;
    }
  } finally {
    await next?.catch(() => {});
    await file.close();
  }
}

/**
 * The dot keeps a half-written part out of sight of whatever reads the folder as a table. The name is fixed, so
 * that what a killed run leaves goes when the file is written again or removed.
 */
const draftOf = (location: string): string => join(dirname(location), `.${basename(location)}.draft`);

/** Another thread may remove the folder while it is still empty, hence more than one try. */
async function openDraft(draft: string, triesLeft = 5): Promise<fs.FileHandle> {
  return fs.open(draft, 'wx').catch(async (error: SystemError) => {
    if (triesLeft === 0 || !(error.code === 'EEXIST' || isMissing(error))) throw error;
    await (error.code === 'EEXIST' ? fs.unlink(draft) : fs.mkdir(dirname(draft), { recursive: true }));
    return openDraft(draft, triesLeft - 1);
  });
}

async function create(location: string): Promise<Sink> {
  const draft = draftOf(location);
  const failed = writing(location);
  const file = await openDraft(draft).catch(failed);
  let open = true;
  return {
    location,
    write: (bytes) => file.writeFile(bytes).catch(failed),
    async close() {
      await file.close().catch(failed);
      await fs.rename(draft, location).catch(failed);
      open = false;
    },
    async abort() {
      if (!open) return;
      open = false;
      await Promise.allSettled([file.close(), fs.unlink(draft)]);
    },
  };
}

/** A link is made whole or not at all and never over a file, which holds for neither a write nor a rename. */
async function createOnce(location: string, contents: Uint8Array | string): Promise<boolean> {
  const draft = draftOf(`${location}.${randomUUID()}`);
  try {
    const file = await openDraft(draft);
    await file
      .writeFile(contents)
      .then(() => file.sync())
      .finally(() => file.close());
    await fs.link(draft, location);
    return true;
  } catch (error) {
    const { code, syscall } = error as SystemError;
    return code === 'EEXIST' && syscall === 'link' ? false : writing(location)(error as SystemError);
  } finally {
    await fs.unlink(draft).catch(() => {});
  }
}

async function move(moves: Move[]): Promise<void> {
  for (const folder of new Set(moves.map(({ to }) => dirname(to)))) {
    await fs.mkdir(folder, { recursive: true }).catch(writing(folder));
  }
  await mapRequests(moves, ({ file, to }) =>
    fs.rename(file.location, to).catch(async (error: SystemError) => {
      // A table's folder may be a link to another disk.
      if (error.code !== 'EXDEV') writing(to)(error);
      await pour(read({ ...file, start: 0, end: file.size }), await create(to));
      await remove([file.location]);
    }),
  );
}

/** Waits until local files would outlast a power cut. */
export async function flush(locations: string[]): Promise<void> {
  await mapRequests(locations, async (location) => {
    const file = await fs.open(location, 'r+').catch(writing(location));
    await file
      .datasync()
      .catch(writing(location))
      .finally(() => file.close());
  });
}

async function remove(locations: string[]): Promise<void> {
  await mapRequests(locations.concat(locations.map(draftOf)), (location) =>
    fs.unlink(location).catch((error) => isMissing(error) || writing(location)(error)),
  );
  // S3 has no empty folders, and a run should leave the same on both. rmdir refuses any other.
  const folders = [...new Set(locations.map(dirname))].sort().reverse();
  for (const folder of folders) await fs.rmdir(folder).catch(() => {});
}

const load = (location: string): Promise<Buffer | undefined> =>
  fs.readFile(location).catch(reading(location));

const removeFolder = (folder: string): Promise<void> =>
  fs.rm(folder, { recursive: true, force: true }).catch(writing(folder));

export const fileStore: Store = {
  stat,
  list,
  entries,
  read,
  load,
  create,
  createOnce,
  move,
  remove,
  removeFolder,
};
