import { createHash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { TransientError } from '../base/back-off.ts';
import { collect } from '../base/concurrency.ts';
import { UsageError } from '../base/errors.ts';
import { changed, deleted } from './faults.ts';
import { get } from './http-request.ts';
import { relay } from './relay.ts';
import { dropped, readResuming, retrying } from './retry.ts';
import type { ByteRange, FileInfo, Store } from './store.ts';

/** Pieces double, so that a look at a file's head is cheap and a long read makes few requests. */
const FIRST_PIECE_BYTES = 1 << 20;
const LARGEST_PIECE_BYTES = 16 << 20;

/** What the headers of an answer say. */
interface Heading {
  /** The offset of the body's first byte. */
  start: number;
  /** Of the whole file. NaN when it is not given. */
  size: number;
  /** The ETag or the modification time, if there is one. */
  mark: string;
}

function headingOf({ statusCode, headers }: IncomingMessage): Heading {
  const mark = headers.etag?.replace(/^W\//, '') ?? headers['last-modified'] ?? '';
  if (statusCode === 200) return { start: 0, size: Number(headers['content-length']), mark };
  const [, start, size] = /^bytes[ =](\d+|\*)[-\d]*\/(\d+|\*)$/i.exec(headers['content-range'] ?? '') ?? [];
  return { start: Number(start), size: Number(size), mark };
}

/** Asks for the first byte. HEAD would not show whether ranges work, and many servers and signed URLs refuse it. */
function stat(location: string): Promise<FileInfo | undefined> {
  return retrying(location, async () => {
    const response = await get(location, { range: '0-0' });
    if (!response) return undefined;
    const { size, mark } = headingOf(response);
    const ranged = response.statusCode === 206;
    // Reading the one byte frees the connection for the next request.
    if (response.headers['content-length'] === '1') response.resume();
    else response.destroy();
    // Only an empty file has no first byte.
    if (response.statusCode === 416) return { location, size: 0, version: `0 ${mark}` };
    if (Number.isNaN(size)) return measure(location);
    return { location, size, version: `${size} ${mark}`, ...(!ranged && { sequential: true }) };
  });
}

/** Reads a file through, because its server does not say how long it is. */
async function measure(location: string): Promise<FileInfo | undefined> {
  const response = await get(location);
  if (!response) return undefined;
  let size = 0;
  const hash = createHash('sha256');
  try {
    for await (const chunk of response) {
      size += chunk.length;
      hash.update(chunk);
    }
  } catch (error) {
    throw dropped(error as Error);
  }
  // The hash keeps a run from resuming on other bytes of the same length.
  const version = `${size} ${headingOf(response).mark || hash.digest('hex').slice(0, 20)}`;
  return { location, size, version, sequential: true };
}

/** A version is the size and the mark. An answer is held to whichever of them it gives. */
function isOf(version: string, { size, mark }: Heading): boolean {
  return (Number.isNaN(size) || version.startsWith(`${size} `)) && (!mark || version.endsWith(` ${mark}`));
}

function stream(range: ByteRange, signal?: AbortSignal): AsyncIterable<Buffer> {
  const { location, end, version } = range;
  return readResuming(
    range,
    async (start) => {
      const body = await get(location, { range: `${start}-${end - 1}`, signal });
      if (!body) throw deleted(location);
      const heading = headingOf(body);
      const same = body.statusCode !== 416 && (!version || isOf(version, heading));
      if (same && heading.start <= start) return { body, start: heading.start };
      body.destroy();
      throw same
        ? new TransientError('the server sends another range than was asked for')
        : changed(location);
    },
    signal,
  );
}

export async function fetchPiece(range: ByteRange, signal?: AbortSignal): Promise<Buffer[]> {
  return collect(stream(range, signal));
}

/**
 * Fetches the next piece while the caller works on this one. A piece is taken whole, so a reader holds no
 * connection while it is paused, and readers that wait for each other cannot use up a host's connections.
 */
async function* read(range: ByteRange): AsyncGenerator<Buffer> {
  if (range.sequential) return yield* stream(range);
  const abandoned = new AbortController();
  const fetchAt = (start: number): Promise<Buffer[]> | undefined => {
    if (start >= range.end) return undefined;
    const size = Math.min(LARGEST_PIECE_BYTES, FIRST_PIECE_BYTES + start - range.start);
    const piece = { ...range, start, end: Math.min(range.end, start + size) };
    const fetched = relay.fetchPiece?.(piece) ?? fetchPiece(piece, abandoned.signal);
    fetched.catch(() => {});
    return fetched;
  };
  let next = fetchAt(range.start);
  try {
    for (let at = range.start; next; ) {
      const chunks: Buffer[] = await next;
      at += chunks.reduce((size, chunk) => size + chunk.length, 0);
      next = fetchAt(at);
      yield* chunks;
    }
  } finally {
    if (next) abandoned.abort();
  }
}

async function load(location: string): Promise<Buffer | undefined> {
  const file = await stat(location);
  return file && Buffer.concat(await collect(read({ ...file, start: 0, end: file.size })));
}

function refuseListing(folder: string): never {
  throw new UsageError(`${folder} cannot be listed: a web server has no folders. Name each file.`);
}

function refuseWriting(location: string): never {
  throw new UsageError(`${location} cannot be written. Choose a folder or an s3:// prefix.`);
}

export const httpStore: Store = {
  stat,
  list: refuseListing,
  entries: refuseListing,
  read,
  load,
  create: refuseWriting,
  createOnce: refuseWriting,
  move: ([{ to }]) => refuseWriting(to),
  remove: ([location]) => refuseWriting(location),
  removeFolder: refuseWriting,
};
