import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { type RetryPolicy, TransientError, waitAfter } from '../base/back-off.ts';
import { RunError } from '../base/errors.ts';
import { countOf, formatSeconds, printable } from '../base/wording.ts';
import { retryLimit } from './limits.ts';
import type { ByteRange } from './store.ts';

export const RETRY_POLICY: RetryPolicy = { firstWaitMs: 250, longestWaitMs: 30_000, jitter: 0.5 };
/** A server that asks for more than this is better asked another day. */
const LONGEST_WAIT_MS = 600_000;
/** A wait that would otherwise look like a hang. */
const ANNOUNCED_WAIT_MS = 2000;

const SOCKET_FAULTS: Record<string, string> = {
  ECONNRESET: 'the connection broke off',
  ECONNREFUSED: 'the connection was refused',
  ENOTFOUND: 'the host name is not known',
  EAI_AGAIN: 'the host name could not be looked up',
};
const ABSENT_HOST = [SOCKET_FAULTS.ECONNREFUSED, SOCKET_FAULTS.ENOTFOUND, SOCKET_FAULTS.EAI_AGAIN];
const TRIES_AT_ABSENT_HOST = 4;

/** The error of a socket or of a body, as a fault that may pass. */
export function dropped({ code = '', message }: NodeJS.ErrnoException): TransientError {
  return new TransientError(SOCKET_FAULTS[code] ?? (message || code));
}

/** Waits before the next try, or throws if there should be none. */
async function backOff(
  location: string,
  error: unknown,
  tries: number,
  { signal, done = 'read' }: { signal?: AbortSignal; done?: string },
): Promise<void> {
  if (!(error instanceof TransientError)) throw error;
  signal?.throwIfAborted();
  if (tries > retryLimit() || error.waitMs > LONGEST_WAIT_MS) {
    const asked =
      error.waitMs > LONGEST_WAIT_MS ? ` and asks to wait ${formatSeconds(error.waitMs / 1000)}` : '';
    throw new RunError(
      `${location} cannot be ${done} after ${countOf(tries, 'try', 'tries')}: ${error.message}${asked}. The same command resumes the run.`,
    );
  }
  const wait = waitAfter(error, tries, RETRY_POLICY);
  if (wait >= ANNOUNCED_WAIT_MS) {
    console.error(printable(`${location}: ${error.message}. Trying again in ${formatSeconds(wait / 1000)}.`));
  }
  await sleep(wait, undefined, { signal });
}

/**
 * Repeats a request by which a location is read, or whatever else is `done` to it. It may be the first look at a
 * host, and one that is not there is then more likely mistyped than down.
 */
export async function retrying<Result>(
  location: string,
  attempt: () => Promise<Result>,
  done?: string,
): Promise<Result> {
  for (let tries = 1; ; tries++) {
    try {
      return await attempt();
    } catch (error) {
      if (
        error instanceof TransientError &&
        tries >= TRIES_AT_ABSENT_HOST &&
        ABSENT_HOST.includes(error.message)
      ) {
        throw new RunError(`${location} cannot be reached: ${error.message}. Check the URL and the network.`);
      }
      await backOff(location, error, tries, { done });
    }
  }
}

/** A server's answer to a request for a range. It may start earlier and end later than was asked. */
export interface Answer {
  body: Readable;
  start: number;
}

/** Reads a range, and after a fault asks for the rest of it. Only tries that gain nothing are counted. */
export async function* readResuming(
  { location, start, end }: ByteRange,
  ask: (start: number) => Promise<Answer>,
  signal?: AbortSignal,
): AsyncGenerator<Buffer> {
  for (let at = start, tries = 0; at < end; ) {
    const before = at;
    try {
      for await (const chunk of bytesOf(await ask(at), at, end)) {
        at += chunk.length;
        yield chunk;
      }
      if (at === before) throw new TransientError('the answer ended early');
    } catch (error) {
      if (at === before || !(error instanceof TransientError))
        await backOff(location, error, ++tries, { signal });
    }
    if (at > before) tries = 0;
  }
}

/** Leaving the loop destroys the body, so one that has ended with the range is let end, to keep its socket. */
async function* bytesOf(answer: Answer, start: number, end: number): AsyncGenerator<Buffer> {
  let at = answer.start;
  try {
    for await (const chunk of answer.body as AsyncIterable<Buffer>) {
      if (at < end && at + chunk.length > start) yield chunk.subarray(Math.max(0, start - at), end - at);
      at += chunk.length;
      if (at > end) return;
    }
  } catch (error) {
    throw dropped(error as Error);
  }
}
