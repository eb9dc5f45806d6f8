/** A fault that may pass. Its message is a clause, such as "the connection was reset". */
export class TransientError extends Error {
  constructor(
    cause: string,
    /** How long the server asked to be left alone. */
    readonly waitMs = 0,
  ) {
    super(cause);
  }
}

export interface RetryPolicy {
  firstWaitMs: number;
  longestWaitMs: number;
  /** The share of a wait that chance may take off, so that workers that failed together come back apart. */
  jitter: number;
}

/** Twice as long for each failure in a row, and at least as long as the server asked. */
export function waitAfter(error: unknown, failures: number, policy: RetryPolicy): number {
  const full = Math.min(policy.longestWaitMs, policy.firstWaitMs * 2 ** (failures - 1));
  return Math.max(
    full * (1 - policy.jitter * Math.random()),
    error instanceof TransientError ? error.waitMs : 0,
  );
}

/** The header `Retry-After` is either seconds or a date. */
export function retryAfterMs(header: string | null | undefined): number {
  const value = header ?? '';
  return Math.max(0, /^[\d.]+$/.test(value) ? 1000 * Number(value) : Date.parse(value) - Date.now()) || 0;
}
