// Every stage regroups its rows by a page's title, into the same buckets, so that any two exchanges can be joined.

import { hashString } from '../../shared/base/random.ts';
import type { Run } from '../../shared/engine/api/job.ts';
import { shareOf } from '../../shared/engine/schedule/partitions.ts';
import {
  bytesExchanged,
  type Delivery,
  type Exchanged,
  groupBuckets,
  planDeliveries,
} from '../../shared/engine/shuffle/buckets.ts';

/** Also the most tasks of a stage after `extract`, which bounds the width of their exchanges. */
export const BUCKETS = 1024;
const SMALLEST_TASK = 1 << 20;
const LARGEST_TASK = 8 << 20;
const PARTITIONS_PER_TASK = 16;

export const bucketOf = (title: string): number => hashString(title) % BUCKETS;

export const byText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** Each task's first bucket, for tasks that share the exchanged bytes evenly. Tiny partitions make small tasks. */
export function shareBuckets(written: Exchanged[], { workers, options }: Run): number[] {
  const share = shareOf(bytesExchanged(written), workers, SMALLEST_TASK, LARGEST_TASK);
  return groupBuckets(written, Math.min(share, PARTITIONS_PER_TASK * (options.partitionSize ?? share)));
}

/** The lowest buckets, up to about so many bytes. Which those are does not depend on how the input was cut. */
export function lowestBuckets(written: Exchanged[], bytes: number): Delivery {
  return planDeliveries(written, groupBuckets(written, bytes))[0];
}

/** Only some buckets of an exchange. */
export function someBuckets(written: Exchanged[], buckets: Iterable<number>): Delivery[] {
  const wanted = new Set(buckets);
  const firsts = Array.from({ length: BUCKETS }, (_, bucket) => bucket);
  return planDeliveries(written, firsts).filter((_, bucket) => wanted.has(bucket));
}

/** Groups rows by title, in an order that does not depend on how the buckets were shared among tasks. */
export function groupByTitle<Row>(
  rows: Row[],
  titleOf: (row: Row) => string,
): [title: string, rows: Row[]][] {
  const groups = new Map<string, { title: string; bucket: number; rows: Row[] }>();
  for (const row of rows) {
    const title = titleOf(row);
    const group = groups.get(title);
    if (group) group.rows.push(row);
    else groups.set(title, { title, bucket: bucketOf(title), rows: [row] });
  }
  return [...groups.values()]
    .sort((a, b) => a.bucket - b.bucket || byText(a.title, b.title))
    .map((group) => [group.title, group.rows]);
}
