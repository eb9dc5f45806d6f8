import { countOf, formatBytes, formatCount, formatSeconds, printable } from '../shared/base/wording.ts';
import type { Job } from '../shared/engine/api/job.ts';
import { type Estimate, estimateRun } from '../shared/engine/dry-run/estimate.ts';
import type { Request } from '../shared/engine/schedule/spec.ts';
import { alignColumns } from './columns.ts';
import { costTable, formatDollars } from './cost.ts';

const orUnknown = (value: number | null, format: (value: number) => string): string =>
  value === null ? '?' : format(value);

function linesOf({ job, inputs, sample, stages, here, cloud, notes }: Estimate): string[] {
  const bytes = inputs.reduce((sum, { size }) => sum + size, 0);
  const basis = sample.whole ? 'a run on all of it' : `a sample of ${formatBytes(sample.bytes)}`;
  return [
    `${job} on ${countOf(inputs.length, 'input')} of ${formatBytes(bytes)}, estimated from ${basis}. Nothing was written.`,
    '',
    ...alignColumns([
      ['STAGE', 'TASKS HERE', 'TASKS ON AWS', 'CPU TIME'],
      ...stages.map((stage) => [
        stage.name,
        orUnknown(stage.tasksHere, formatCount),
        orUnknown(stage.tasksInCloud, formatCount),
        orUnknown(stage.cpuSeconds, formatSeconds),
      ]),
    ]),
    '',
    `Here, on ${countOf(here.workers, 'thread')}: about ${formatSeconds(here.seconds)}`,
    `On AWS, on up to ${countOf(cloud.workers, 'Lambda')}: about ${formatSeconds(cloud.seconds)} and ${formatDollars(cloud.cost.dollars)}`,
    '',
    ...costTable(cloud.cost),
    '',
    ...notes.map((note) => `- ${note}`),
  ];
}

/** `winnower <job> <input…> --dry-run` */
export async function dryRun(job: Job, request: Request, json = false): Promise<void> {
  const estimate = await estimateRun(job, request, (bytes) =>
    console.error(`Timing a sample of about ${formatBytes(bytes)}, decoded.`),
  );
  for (const warning of estimate.warnings) console.error(`warning: ${printable(warning)}`);
  console.log(json ? JSON.stringify(estimate, null, 2) : linesOf(estimate).map(printable).join('\n'));
}
