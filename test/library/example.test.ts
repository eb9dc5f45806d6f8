import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, it, vi } from 'vitest';
import { words } from '../../examples/words/job.ts';
import { advance } from '../../shared/engine/schedule/advance.ts';
import { endedStages } from '../../shared/engine/schedule/run.ts';
import { resolveRequest } from '../../shared/engine/schedule/spec.ts';
import { runTask } from '../../shared/engine/schedule/task.ts';
import { countingStore } from '../support/counting-store.ts';
import { buildExample } from '../support/example.ts';
import { scratch, scratchFile } from '../support/files.ts';

vi.mock('winnower', () => import('../../library/winnower.ts'));

it('counts words in 40 lines that say nothing of how the work is shared', () => {
  const source = readFileSync('examples/words/job.ts', 'utf8');
  expect(source.trimEnd().split('\n').length).toBeLessThanOrEqual(40);
  expect(source).not.toMatch(/bucket|deliver|regroup|bytes/i);
});

it("runs the first release's word count unchanged", async () => {
  const folder = scratch();
  await buildExample(folder);
  await build({ entryPoints: ['test/fixtures/words-v1/job.ts'], outdir: folder, allowOverwrite: true });
  const text = scratchFile('text.txt', 'The cat and the hat, and the bat.\n'.repeat(500));
  const printed = execFileSync(process.execPath, [join(folder, 'main.js'), text, scratch()], {
    encoding: 'utf8',
  });
  expect(JSON.parse(printed)).toEqual({
    counts: { words: 4000 },
    metrics: { top: Object.entries({ the: 1500, and: 1000, bat: 500, cat: 500, hat: 500 }) },
  });
});

it('regroups by itself when it reads 20,000 partitions, and loses no word', async () => {
  const store = countingStore();
  const wordOf = (line) => `w${[...String(line % 3000)].map((digit) => 'abcdefghij'[digit]).join('')}`;
  const lines = Array.from({ length: 20_000 }, (_, line) => `${`all ${wordOf(line)}`.padEnd(1023)}\n`);
  store.put('s3://inbox/text.txt', lines.join(''));
  const request = { inputs: ['s3://inbox/text.txt'], options: { partitionSize: '1KB' } };
  const spec = {
    ...(await resolveRequest(words, request)),
    out: 's3://results/out',
    work: 's3://results/work',
  };
  for (const { name } of words.stages) {
    for (
      let left = await advance(words, spec, name);
      left.pending.length > 0;
      left = await advance(words, spec, name)
    ) {
      for (const ticket of left.pending) await runTask(words, spec, ticket, { worker: 'test' });
    }
  }

  const stages = await endedStages(words, spec);
  expect(stages.slice(0, 2).map(({ name, tasks }) => [name, tasks.length])).toEqual([
    ['split', 20_000],
    ['regroup-tallies', 5],
  ]);
  const { counts, metrics } = stages.at(-1).tasks[0].receipt;
  expect([counts.words, ...metrics.top.slice(0, 2)]).toEqual([40_000, ['all', 20_000], ['wa', 7]]);
});
