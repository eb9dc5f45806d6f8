import type { Run } from '../../shared/engine/api/job.ts';
import { shareOf } from '../../shared/engine/schedule/partitions.ts';

// Bytes of exchanged rows. A task holds its rows as objects, which take about ten times as much.
const SMALLEST_TASK = 2 << 20;
export const LARGEST_TASK = 16 << 20;

/** A small `--partition-size` also cuts the later stages finer, but into no more tasks than this. */
const MOST_TASKS_BY_REQUEST = 16;

/** How many of the `total` bytes of exchanged rows one task takes. */
export function taskBytes(run: Run, total: number): number {
  const asked = Math.max(
    run.options.partitionSize ?? Number.POSITIVE_INFINITY,
    total / MOST_TASKS_BY_REQUEST,
  );
  return Math.min(asked, shareOf(total, run.workers, SMALLEST_TASK, LARGEST_TASK));
}

/** Each holds a task's worth of rows at about 4 billion revisions. */
const MOST_BUCKETS = 65_536;

/** Buckets for an input of this decoded size: enough that one is far smaller than a task. */
export function bucketsFor(decodedBytes: number): number {
  return Math.min(MOST_BUCKETS, Math.max(64, Math.ceil(decodedBytes / (16 << 20))));
}
