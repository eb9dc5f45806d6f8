// Worker threads have the main thread fetch from web servers for them. Its one pool of sockets then holds the
// cap per host for the whole process, and a thread that dies takes no share of that cap with it.
import type { MessagePort } from 'node:worker_threads';
import { type Failure, fromFailure, toFailure } from '../base/errors.ts';
import type { ByteRange } from './store.ts';

type FetchRequest = { id: number; range: ByteRange };
type Reply = { id: number; bytes: ArrayBuffer } | { id: number; failure: Failure };

// As for a file: small enough to be parsed while it is still in the processor's cache.
const CHUNK_BYTES = 1 << 20;

/** Set in a thread that fetches through another. */
export const relay: { fetchPiece?: (range: ByteRange) => Promise<Buffer[]> } = {};

/** Makes this thread fetch through the one that serves the other end of the port. */
export function fetchThrough(port: MessagePort): void {
  const waiting = new Map<number, (reply: Reply) => void>();
  let lastId = 0;
  port.on('message', (reply: Reply) => waiting.get(reply.id)?.(reply));
  relay.fetchPiece = async (range) => {
    const id = ++lastId;
    port.postMessage({ id, range } satisfies FetchRequest);
    const reply = await new Promise<Reply>((replied) => waiting.set(id, replied));
    waiting.delete(id);
    if ('failure' in reply) throw fromFailure(reply.failure);
    const bytes = Buffer.from(reply.bytes);
    const length = Math.ceil(bytes.length / CHUNK_BYTES);
    return Array.from({ length }, (_, i) => bytes.subarray(i * CHUNK_BYTES, (i + 1) * CHUNK_BYTES));
  };
}

/** Fetches for another thread until it ends. */
export function serveFetches(
  port: MessagePort,
  fetchPiece: (range: ByteRange, signal: AbortSignal) => Promise<Buffer[]>,
): void {
  const underWay = new Set<AbortController>();
  port.on('close', () => {
    for (const fetch of underWay) fetch.abort();
  });
  port.on('message', async ({ id, range }: FetchRequest) => {
    const fetch = new AbortController();
    underWay.add(fetch);
    try {
      const bytes = new Uint8Array(range.end - range.start);
      let at = 0;
      for (const chunk of await fetchPiece(range, fetch.signal)) {
        bytes.set(chunk, at);
        at += chunk.length;
      }
      port.postMessage({ id, bytes: bytes.buffer } satisfies Reply, [bytes.buffer]);
    } catch (error) {
      port.postMessage({ id, failure: toFailure(error) } satisfies Reply);
    }
    underWay.delete(fetch);
  });
}
