import { execFileSync } from 'node:child_process';
import { truncateSync } from 'node:fs';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { UsageError } from '../../../shared/base/errors.ts';
import { hashNumber } from '../../../shared/base/random.ts';
import { oneTask } from '../../../shared/engine/api/job.ts';
import { costOf } from '../../../shared/engine/cloud/cost.ts';
import { estimateRun } from '../../../shared/engine/dry-run/estimate.ts';
import { readLines } from '../../../shared/formats/lines.ts';
import { scratchFile } from '../../support/files.ts';
import { wordCount } from './word-count.ts';

const THOUSAND_LINES = Array.from(
  { length: 1000 },
  (_, line) =>
    `${Array.from({ length: 100 }, (_, i) => String(hashNumber(100 * line + i) % 1e9).padStart(9)).join(' ')}\n`,
).join('');
const TEXT = THOUSAND_LINES.repeat(24);

// Time passes only when the job below says so.
let now = 0;
beforeEach(() => {
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  vi.spyOn(process, 'cpuUsage').mockImplementation((since) => ({
    user: 1000 * now - (since?.user ?? 0),
    system: 0,
  }));
});
afterEach(() => vi.restoreAllMocks());

/** Takes 1 ms to read a line, 2 ms a line in its second stage, and 500 ms to report. */
function timedJob(onDigest = () => {}) {
  const read = {
    ...wordCount().stages[0],
    async work({ partition }, run) {
      let lines = 0;
      for await (const _ of readLines(run.open(partition), () => lines++));
      now += lines;
      return lines;
    },
  };
  const digest = {
    name: 'digest',
    plan: (run) => run.receipts(read),
    async work(lines) {
      onDigest();
      now += 2 * lines;
      return null;
    },
  };
  const report = {
    name: 'report',
    plan: oneTask,
    async work() {
      now += 500;
      return null;
    },
  };
  return { ...wordCount(), stages: [read, digest, report] };
}

const estimate = (file, options = {}, job = timedJob()) => estimateRun(job, { inputs: [file], options });

it.each(['cat', 'bzip2', 'gzip', 'xz'])(
  'scales a sample of a file from %s to within a tenth',
  async (tool) => {
    const pack = (input) => execFileSync(tool, tool === 'cat' ? [] : ['-1'], { input, maxBuffer: 1 << 26 });
    // One gzip stream cannot be cut. For the others, streams in a row are quicker to make.
    const bytes = tool === 'gzip' ? pack(TEXT) : Buffer.concat(Array(24).fill(pack(THOUSAND_LINES)));
    const { sample, stages } = await estimate(scratchFile('lines', bytes));
    expect(sample.bytes).toBeLessThan(0.6 * bytes.length);
    for (const [i, seconds] of [24, 48, 0.5].entries()) {
      expect(Math.abs(stages[i].cpuSeconds / seconds - 1)).toBeLessThan(0.1);
    }
  },
);

it('counts the tasks that it can plan, and shares their time among the workers', async () => {
  const { stages, cloud } = await estimate(scratchFile('lines', TEXT), {
    partitionSize: 200_000,
    workers: 1,
  });
  expect(stages.map(({ tasksInCloud }) => tasksInCloud)).toEqual([120, null, 1]);
  const wide = await estimate(scratchFile('lines', TEXT), { partitionSize: 200_000, workers: 10 });
  expect(cloud.seconds).toBeGreaterThan(72);
  expect(wide.cloud.seconds).toBeLessThan(cloud.seconds / 5);
  expect(wide.cloud.cost.dollars).toBeCloseTo(cloud.cost.dollars, 4);
});

it('measures all of a small input', async () => {
  const { sample, stages } = await estimate(scratchFile('lines', TEXT.slice(0, 100_000)));
  expect(sample).toEqual({ bytes: 100_000, whole: true });
  expect(stages.map(({ cpuSeconds }) => cpuSeconds)).toEqual([0.1, 0.2, 0.5]);
  expect(stages.map(({ tasksHere }) => tasksHere)).toEqual([1, 1, 1]);
});

it('says which stages a sample did not suit, but fails if the sample was the whole input', async () => {
  const job = timedJob(() => {
    throw new UsageError('Too few lines.');
  });
  const { stages, notes } = await estimate(scratchFile('lines', TEXT), {}, job);
  expect(stages.slice(1).map(({ cpuSeconds }) => cpuSeconds)).toEqual([null, null]);
  expect(notes).toContainEqual(expect.stringMatching(/^Not counted.* from digest on\. Too few lines\.$/));
  await expect(estimate(scratchFile('lines', 'one\n'), {}, job)).rejects.toThrow('Too few lines.');
});

it('warns of a task that no Lambda would finish', async () => {
  const file = scratchFile('sparse', TEXT);
  truncateSync(file, 30 * 2 ** 30);
  const { warnings } = await estimate(file, { partitionSize: '30GB' });
  expect(warnings).toEqual([expect.stringMatching(/^A stack would refuse this run.*--partition-size/)]);
});

it('prices a million of everything', () => {
  const usage = {
    lambdaGbSeconds: 1e6,
    lambdaRequests: 1e6,
    stateTransitions: 1e6,
    s3Writes: 1e6,
    s3Reads: 1e6,
  };
  expect(costOf(usage).dollars).toBeCloseTo(13.3334 + 0.2 + 25 + 5 + 0.4, 6);
});
