import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { partPath } from '../../../shared/engine/api/table.ts';
import { scratch, scratchFile } from '../../support/files.ts';
import { readTable, runJob } from '../../support/runs.ts';
import { wordCount } from './word-count.ts';

const lines = Array.from({ length: 2000 }, (_, i) => `w${i % 97} naïve${i % 13}`);
const text = `${lines.join('\n')}\n`;
const countsIn = async (out) =>
  new Map((await readTable(out, 'words')).map((row) => [row.word, Number(row.count)]));

it('gives the same rows wherever the input is cut', async () => {
  const line = fc.oneof(
    fc.stringMatching(/^[a-cé ]{0,9}$/),
    fc.nat(3000).map((n) => 'x'.repeat(n)),
  );
  const input = fc.array(line, { maxLength: 30 });
  await fc.assert(
    fc.asyncProperty(
      input,
      fc.constantFrom('\n', '\r\n'),
      fc.integer({ min: 1024, max: 4000 }),
      async (all, end, size) => {
        const expected = new Map();
        for (const word of all.join(' ').match(/\S+/g) ?? [])
          expected.set(word, (expected.get(word) ?? 0) + 1);
        const { out } = await runJob(wordCount(), scratchFile('in.txt', all.join(end)), {
          partitionSize: size,
        });
        expect(await countsIn(out)).toEqual(expected);
      },
    ),
    { numRuns: 25 },
  );
});

it('resumes a failed run without repeating the tasks that have receipts', async () => {
  const [input, out] = [scratchFile('in.txt', text), scratch()];
  const failing = wordCount((stage, index) => {
    if (stage === 'split' && index === 3) throw new Error('power cut');
  });
  await expect(runJob(failing, input, { partitionSize: '5KB' }, out)).rejects.toThrow('power cut');
  expect(existsSync(join(out, 'summary.json'))).toBe(false);

  const started = [];
  const resumed = wordCount((stage, index) => stage === 'split' && started.push(index));
  const { summary } = await runJob(resumed, input, { partitionSize: '5KB' }, out);
  expect(started).toEqual([3, 4]);
  expect(summary.counts.words).toBe(4000);
});

it('fails when an input changes during the run', async () => {
  const input = scratchFile('in.txt', text);
  const job = wordCount((_stage, index) => index === 1 && writeFileSync(input, `${text}more\n`));
  await expect(runJob(job, input, { partitionSize: '5KB' })).rejects.toThrow(
    /in\.txt changed during the run/,
  );
});

it('reports the first bad record, and lists them all with skipBad', async () => {
  const input = scratchFile('in.txt', `${text}stop!\n${text}again!\n`);
  const offset = Buffer.byteLength(text);
  await expect(runJob(wordCount(), input, { partitionSize: '1KB' })).rejects.toMatchObject({
    name: 'InputError',
    place: { file: input, offset },
  });
  const { out, summary } = await runJob(wordCount(), input, { partitionSize: '1KB', skipBad: true });
  const listed = readFileSync(join(out, 'skipped.jsonl'), 'utf8').trim().split('\n');
  expect(listed.map((entry) => JSON.parse(entry).offset)).toEqual([offset, 2 * offset + 6]);
  expect(summary.counts).toEqual({ words: 8000, skipped: 2 });
});

it("replaces an earlier run's files and leaves every other", async () => {
  const out = scratch();
  await runJob(wordCount(), scratchFile('in.txt', text), {}, out);
  writeFileSync(join(out, 'words/part-99999.csv'), 'mine');
  await runJob(wordCount(), scratchFile('in.txt', 'one word'), { format: 'csv' }, out);
  expect(readdirSync(join(out, 'words'))).toEqual(['part-00000.csv', 'part-99999.csv']);
});

it.each(['report.html', 'words/part-00000.parquet'])(
  'refuses to overwrite a %s that it did not write',
  async (path) => {
    const out = scratch();
    mkdirSync(join(out, 'words'));
    writeFileSync(join(out, path), 'mine');
    await expect(runJob(wordCount(), scratchFile('in.txt', text), {}, out)).rejects.toThrow(
      'did not write it',
    );
    expect(readFileSync(join(out, path), 'utf8')).toBe('mine');
  },
);

it('names parts so that they sort in the order of their tasks, past 99,999 too', () => {
  const names = [0, 7, 10_000, 10_001, 99_999, 100_000, 100_001, 499_999].map((index) =>
    partPath({ index }, 'words', 'csv'),
  );
  expect(names.toSorted()).toEqual(names);
  expect(names.slice(1, 3)).toEqual(['words/part-00007.csv', 'words/part-10000.csv']);
});
