import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { formatCount } from '../../shared/base/wording.ts';
import { benchPath, type Result } from '../measure.ts';
import { builtJob, runByStage, type StageUsage, totalOf } from '../scale/by-stage.ts';
import { memoryGrowth, TIMES_LARGER, timeGrowth } from '../scale/growth.ts';

/** Each job's usual size is that of its demo. */
const USUAL_SIZES: [job: string, size: number, unit: string][] = [
  ['wikidata', 20_000, 'revisions'],
  ['edits', 2000, 'edits'],
  ['rdf', 100_000, 'statements'],
  ['rules', 20_000, 'facts'],
  ['links', 2000, 'revisions'],
  ['products', 3200, 'pages'],
];

async function runOf(name: string, size: number): Promise<StageUsage[]> {
  const job = await builtJob(name);
  if (!job.simulate) throw new Error(`The job ${name} cannot simulate an input.`);
  const folder = benchPath('scale');
  await mkdir(folder, { recursive: true });
  try {
    return await runByStage(job, await job.simulate({ folder, size, seed: 1 }), join(folder, 'out'));
  } finally {
    await rm(folder, { recursive: true });
  }
}

export async function run(): Promise<Result[]> {
  const results: Result[] = [];
  for (const [name, size, unit] of USUAL_SIZES) {
    const small = totalOf(await runOf(name, size));
    const stages = await runOf(name, size * TIMES_LARGER);
    const large = totalOf(stages);
    const largest = stages.find(({ peakMegabytes }) => peakMegabytes === large.peakMegabytes);
    results.push(
      timeGrowth(`\`${name}\`, ${formatCount(size * TIMES_LARGER)} simulated ${unit}`, small, large),
      memoryGrowth(`\`${name}\`, in \`${largest?.name}\``, small, large),
    );
  }
  return results;
}
