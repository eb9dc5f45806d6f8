import fc from 'fast-check';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { defineJob, oneTask } from '../../../shared/engine/api/job.ts';
import {
  ExchangeWriter,
  groupBuckets,
  loadDelivery,
  planDeliveries,
} from '../../../shared/engine/shuffle/buckets.ts';
import { regrouping } from '../../../shared/engine/shuffle/regroup.ts';
import { layout } from '../../../shared/formats/rows.ts';
import { runJob } from '../../support/runs.ts';

const BUCKETS = 1000;
const rowLayout = layout.row({ bucket: layout.number, text: layout.string });
const NARROW = { writers: 10, buckets: BUCKETS };
const WIDE = { writers: 20_000, buckets: BUCKETS };

const jobOf = (stages) =>
  defineJob({
    name: 'exchange',
    url: import.meta.url,
    options: z.object({}),
    needsInput: () => false,
    stages,
  });

const writing = (rowsByWriter, spread) => ({
  name: 'write',
  plan: async () => [...rowsByWriter.keys()],
  async work(writer, run) {
    const out = new ExchangeWriter(run, 'rows', rowLayout, spread);
    for (const row of rowsByWriter[writer]) out.add(row.bucket, row);
    return out.close();
  },
});

/** Sends each writer's rows through an exchange, and returns what each reader got. */
async function exchange(rowsByWriter, spread, readerBytes) {
  const write = writing(rowsByWriter, spread);
  const regroup = regrouping('regroup', { rows: (run) => run.receipts(write) });
  const readers = [];
  const read = {
    name: 'read',
    plan: oneTask,
    async work(_task, run) {
      const written = await regroup.written(run, 'rows');
      for (const delivery of planDeliveries(written, groupBuckets(written, readerBytes))) {
        readers.push({ ...delivery, got: await loadDelivery(delivery, rowLayout) });
      }
      return { counts: {}, metrics: {} };
    },
  };
  const { summary } = await runJob(jobOf([write, regroup, read]), []);
  return { readers, regroupTasks: summary.stages[1].tasks };
}

const byBucket = (rows) => rows.toSorted((a, b) => a.bucket - b.bucket);

it('gives each bucket to one reader, with its rows in order, whether or not the exchange is wide', async () => {
  const row = fc.record({
    bucket: fc.oneof(fc.nat(40), fc.nat(BUCKETS - 1)),
    text: fc.string({ unit: 'grapheme' }),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(fc.array(row, { maxLength: 20 }), { maxLength: 5 }), async (rowsByWriter) => {
      const rows = rowsByWriter.flat();
      for (const spread of [NARROW, WIDE]) {
        const { readers, regroupTasks } = await exchange(rowsByWriter, spread, 100);
        expect(readers.flatMap(({ got }) => byBucket(got))).toEqual(byBucket(rows));
        expect(readers.map(({ got }) => got.length)).toEqual(readers.map((reader) => reader.rows));
        expect(regroupTasks > 0).toBe(spread === WIDE && rows.length > 0);
      }
    }),
    { numRuns: 10 },
  );
});

it('shares a bucket of 150 MB among regrouping tasks, and hands it to its reader a few MB at a time', async () => {
  const rowsByWriter = ['a', 'b', 'c'].map((letter) =>
    Array(500).fill({ bucket: 7, text: letter.repeat(100_000) }),
  );
  const { readers, regroupTasks } = await exchange(rowsByWriter, WIDE, 1e9);
  const [{ got, ranges }] = readers;
  expect(regroupTasks).toBe(2);
  expect(got.map(({ text }) => text[0]).join('')).toMatch(/^a{500}b{500}c{500}$/);
  expect(Math.max(...ranges.map(({ start, end }) => end - start))).toBeLessThan(9e6);
});

it('refuses to deliver bands as if they were buckets', async () => {
  const write = writing([[{ bucket: 1, text: '' }]], WIDE);
  const read = { name: 'read', plan: async (run) => planDeliveries(await run.receipts(write), [0]) };
  await expect(runJob(jobOf([write, read]), [])).rejects.toThrow('read it through its regrouping stage');
});

it('refuses a stage of more than 500,000 tasks before any of them runs', async () => {
  const stage = { name: 'vast', plan: async () => Array(500_001).fill(null) };
  await expect(runJob(jobOf([stage]), [])).rejects.toThrow(
    'The stage vast would have 500,001 tasks, and may have 500,000. Pass a larger --partition-size',
  );
});
