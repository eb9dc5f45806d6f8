import { mapRequests } from '../../base/concurrency.ts';
import { loadJson } from '../../storage/storage.ts';
import type { Channel } from '../api/contract.ts';
import type { Job, Run, Stage } from '../api/job.ts';
import { historyOf } from '../outputs/summary.ts';
import { type StageRecord, workFiles } from './records.ts';
import type { RunSpec } from './spec.ts';

export function stageNamed(job: Job, name: string): Stage<unknown, unknown, unknown> {
  const stage = job.stages.find((candidate) => candidate.name === name);
  if (!stage) throw new Error(`The job ${job.name} has no stage named ${name}.`);
  return stage;
}

/** The records of the stages that have ended. */
export async function endedStages(job: Job, spec: RunSpec): Promise<StageRecord[]> {
  const records = job.stages.map(({ name }) => loadJson<StageRecord>(workFiles.done(spec, name)));
  return (await Promise.all(records)).filter((record) => record !== undefined);
}

/** A stage's view of the run. Its warnings are gathered in `warnings`. */
export function openRun(job: Job, spec: RunSpec, warnings: Set<string>): Run {
  return {
    options: spec.options,
    inputs: spec.inputs,
    workers: spec.workers,
    files: (option) => spec.files[option] ?? [],
    async receipts<Receipt>({ name }: Stage<never, unknown, Receipt>) {
      const receipts = await loadJson<Receipt[]>(workFiles.gathered(spec, name));
      if (!receipts) throw new Error(`The stage ${name} has not ended, so it has no receipts.`);
      return receipts;
    },
    async sent<Kept>({ name }: Channel<unknown, Kept>) {
      const writers = job.stages.filter(({ flow }) => flow?.writes.some((own) => own.name === name));
      if (writers.length === 0) throw new Error(`No stage of the job ${job.name} writes ${name}.`);
      return mapRequests(writers, async (stage) => {
        const kept = await loadJson<Kept>(workFiles.sent(spec, stage.name, name));
        if (kept === undefined) throw new Error(`The stage ${stage.name} has not ended, and writes ${name}.`);
        return kept;
      });
    },
    history: async () => historyOf(await endedStages(job, spec), [...(spec.warnings ?? []), ...warnings]),
    warn: (message) => void warnings.add(message),
  };
}
