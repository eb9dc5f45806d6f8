import { collect } from '../base/concurrency.ts';
import { RunError, UsageError } from '../base/errors.ts';
import { deleted } from './faults.ts';
import { fileStore } from './files.ts';
import { isUrl, isWeb } from './locations.ts';
import { readMember } from './members.ts';
import { pour } from './sinks.ts';
import type { ByteRange, FileInfo, Sink, Store } from './store.ts';

async function storeFor(location: string): Promise<Store> {
  if (!isUrl(location)) return fileStore;
  // The SDK takes longer to load than a small local run takes in all.
  if (location.startsWith('s3://')) return (await import('./s3.ts')).s3Store;
  if (isWeb(location)) return (await import('./http.ts')).httpStore;
  throw new UsageError(`${location} is not a path, nor an s3://, http:// or https:// URL.`);
}

/** The store for any location. */
export const storage: Store = {
  stat: async (location) => (await storeFor(location)).stat(location),
  async *list(folder, wanted) {
    yield* (await storeFor(folder)).list(folder, wanted);
  },
  entries: async (folder, prefix, wanted) => (await storeFor(folder)).entries(folder, prefix, wanted),
  async *read(range) {
    if (range.member && !range.copy) return yield* readMember(range, range.member, storage.read);
    const source = range.copy ? { ...range, location: range.copy, version: undefined } : range;
    yield* (await storeFor(source.location)).read(source);
  },
  load: async (location) => (await storeFor(location)).load(location),
  create: async (location) => (await storeFor(location)).create(location),
  createOnce: async (location, contents) => (await storeFor(location)).createOnce(location, contents),
  async move(moves) {
    if (moves.length > 0) await (await storeFor(moves[0].to)).move(moves);
  },
  async remove(locations) {
    if (locations.length > 0) await (await storeFor(locations[0])).remove(locations);
  },
  removeFolder: async (folder) => (await storeFor(folder)).removeFolder(folder),
};

export async function readRange(range: ByteRange): Promise<Buffer> {
  const chunks = await collect(storage.read(range));
  return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
}

/** Writes a whole file into a sink and closes it. */
export async function fill(sink: Sink, contents: Uint8Array | string): Promise<void> {
  await pour([contents], sink);
}

export async function save(location: string, contents: Uint8Array | string): Promise<void> {
  await fill(await storage.create(location), contents);
}

/** Adds a whole file to one that is being written. */
export async function append(sink: Sink, file: FileInfo): Promise<void> {
  if (sink.copy && file.location.startsWith('s3://')) return sink.copy(file);
  for await (const chunk of storage.read({ ...file, start: 0, end: file.size })) await sink.write(chunk);
}

export async function copyFile(file: FileInfo, location: string): Promise<void> {
  await pour(storage.read({ ...file, start: 0, end: file.size }), await storage.create(location));
}

export async function saveJson(location: string, value: unknown): Promise<void> {
  await save(location, JSON.stringify(value));
}

/** For files that Winnower wrote itself, whose shape needs no check. */
export async function loadJson<Value>(location: string): Promise<Value | undefined> {
  const bytes = await storage.load(location);
  try {
    return bytes && JSON.parse(bytes.toString());
  } catch {
    throw new RunError(`${location} is damaged. Start the run again in a new folder.`);
  }
}

/** A file that an earlier step of the run wrote. */
export async function loadShard(location: string): Promise<Buffer> {
  const bytes = await storage.load(location);
  if (!bytes) throw deleted(location);
  return bytes;
}

/** Likewise, of JSON. */
export async function loadJsonShard<Value>(location: string): Promise<Value> {
  const value = await loadJson<Value>(location);
  if (value === undefined) throw deleted(location);
  return value;
}

export const { removeFolder } = storage;
