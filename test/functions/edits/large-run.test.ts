import { expect, it } from 'vitest';
import { bucketOf, INHERITED } from '../../../functions/edits/inputs/dump.ts';
import { join } from '../../../functions/edits/stages/join.ts';
import { sum } from '../../../shared/base/sums.ts';

const PARTITIONS = 20_000;
const PAGES_PER_PARTITION = 500;
const BYTES_PER_BUCKET = 1 << 20;

/** The receipt of a partition of a dump that is sorted by page id. */
function receiptOf(task) {
  const page = (i) => ({ wiki: '', id: task * PAGES_PER_PARTITION + i, title: `Page ${task} ${i}` });
  const lastPage = page(PAGES_PER_PARTITION);
  const stretches = task === 0 ? [] : [[INHERITED, 10, 1000]];
  for (let bucket = bucketOf(page(1)); bucket <= bucketOf(lastPage); bucket++) {
    stretches.push([bucket, 1000, BYTES_PER_BUCKET]);
  }
  return { revisions: { location: `revisions-${task}`, stretches }, lastPage, lines: 0, faults: null };
}

it('joins the pages of 20,000 partitions with a read for every few MB, not for every pair of tasks', async () => {
  const receipts = Array.from({ length: PARTITIONS }, (_, task) => receiptOf(task));
  const tasks = await join.plan({ workers: 1000, receipts: async () => receipts });
  const writersOf = ({ delivery }) => new Set(delivery.ranges.map(({ location }) => location)).size;

  expect(tasks.length).toBeGreaterThan(5000);
  expect(Math.max(...tasks.map(writersOf))).toBeLessThan(8);
  expect(sum(tasks.map(({ delivery }) => delivery.ranges.length)) / PARTITIONS).toBeLessThan(7);
});
