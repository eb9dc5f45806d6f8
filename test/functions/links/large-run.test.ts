import { expect, it, vi } from 'vitest';
import { planHistories, regroupPages } from '../../../functions/links/histories.ts';
import { links } from '../../../functions/links/job.ts';
import { extract } from '../../../functions/links/stages/extract.ts';
import { sum } from '../../../shared/base/sums.ts';
import { bandWidth } from '../../../shared/engine/shuffle/bands.ts';
import { countingStore } from '../../support/counting-store.ts';
import { scratch } from '../../support/files.ts';
import { runJob } from '../../support/runs.ts';
import { dumpOf, resultsOf } from './wiki.ts';

vi.mock('../../../shared/engine/shuffle/bands.ts', { spy: true });

it('gives the same results when the pages are regrouped, as in a very large run', async () => {
  const { inputs } = await links.simulate({ folder: scratch(), size: 150, seed: 1 });
  const options = { format: 'csv', partitionSize: '20KB', epochs: 1 };
  const direct = await runJob(links, inputs, options);
  vi.mocked(bandWidth).mockReturnValue(200);
  const banded = await runJob(links, inputs, options);
  vi.mocked(bandWidth).mockRestore();

  expect([direct, banded].map(({ summary }) => summary.stages[1].tasks > 1)).toEqual([false, true]);
  expect(await resultsOf(banded)).toEqual(await resultsOf(direct));
});

// The plans are the real ones. Each task leaves the receipt that it would if it had rows for every bucket.
it('plans 20,000 partitions with under 70 reads of each, and receipts far below their limit', async () => {
  const [partitions, bytesPerPartition] = [20_000, 4 << 20];
  const dump = { location: 's3://inbox/dump.xml', size: partitions * 2 ** 29, version: '1' };
  countingStore().put(dump.location, dumpOf({}), dump.size);
  const receipts = new Map();
  const run = {
    inputs: [dump],
    options: {},
    workers: 1000,
    files: () => [],
    receipts: async (stage) => receipts.get(stage),
  };
  const evenly = (location, bytes, first, count) => ({
    location,
    stretches: Array.from({ length: count }, (_, i) => [first + i, 10, bytes / count]),
  });

  const tasks = await extract.plan(run);
  const { spread } = tasks[0];
  const width = bandWidth(spread);
  const { stretches } = evenly('', bytesPerPartition, 0, spread.buckets / width);
  const extracted = tasks.map((_, i) => ({
    byPage: { location: `by-page-${i}`, stretches, banded: width > 1 },
    ofEarlierPage: evenly(`of-earlier-page-${i}`, 1024, 0, i === 0 ? 0 : 1),
    lastPage: { title: `Page ${i}`, isArticle: true },
  }));
  receipts.set(extract, extracted);
  expect(tasks).toHaveLength(partitions);
  expect(partitions * JSON.stringify(extracted.at(-1)).length).toBeLessThan(32e6);

  const regroupings = await regroupPages.plan(run);
  const regrouped = regroupings.map(({ exchange, band, ranges }, i) => ({
    exchange,
    written: evenly(`band-${i}`, sum(ranges.map(({ start, end }) => end - start)), band * width, width),
  }));
  receipts.set(regroupPages, regrouped);
  const deliveries = (await planHistories(run)).map(({ delivery }) => delivery);
  const readsOf = (readers) => sum(readers.map(({ ranges }) => ranges.length));

  expect(deliveries).toHaveLength(1024);
  expect(sum(deliveries.map(({ bytes }) => bytes))).toBe(partitions * (bytesPerPartition + 1024) - 1024);
  // Both `gather` and `trace` read the deliveries.
  expect((readsOf(regroupings) + 2 * readsOf(deliveries)) / partitions).toBeLessThan(70);
});
