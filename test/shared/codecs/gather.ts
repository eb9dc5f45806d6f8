import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { defineJob, oneTask } from '../../../shared/engine/api/job.ts';
import { planPartitions } from '../../../shared/engine/schedule/partitions.ts';
import { readLines } from '../../../shared/formats/lines.ts';
import { scratchFile } from '../../support/files.ts';
import { runJob } from '../../support/runs.ts';

/** A job whose result is the lines that `reader` adds in each task, in order. */
function gathering(reader) {
  const read = {
    name: 'read',
    plan: async (run) => (await planPartitions(run, run.inputs)).map((partition) => ({ partition })),
    async work({ partition }, run) {
      const lines = [];
      for await (const _ of reader(run.open(partition), (line) => lines.push(line), run.skip));
      return lines;
    },
  };
  const gather = {
    name: 'gather',
    plan: oneTask,
    work: async (_task, run) => ({ counts: {}, metrics: { lines: (await run.receipts(read)).flat() } }),
  };
  return defineJob({
    name: 'gather',
    summary: 'Gather lines',
    url: import.meta.url,
    formatVersion: 1,
    options: z.object({}),
    stages: [read, gather],
  });
}

/** What the engine's tasks read from a path or from some bytes, and what they skipped. */
export async function gatherRecords(reader, contents, options) {
  const input = typeof contents === 'string' ? contents : scratchFile('input', contents);
  const { out, summary } = await runJob(gathering(reader), input, options);
  const listed = summary.counts.skipped
    ? readFileSync(join(out, 'skipped.jsonl'), 'utf8').trim().split('\n')
    : [];
  const skipped = listed.map((line) => JSON.parse(line).reason.replace(`${input}, `, ''));
  return { lines: summary.metrics.lines, skipped, tasks: summary.stages[0].tasks };
}

const linesOf = (window, add) =>
  readLines(window, (start, end) => add(window.bytes.toString('utf8', start, end)));

export const copyLines = (contents, options) => gatherRecords(linesOf, contents, options);
