import { fill, loadShard } from '../../storage/storage.ts';
import type { Job, Outcome } from '../api/job.ts';
import { costOf, type MeteredRecord, sumUsage, type Usage } from '../cloud/cost.ts';
import { workFiles } from '../schedule/records.ts';
import { endedStages } from '../schedule/run.ts';
import type { RunSpec } from '../schedule/spec.ts';
import { claimOutputs, SUMMARY_FILE } from './folder.ts';
import { historyOf, type Summary } from './summary.ts';

/**
 * After the last stage: writes `skipped.jsonl` and, last of all, `summary.json`.
 * On a stack, `usageOfSteps` tells what all but the tasks have used.
 */
export async function finishRun(job: Job, spec: RunSpec, usageOfSteps?: () => Usage): Promise<Summary> {
  const records = await endedStages(job, spec);
  const { stages, skipped, warnings } = historyOf(records, spec.warnings);
  const createOutput = await claimOutputs(spec.out, 'finish');

  if (skipped > 0) {
    const list = await createOutput('skipped.jsonl');
    try {
      for (const { name, tasks } of records) {
        for (const [index, task] of tasks.entries()) {
          if (task.skipped > 0) await list.write(await loadShard(workFiles.skipped(spec, name, index)));
        }
      }
      await list.close();
    } finally {
      await list.abort();
    }
  }

  const { counts, metrics } = records[records.length - 1].tasks[0].receipt as Outcome;
  const summary: Summary = {
    job: job.name,
    formatVersion: job.formatVersion,
    options: { ...spec.options, workers: spec.workers },
    inputs: spec.inputs.map(({ location, size, version }) => ({ location, size, version })),
    seconds: (Date.now() - records[0].startedAt) / 1000,
    stages,
    counts: spec.options.skipBad ? { ...counts, skipped } : counts,
    metrics,
    warnings,
  };
  if (usageOfSteps) {
    const tasks: MeteredRecord[] = records.flatMap((stage) => stage.tasks);
    summary.cost = costOf(sumUsage([usageOfSteps(), ...tasks.map(({ usage }) => usage)]));
  }
  await fill(await createOutput(SUMMARY_FILE), `${JSON.stringify(summary, null, 2)}\n`);
  return summary;
}
