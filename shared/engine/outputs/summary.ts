import { countOf } from '../../base/wording.ts';
import type { FileInfo } from '../../storage/store.ts';
import type { Outcome } from '../api/contract.ts';
import type { History, StageSummary } from '../api/history.ts';
import type { Cost } from '../cloud/cost.ts';
import type { StageRecord } from '../schedule/records.ts';

/** `summary.json` */
export interface Summary extends Outcome {
  job: string;
  formatVersion: number;
  options: object;
  inputs: FileInfo[];
  seconds: number;
  stages: StageSummary[];
  warnings: string[];
  /** Of a run on a stack. */
  cost?: Cost;
}

export function historyOf(records: StageRecord[], laterWarnings: Iterable<string> = []): History {
  const since = (time: number): number => (time - records[0].startedAt) / 1000;
  const skipped = records.flatMap(({ tasks }) => tasks).reduce((sum, task) => sum + task.skipped, 0);
  const warnings = new Set([
    ...(skipped > 0 ? [`Skipped ${countOf(skipped, 'unreadable record')}: see skipped.jsonl.`] : []),
    ...records.flatMap((stage) => [stage, ...stage.tasks].flatMap((source) => source.warnings)),
    ...laterWarnings,
  ]);
  return {
    stages: records.map(({ name, tasks, bytes, startedAt, endedAt }) => ({
      name,
      tasks: tasks.length,
      workers: new Set(tasks.map(({ worker }) => worker)).size,
      bytes,
      seconds: (endedAt - startedAt) / 1000,
      taskSeconds: tasks.reduce((sum, task) => sum + task.endedAt - task.startedAt, 0) / 1000,
    })),
    tasks: records.flatMap(({ name, tasks }) =>
      tasks.map(({ worker, startedAt, endedAt }) => ({
        stage: name,
        worker,
        start: since(startedAt),
        end: since(endedAt),
      })),
    ),
    skipped,
    warnings: [...warnings],
  };
}
