import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { formatCount } from '../../shared/base/wording.ts';
import type { Request } from '../../shared/engine/schedule/spec.ts';
import { benchPath, type Result, speedUp, WINNOWER, writing } from '../measure.ts';
import { RELEASE, releasedCommand } from '../release.ts';
import { builtJob, runByStage, type StageUsage, totalOf } from '../scale/by-stage.ts';
import { memoryGrowth, TIMES_LARGER, timeGrowth } from '../scale/growth.ts';
import { writeLargeHistory } from '../scale/large-history.ts';

/** Each takes 9 KB of disk. */
const REVISIONS = Number(process.env.WINNOWER_BENCH_REVISIONS ?? 10_000_000);
/** The same in both runs. */
const LONGEST_HISTORY = REVISIONS / 50;

/** They hold the sample that `--max-rows` bounds, and run in the larger Lambda. */
const TRAINING = ['encode', 'train'];
const LAMBDA_MEGABYTES = 3008;

const FOLDER = benchPath('scale-wikidata');
const OUT = join(FOLDER, 'out');

async function withHistory<Value>(size: number, use: (request: Request) => Promise<Value>): Promise<Value> {
  try {
    return await use(await writeLargeHistory(FOLDER, size, LONGEST_HISTORY));
  } finally {
    await rm(FOLDER, { recursive: true, force: true });
  }
}

const byStage = async (request: Request): Promise<StageUsage[]> =>
  runByStage(await builtJob('wikidata'), request, OUT);

async function cpuSecondsOf(command: string[], { inputs, options = {} }: Request): Promise<number> {
  const flags = Object.entries(options).flatMap(([name, value]) => [`--${name}`, String(value)]);
  const args = ['wikidata', ...inputs, ...flags, '--workers', '2', '--out', OUT];
  return (await writing([...command, ...args], OUT)).cpuSeconds;
}

export async function run(): Promise<Result[]> {
  const release = await releasedCommand();
  const small = await withHistory(REVISIONS / TIMES_LARGER, byStage);
  const { large, ours, theirs } = await withHistory(REVISIONS, async (request) => ({
    large: await byStage(request),
    ours: await cpuSecondsOf(WINNOWER, request),
    theirs: await cpuSecondsOf(release, request),
  }));
  return [
    speedUp('CPU time of the whole command', ours, { name: `release ${RELEASE}`, seconds: theirs }, 2),
    timeGrowth(`${formatCount(REVISIONS)} simulated revisions`, totalOf(small), totalOf(large)),
    ...large.flatMap((stage) => {
      const what = `\`${stage.name}\``;
      const before = totalOf(small.filter(({ name }) => name === stage.name));
      const limit = TRAINING.includes(stage.name) ? LAMBDA_MEGABYTES : undefined;
      return [timeGrowth(what, before, stage), memoryGrowth(what, before, stage, limit)];
    }),
  ];
}
