import { setTimeout as sleep } from 'node:timers/promises';
import { version } from '../../package.json';
import { type RetryPolicy, retryAfterMs, TransientError, waitAfter } from '../base/back-off.ts';
import { RunError } from '../base/errors.ts';
import { formatSeconds } from '../base/wording.ts';

/** What everything that follows a source is given. */
export interface Watching {
  /** Ends the watch. */
  signal: AbortSignal;
  /** Tells the user of something that does not. */
  note(message: string): void;
}

export interface Service extends Watching {
  /** How Wikimedia can reach whoever runs the watch. Its policy asks for this in the User-Agent. */
  contact?: string;
}

const POLICY: RetryPolicy = { firstWaitMs: 500, longestWaitMs: 60_000, jitter: 0 };
const LONGEST_RETRY_AFTER_MS = 3_600_000;

export function retryAfter({ headers }: Response): number {
  return Math.min(retryAfterMs(headers.get('retry-after')), LONGEST_RETRY_AFTER_MS);
}

/** A request as Wikimedia wants it. A refusal that waiting will not mend is a `RunError`. */
export async function request(
  url: URL,
  { contact, signal }: Service,
  { headers, ...rest }: RequestInit & { headers?: Record<string, string> } = {},
): Promise<Response> {
  const agent = `Winnower/${version} (scores recent changes for vandalism${contact ? `; ${contact}` : ''})`;
  const response = await fetch(url, { ...rest, headers: { 'User-Agent': agent, ...headers }, signal });
  if (response.ok) return response;
  await response.body?.cancel();
  const { status } = response;
  if (status === 408 || status === 429 || status >= 500)
    throw new TransientError(`HTTP ${status}`, retryAfter(response));
  const advice = status === 403 ? 'Say who you are with --contact.' : 'Check the address.';
  throw new RunError(`${url.origin}${url.pathname} answered HTTP ${status}. ${advice}`);
}

/** `fetch` says only that it failed, and keeps the reason in the error's cause. */
export const causeOf = (error: Error): string =>
  (error.cause instanceof Error && error.cause.message) || error.message;

/** Says what went wrong, and waits. */
export async function pauseAfter(
  error: unknown,
  failures: number,
  url: URL,
  { signal, note }: Watching,
): Promise<void> {
  signal.throwIfAborted();
  if (error instanceof RunError || !(error instanceof Error)) throw error;
  const seconds = waitAfter(error, failures + 1, POLICY) / 1000;
  note(`${url.host}: ${causeOf(error)}. Trying again in ${formatSeconds(seconds)}.`);
  await sleep(1000 * seconds, undefined, { signal });
}

/**
 * Aborts when `signal` does, or when nothing is heard for a while. Not `AbortSignal.any`, with which Node 20
 * keeps something of every request for as long as `signal` lives.
 */
export function deadline(
  signal: AbortSignal,
  seconds: number,
): { signal: AbortSignal; renew(): void; end(): void } {
  signal.throwIfAborted();
  const controller = new AbortController();
  const timer = setTimeout(
    () => controller.abort(new TransientError(`silent for ${seconds} s`)),
    1000 * seconds,
  );
  const end = (): void => {
    clearTimeout(timer);
    signal.removeEventListener('abort', end);
    controller.abort();
  };
  signal.addEventListener('abort', end);
  return { signal: controller.signal, renew: () => void timer.refresh(), end };
}
