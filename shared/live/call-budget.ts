import { setTimeout as sleep } from 'node:timers/promises';
import { TransientError } from '../base/back-off.ts';
import { formatSeconds } from '../base/wording.ts';

/** What Wikimedia allows a client in a minute, by whether its User-Agent has a way to reach the user. */
export const CALLS_PER_MINUTE = { withContact: 200, withoutContact: 10 };

/** A second over the minute, since a call may be counted there later than here. */
const WINDOW_MS = 61_000;
const SHORTEST_REST_MS = 250;
const LONGEST_URGENT_WAIT_MS = 10_000;

/** Keeps the calls of any one minute within a limit. */
export class CallBudget {
  /** The times of those in the window, oldest first. */
  private readonly calls: number[] = [];
  private heldUntil = 0;

  /** So many calls of each minute are kept for a person who waits. */
  reserve = 0;

  constructor(public perMinute: number) {}

  private get used(): number {
    while (this.calls[0] <= performance.now() - WINDOW_MS) this.calls.shift();
    return this.calls.length;
  }

  private waitMs(limit: number): number {
    const over = this.used - limit;
    return Math.max(this.heldUntil, over < 0 ? 0 : this.calls[over] + WINDOW_MS) - performance.now();
  }

  /** Waits until a call may go out, and counts it. An urgent one fails rather than wait long. */
  async take(signal: AbortSignal, urgent = false): Promise<void> {
    const limit = this.perMinute - (urgent ? 0 : this.reserve);
    for (let wait = this.waitMs(limit); wait > 0; wait = this.waitMs(limit)) {
      if (urgent && wait > LONGEST_URGENT_WAIT_MS)
        throw new TransientError(`its limit allows no call for ${formatSeconds(wait / 1000)}`, wait);
      await sleep(wait, undefined, { signal });
    }
    this.calls.push(performance.now());
  }

  /** The server asked to be left alone. */
  hold(ms: number): void {
    this.heldUntil = Math.max(this.heldUntil, performance.now() + ms);
  }

  /** How long to gather work after a call that had room for more, so that the budget lasts the minute. */
  get restMs(): number {
    const limit = this.perMinute - this.reserve;
    return this.used < limit / 2 ? SHORTEST_REST_MS : (1.5 * WINDOW_MS) / limit;
  }
}
