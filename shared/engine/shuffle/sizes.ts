// The one place that decides how many buckets an exchange has, and how much of it a task takes.
import { hashNumber, hashString } from '../../base/random.ts';
import { totalOf } from '../../base/sums.ts';
import type { Run } from '../api/contract.ts';
import { shareOf } from '../schedule/partitions.ts';

export type Key = string | number;

const FEWEST_BUCKETS = 1024;
/** Each holds a task's worth of rows at about 4 billion revisions. */
const MOST_BUCKETS = 65_536;
const INPUT_BYTES_PER_BUCKET = 4 << 20;

// Bytes of exchanged rows. A task holds its rows as objects, which take about ten times as much.
const SMALLEST_TASK = 2 << 20;
export const LARGEST_TASK = 16 << 20;
/** A small `--partition-size` also cuts the later stages finer, but into no more tasks than this. */
const MOST_TASKS_BY_REQUEST = 16;

/** The same for all exchanges of a run, so that any two can be joined. */
export function bucketsOf(run: Run): number {
  const named = Object.keys(run.options).flatMap((option) => run.files(option));
  const wanted = totalOf([...run.inputs, ...named], 'size') / INPUT_BYTES_PER_BUCKET;
  return Math.min(MOST_BUCKETS, FEWEST_BUCKETS * Math.max(1, Math.ceil(wanted / FEWEST_BUCKETS)));
}

/** A larger run cuts each of the fewest buckets into neighbours, so keys keep roughly their order. */
export function bucketOf(key: Key, buckets: number): number {
  const hash = typeof key === 'string' ? hashString(key) : hashNumber(key);
  const cuts = buckets / FEWEST_BUCKETS;
  return (hash % FEWEST_BUCKETS) * cuts + (Math.floor(hash / FEWEST_BUCKETS) % cuts);
}

/** How many of the `total` bytes of exchanged rows one task takes. */
export function taskBytes({ options, workers }: Run, total: number): number {
  const asked = Math.max(options.partitionSize ?? Infinity, total / MOST_TASKS_BY_REQUEST);
  return Math.min(asked, shareOf(total, workers, SMALLEST_TASK, LARGEST_TASK));
}
