import { availableParallelism, constants } from 'node:os';
import type { Job } from '../shared/engine/api/job.ts';
import { type LocalRequest, runLocally } from '../shared/engine/local/runner.ts';
import type { Summary } from '../shared/engine/outputs/summary.ts';
import { ProgressDisplay } from './progress.ts';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** A local run with its progress on standard error. */
export async function runHere(job: Job, request: LocalRequest): Promise<Summary> {
  const display = new ProgressDisplay();
  // A run may be killed at any point, so there is nothing to wind down.
  const interrupt = (signal: (typeof SIGNALS)[number]): void => {
    display.stop();
    console.error('winnower: Stopped. The same command resumes the run.');
    process.kill(process.pid, signal);
    // The first process of a container outlives a signal that it does not handle.
    process.exit(128 + constants.signals[signal]);
  };
  // A single worker computes in this thread, where a handler would have to wait for it.
  if ((request.options?.workers ?? availableParallelism()) !== 1) {
    for (const signal of SIGNALS) process.once(signal, interrupt);
  }
  try {
    return await runLocally(job, { ...request, onProgress: (progress) => display.show(progress) });
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    display.stop();
  }
}
