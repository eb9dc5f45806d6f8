import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { formatCount } from '../../shared/base/wording.ts';
import { benchPath, type Result } from '../measure.ts';
import { builtJob, runByStage, type StageUsage, totalOf } from '../scale/by-stage.ts';
import { memoryGrowth, TIMES_LARGER, timeGrowth } from '../scale/growth.ts';
import { writeLeanHistory } from '../scale/lean-history.ts';

const REVISIONS = 10_000_000;

/** They hold the sample that `--max-rows` bounds, and run in the larger Lambda. */
const TRAINING = ['encode', 'train'];
const LAMBDA_MEGABYTES = 3008;

async function runOf(size: number): Promise<StageUsage[]> {
  const folder = benchPath('scale-wikidata');
  try {
    const request = await writeLeanHistory(folder, size);
    return await runByStage(await builtJob('wikidata'), request, join(folder, 'out'));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Needs about 20 GB of disk. */
export async function run(): Promise<Result[]> {
  const small = await runOf(REVISIONS / TIMES_LARGER);
  const large = await runOf(REVISIONS);
  return [
    timeGrowth(`${formatCount(REVISIONS)} simulated revisions`, totalOf(small), totalOf(large)),
    ...large.flatMap((stage) => {
      const what = `\`${stage.name}\``;
      const before = totalOf(small.filter(({ name }) => name === stage.name));
      const limit = TRAINING.includes(stage.name) ? LAMBDA_MEGABYTES : undefined;
      return [timeGrowth(what, before, stage), memoryGrowth(what, before, stage, limit)];
    }),
  ];
}
