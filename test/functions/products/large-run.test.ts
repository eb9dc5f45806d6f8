// The plans are the real ones. The receipts are those of a crawl in which every partition spans two snapshots.
import { expect, it } from 'vitest';
import { MAX_SNAPSHOTS } from '../../../functions/products/snapshots.ts';
import { COMPANY_BUCKETS, connect } from '../../../functions/products/stages/connect.ts';
import { derive } from '../../../functions/products/stages/derive.ts';
import { bandWidth } from '../../../shared/engine/shuffle/bands.ts';

const runWith = (receipts) => ({
  options: { period: 4 },
  workers: 1000,
  warn() {},
  receipts: async ({ name }) => receipts[name] ?? [],
});

const exchanged = (writer, buckets) => ({
  location: `s3://results/${writer}`,
  stretches: buckets.map((bucket) => [bucket, 1000, 100_000]),
});

const requestsOf = (deliveries) => deliveries.reduce((sum, { ranges }) => sum + ranges.length, 0);

it('gives each of 20,000 partitions only to the snapshots that it holds', async () => {
  const extract = Array.from({ length: 20_000 }, (_, task) => {
    const orders = [task % 51, (task % 51) + 1];
    return {
      snapshots: orders.map((order) => ({ order, name: `week${order}` })),
      listings: exchanged(task, orders),
    };
  });
  const tasks = await connect.plan(runWith({ extract }));
  expect(tasks).toHaveLength(52);
  expect(requestsOf(tasks.map(({ listings }) => listings))).toBe(40_000);
});

it('exchanges the metrics of the most snapshots allowed in too few requests to need regrouping', async () => {
  const buckets = Array.from({ length: COMPANY_BUCKETS }, (_, bucket) => bucket);
  const connected = Array.from({ length: MAX_SNAPSHOTS }, (_, task) => ({
    slots: [{ metric: 'degree', snapshot: `week${task}` }],
    observations: exchanged(task, buckets),
  }));
  expect(requestsOf(await derive.plan(runWith({ connect: connected })))).toBe(256_000);
  expect(bandWidth({ writers: MAX_SNAPSHOTS, buckets: COMPANY_BUCKETS })).toBe(1);
});
