import { setTimeout as sleep } from 'node:timers/promises';
import { isUsersFault, RunError } from '../../shared/base/errors.ts';
import type { Watching } from '../../shared/live/retry-policy.ts';

const RESTART_MS = 5000;

/** What is wrong just now with each part of the desk. The page shows it, and the terminal is told of each change. */
export class Troubles {
  private readonly byPart = new Map<string, string>();

  constructor(private readonly watching: Watching) {}

  get all(): string[] {
    return [...new Set(this.byPart.values())];
  }

  has(part: string): boolean {
    return this.byPart.has(part);
  }

  report(part: string, message: string): void {
    if (!this.all.includes(message)) this.watching.note(message);
    this.byPart.set(part, message);
  }

  clear(part: string): void {
    this.byPart.delete(part);
  }

  /**
   * Runs a part until the signal, and starts it again when it fails: a full disk or a refusing server is no
   * reason to take the queue away. The part calls `isWell` whenever it has made progress.
   */
  async keepRunning(part: string, work: (isWell: () => void) => Promise<unknown>): Promise<void> {
    const { signal } = this.watching;
    while (!signal.aborted) {
      try {
        await work(() => this.clear(part));
        return this.clear(part);
      } catch (error) {
        if (signal.aborted) return;
        if (!(error instanceof RunError || isUsersFault(error))) throw error;
        this.report(part, error.message);
        await sleep(RESTART_MS, undefined, { signal }).catch(() => {});
      }
    }
  }
}
