import { setTimeout as sleep } from 'node:timers/promises';
import { DescribeExecutionCommand, ExecutionDoesNotExist, paginateListExecutions } from '@aws-sdk/client-sfn';
import { arrivalOf } from '../../functions/trigger/dumps.ts';
import { collect, mapRequests } from '../../shared/base/concurrency.ts';
import { type Failure, RunError } from '../../shared/base/errors.ts';
import {
  type Answer,
  type Attempt,
  cloudFiles,
  failureFrom,
  type Reached,
  type Waiting,
} from '../../shared/engine/cloud/protocol.ts';
import type { Progress } from '../../shared/engine/local/runner.ts';
import { workFiles } from '../../shared/engine/schedule/records.ts';
import type { RunSpec } from '../../shared/engine/schedule/spec.ts';
import { loadJson, storage } from '../../shared/storage/storage.ts';
import { stepFunctions } from './clients.ts';
import type { DeployedStack } from './stack.ts';

/** One attempt at a run, as `winnower status --json` prints it. */
export interface CloudRun {
  run: string;
  job: string;
  status: 'running' | 'succeeded' | 'failed' | 'stopped';
  /** The inbox key that started it. */
  upload: string;
  out: string;
  startedAt: Date;
  seconds: number;
  /** Of the stage that a run is in, or was in when it failed. */
  progress?: Progress;
  failure?: Failure;
}

const STATUSES: Record<string, CloudRun['status']> = {
  RUNNING: 'running',
  SUCCEEDED: 'succeeded',
  ABORTED: 'stopped',
};

// The trigger has 15 minutes to find a run's files, and usually takes a second or two.
const ANSWER_WITHIN_MS = 16 * 60_000;

/** Often at first, and ever less often as a wait grows long. */
const pause = (since: number): Promise<void> => sleep(Math.min(10_000, 300 + (Date.now() - since) / 30));

async function progressOf(attempt: Attempt): Promise<Progress | undefined> {
  const reached = attempt.work ? await loadJson<Reached>(cloudFiles.reached(attempt)) : undefined;
  if (!reached) return undefined;
  const receipts = workFiles.receipts({ work: attempt.work } as RunSpec, reached.stage);
  const tasksDone = (await collect(storage.list(receipts))).length;
  return { ...reached, tasksDone, bytesDone: Math.round((reached.bytes * tasksDone) / reached.tasks) };
}

async function describeRun(job: string, executionArn: string): Promise<CloudRun> {
  const execution = await stepFunctions.send(new DescribeExecutionCommand({ executionArn }));
  const { name = '', input = '{}', startDate = new Date(), stopDate = new Date(), error, cause } = execution;
  const attempt: Attempt = JSON.parse(input);
  const status = STATUSES[String(execution.status)] ?? 'failed';
  return {
    run: name,
    job,
    status,
    upload: attempt.upload,
    out: attempt.out,
    startedAt: startDate,
    seconds: (stopDate.getTime() - startDate.getTime()) / 1000,
    progress: status === 'succeeded' ? undefined : await progressOf(attempt),
    failure: status === 'failed' ? failureFrom(error, cause) : undefined,
  };
}

/** The latest runs of every job whose names start with `prefix`, newest first. */
export async function listRuns(stack: DeployedStack, limit: number, prefix = ''): Promise<CloudRun[]> {
  const latest = await mapRequests(stack.machines, async ([job, stateMachineArn]) => {
    const found: { job: string; arn: string; time: number }[] = [];
    for await (const { executions = [] } of paginateListExecutions(
      { client: stepFunctions },
      { stateMachineArn },
    )) {
      for (const { name, executionArn = '', startDate } of executions) {
        if (name?.startsWith(prefix)) found.push({ job, arn: executionArn, time: Number(startDate) });
      }
      if (found.length >= limit) break;
    }
    return found;
  });
  const newest = latest.flat().sort((a, b) => b.time - a.time);
  return mapRequests(newest.slice(0, limit), ({ job, arn }) => describeRun(job, arn));
}

/** Why each dump whose upload has begun has started no run, in a sentence. */
export async function listWaiting({ inbox, results, machines }: DeployedStack): Promise<string[]> {
  const byJob = await mapRequests(machines.keys(), async (job) =>
    mapRequests(await collect(storage.list(cloudFiles.allWaiting(results, job))), async (note) => {
      // A note is never taken back, so the folder is looked at anew.
      const file = await storage.stat(`s3://${inbox}/${(await loadJson<Waiting>(note.location))?.upload}`);
      const arrival = file && (await arrivalOf(file.location, `s3://${inbox}/${job}`));
      return arrival?.kind === 'waiting' ? [arrival.lack] : [];
    }),
  );
  return byJob.flat(2);
}

/** Step Functions may take a moment to know of an execution that it has just started. */
function ignoreTooNew(error: unknown): undefined {
  if (!(error instanceof ExecutionDoesNotExist)) throw error;
}

/** Waits for the run that an upload to the inbox leads to, and returns it once it has ended. */
export async function followUpload(
  stack: DeployedStack,
  key: string,
  onChange?: (run: CloudRun) => void,
): Promise<CloudRun> {
  const since = Date.now();
  const [job] = key.split('/');
  let answer: Answer | undefined;
  for (; ; await pause(since)) {
    answer ??= await loadJson<Answer>(cloudFiles.answer(stack.results, job, key));
    const run = answer && (await describeRun(job, answer.execution).catch(ignoreTooNew));
    if (run) {
      onChange?.(run);
      if (run.status !== 'running') return run;
    } else if (Date.now() - since > ANSWER_WITHIN_MS) {
      throw new RunError(`s3://${stack.inbox}/${key} started no run. See "LostUpload" in the runbook.`);
    }
  }
}
