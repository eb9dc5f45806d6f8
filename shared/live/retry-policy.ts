import { setTimeout as sleep } from 'node:timers/promises';
import { version } from '../../package.json';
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

/** A failure that is likely to pass. */
export class Setback extends Error {
  constructor(
    message: string,
    /** How long the server asked to be left alone. */
    readonly seconds = 0,
  ) {
    super(message);
  }
}

const FIRST_PAUSE_SECONDS = 0.5;
const LONGEST_PAUSE_SECONDS = 60;
const LONGEST_RETRY_AFTER_SECONDS = 3600;

/** `Retry-After` is either seconds or a date. */
export function retryAfter({ headers }: Response): number {
  const value = headers.get('retry-after') ?? '';
  const seconds = /^[\d.]+$/.test(value) ? Number(value) : (Date.parse(value) - Date.now()) / 1000;
  return Math.min(seconds || 0, LONGEST_RETRY_AFTER_SECONDS);
}

/** A GET as Wikimedia wants it. A refusal that waiting will not mend is a `RunError`. */
export async function get(url: URL, { contact, signal }: Service, headers = {}): Promise<Response> {
  const agent = `Winnower/${version} (scores recent changes for vandalism${contact ? `; ${contact}` : ''})`;
  const response = await fetch(url, { headers: { 'User-Agent': agent, ...headers }, signal });
  if (response.ok) return response;
  await response.body?.cancel();
  const { status } = response;
  if (status === 408 || status === 429 || status >= 500)
    throw new Setback(`HTTP ${status}`, retryAfter(response));
  const advice = status === 403 ? 'Say who you are with --contact.' : 'Check the address.';
  throw new RunError(`${url.origin}${url.pathname} answered HTTP ${status}. ${advice}`);
}

/** Says what went wrong, and waits: twice as long for each failure in a row, and as long as the server asked. */
export async function pauseAfter(
  error: unknown,
  failures: number,
  url: URL,
  { signal, note }: Watching,
): Promise<void> {
  signal.throwIfAborted();
  if (error instanceof RunError || !(error instanceof Error)) throw error;
  const backOff = Math.min(LONGEST_PAUSE_SECONDS, FIRST_PAUSE_SECONDS * 2 ** failures);
  const seconds = Math.max(backOff, error instanceof Setback ? error.seconds : 0);
  const cause = (error.cause instanceof Error && error.cause.message) || error.message;
  note(`${url.host}: ${cause}. Trying again in ${formatSeconds(seconds)}.`);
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
  const timer = setTimeout(() => controller.abort(new Setback(`silent for ${seconds} s`)), 1000 * seconds);
  const end = (): void => {
    clearTimeout(timer);
    signal.removeEventListener('abort', end);
    controller.abort();
  };
  signal.addEventListener('abort', end);
  return { signal: controller.signal, renew: () => void timer.refresh(), end };
}
