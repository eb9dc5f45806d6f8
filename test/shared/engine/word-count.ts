import * as z from 'zod';
import { hashString } from '../../../shared/base/random.ts';
import { defineJob, oneTask } from '../../../shared/engine/api/job.ts';
import { saveOutput } from '../../../shared/engine/api/shards.ts';
import { TableWriter } from '../../../shared/engine/api/table.ts';
import { planPartitions } from '../../../shared/engine/schedule/partitions.ts';
import {
  ExchangeWriter,
  groupBuckets,
  loadDelivery,
  planDeliveries,
} from '../../../shared/engine/shuffle/buckets.ts';
import { readLines } from '../../../shared/formats/lines.ts';
import { layout } from '../../../shared/formats/rows.ts';

/** The smallest job that uses every part of the engine. `onTask` lets a test watch or break its tasks. */
export function wordCount(onTask = (_stage, _index) => {}) {
  const split = {
    name: 'split',
    plan: async (run) => (await planPartitions(run, run.inputs)).map((partition) => ({ partition })),
    async work({ partition }, run) {
      onTask('split', run.index);
      const window = run.open(partition);
      const words = new ExchangeWriter(run, 'words', layout.string);
      const onLine = (start, end) => {
        const line = window.bytes.toString('utf8', start, end);
        if (line.includes('!')) run.skip(window.error(start, 'no shouting.'));
        else for (const word of line.match(/\S+/g) ?? []) words.add(hashString(word) % 16, word);
      };
      for await (const _ of readLines(window, onLine)) await words.drain();
      return words.close();
    },
  };

  const count = {
    name: 'count',
    async plan(run) {
      const written = await run.receipts(split);
      return planDeliveries(written, groupBuckets(written, 2000));
    },
    async work(delivery, run) {
      onTask('count', run.index);
      const counts = new Map();
      for (const word of await loadDelivery(delivery, layout.string))
        counts.set(word, (counts.get(word) ?? 0) + 1);
      const table = new TableWriter(run, 'words', [
        { name: 'word', type: 'string' },
        { name: 'count', type: 'int' },
      ]);
      for (const row of counts) table.add(row);
      await table.close();
      return delivery.rows;
    },
  };

  const report = {
    name: 'report',
    plan: oneTask,
    async work(_task, run) {
      await saveOutput(run, 'report.html', '<p>Counted.</p>');
      return { counts: { words: (await run.receipts(count)).reduce((a, b) => a + b) }, metrics: {} };
    },
  };

  return defineJob({
    name: 'words',
    summary: 'Count words',
    url: import.meta.url,
    formatVersion: 1,
    options: z.object({}),
    stages: [split, count, report],
  });
}
