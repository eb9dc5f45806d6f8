import { UsageError } from '../base/errors.ts';
import { isWeb } from './locations.ts';
import type { FileInfo } from './store.ts';

function setting(variable: string, usual: number, least: number): number {
  const value = Number(process.env[variable] || usual);
  if (!(value >= least && Number.isFinite(value)))
    throw new UsageError(`${variable} must be a number, ${least} or more.`);
  return value;
}

/** How often a request is repeated while it gains nothing. Eight waits take up to a minute. */
export const retryLimit = (): number => Math.floor(setting('WINNOWER_RETRIES', 8, 0));

/** How long a connection may be silent. */
export const stallMs = (): number => 1000 * setting('WINNOWER_STALL_SECONDS', 30, 0.1);

/** dumps.wikimedia.org allows three from one address. */
export const connectionsPerHost = (): number => Math.floor(setting('WINNOWER_CONNECTIONS', 3, 1));

/**
 * How many of `workers` separate processes, such as Lambdas, may read these files at once.
 * Each reads through one connection at a time, and none knows of the others.
 */
export function processesAllowed(files: FileInfo[], workers: number): number {
  return files.some(({ location }) => isWeb(location)) ? Math.min(workers, connectionsPerHost()) : workers;
}
