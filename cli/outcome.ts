import { formatCount, formatSeconds, printable } from '../shared/base/wording.ts';
import type { Job } from '../shared/engine/api/job.ts';
import type { Summary } from '../shared/engine/outputs/summary.ts';
import { locate } from '../shared/storage/locations.ts';
import { describeCost } from './cost.ts';

type Ending = Pick<Summary, 'counts' | 'seconds' | 'warnings'>;

function countsLine(job: Job, summary: Ending): string {
  const counts = Object.entries(summary.counts).map(([name, count]) => `${name} ${formatCount(count)}`);
  return `${job.name} took ${formatSeconds(summary.seconds)}: ${counts.join(', ')}`;
}

/** Of a run that wrote one file or standard output, and so has no report. */
export function printBriefly(job: Job, summary: Ending, json = false): void {
  for (const warning of summary.warnings) console.error(`warning: ${printable(warning)}`);
  if (json) console.log(JSON.stringify(summary, null, 2));
  else console.error(countsLine(job, summary));
}

/** Tells how a run ended: as `summary.json` with `--json`, and otherwise in a few lines that name the report. */
export function printOutcome(job: Job, summary: Summary, out: string, json = false): void {
  for (const warning of summary.warnings) console.error(`warning: ${printable(warning)}`);
  if (json) {
    console.log(JSON.stringify(summary, null, 2));
    return;
  }
  const lines = [
    countsLine(job, summary),
    ...(job.headlines?.(summary) ?? []),
    ...(summary.cost ? [describeCost(summary.cost)] : []),
    `Report: ${locate(out, 'report.html')}`,
  ];
  console.log(lines.map(printable).join('\n'));
}
