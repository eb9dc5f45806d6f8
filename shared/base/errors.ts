/** The command or its options cannot be right. Exit status 2, and never retried. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/** Where in an input something is wrong. */
export interface Place {
  file: string;
  /** Byte of the file, when the fault has one. */
  offset?: number;
}

/** An input cannot be read. Exit status 2, and never retried. The message names file, place and cause. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(
    message: string,
    readonly place: Place,
  ) {
    super(message);
  }
}

/** The run failed through no fault of its input: a full disk, a denied bucket. Exit status 1. */
export class RunError extends Error {
  override readonly name = 'RunError';
}

/** An error as it crosses a thread, a Lambda or a receipt. */
export interface Failure {
  name: string;
  message: string;
  stack?: string;
  place?: Place;
}

export function toFailure(error: unknown): Failure {
  if (!(error instanceof Error)) return { name: 'Error', message: String(error) };
  const { name, message, stack } = error;
  return { name, message, stack, place: error instanceof InputError ? error.place : undefined };
}

export function fromFailure({ name, message, stack, place }: Failure): Error {
  if (place) return Object.assign(new InputError(message, place), { stack });
  const Kind = name === 'UsageError' ? UsageError : name === 'RunError' ? RunError : Error;
  return Object.assign(new Kind(message), { stack });
}

export function isUsersFault(error: unknown): error is UsageError | InputError {
  return error instanceof UsageError || error instanceof InputError;
}
