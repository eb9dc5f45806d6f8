// The Lambda of a job. The state machine in `infra/machine.ts` calls it with the steps below.
import { randomBytes } from 'node:crypto';
import { collect, mapRequests } from '../../base/concurrency.ts';
import { type Failure, fromFailure, RunError } from '../../base/errors.ts';
import { countOf } from '../../base/wording.ts';
import { processesAllowed } from '../../storage/limits.ts';
import { locate } from '../../storage/locations.ts';
import { loadJson, loadShard, saveJson, storage } from '../../storage/storage.ts';
import type { Job } from '../api/job.ts';
import { finishRun } from '../outputs/finish.ts';
import { outputFiles } from '../outputs/folder.ts';
import { discardWork, prepareOutputs } from '../outputs/prepare.ts';
import { advance, partitionOf } from '../schedule/advance.ts';
import { type Ticket, workFiles } from '../schedule/records.ts';
import type { RunSpec } from '../schedule/spec.ts';
import { refuseOversized } from '../schedule/task-size.ts';
import { VERIFY_STAGE, withVerification } from '../schedule/verify.ts';
import { type Call, callsFor, runCall, ticketsOf } from './calls.ts';
import { startMeter, sumUsage, TRANSITIONS_TO_BEGIN, transitionsOfPlan, type Usage } from './cost.ts';
import {
  type Attempt,
  BUILD,
  cloudFiles,
  failureFrom,
  type Reached,
  readDeployment,
  shortHash,
} from './protocol.ts';

/** What Step Functions hands to a `Catch`. */
interface Caught {
  Error?: string;
  Cause?: string;
}

/** The state between two steps: a plan step's answer, which the next plan step gets back. */
interface Round {
  pending: number;
  /** Of the list of pending tickets, in the results bucket. */
  key?: string;
  /** Of that list. */
  digest?: string;
  workers?: number;
  /** The Lambda that is to run them. */
  lambda?: string;
  /** Said by the first step of a run that has its results already. */
  finished?: true;
  /** Said by the first step of a run that checks its inputs' sums. */
  verify?: true;
  /** Added by the state machine when the Map failed. */
  caught?: Caught;
  /** Of the attempt's steps so far. That of a task is in its receipt. */
  usage?: Usage;
}

/** The names of a job's Lambdas: one for tasks that stream a partition, and a larger one for all else. */
export interface Lambdas {
  map: string;
  reduce: string;
}

type Step = { attempt: Attempt } & (
  | { step: 'begin' }
  | { step: 'plan'; stage: string; last: Round; lambdas: Lambdas }
  | { step: 'work'; ticket: Call }
  | { step: 'fail'; ticket: Call; caught: Caught }
  | { step: 'finish'; last: Round }
);

// A Map gathers a few bytes from each call, and must stay within the 256 KiB that a state may hold.
const CALLS_PER_ROUND = 25_000;

const WORKER = `lambda ${randomBytes(3).toString('hex')}`;

export function handlerOf(job: Job): (event: Step) => Promise<Round> {
  return async (event) => {
    const startedAt = Date.now();
    const { step, attempt } = event;
    const { stage, index } = 'ticket' in event ? event.ticket : (event as Partial<Ticket>);
    const entry = { job: job.name, run: attempt.name, step, stage, task: index };
    try {
      const round = await take(job, event);
      console.info({ ...entry, pending: round?.pending, seconds: (Date.now() - startedAt) / 1000 });
      return round ?? { pending: 0 };
    } catch (error) {
      console.error({ ...entry, error: String(error) });
      throw error;
    }
  };
}

async function take(ownJob: Job, event: Step): Promise<Round | undefined> {
  const { attempt } = event;
  if (attempt.refusal) throw fromFailure(attempt.refusal);
  if (attempt.build !== BUILD) throw new RunError('Other code was deployed during the run. Start it again.');
  const meter = startMeter();
  const spec = await specOf(attempt);
  const job = withVerification(ownJob, spec);
  if (event.step === 'plan') {
    const round = await planRound(job, spec, event);
    return { ...round, usage: sumUsage([event.last.usage, meter(transitionsOfPlan(round.pending))]) };
  }
  if (event.step === 'begin') {
    // The folder is named for the run, so these are its results, even if Step Functions has forgotten it.
    if (await storage.stat(outputFiles.summary(spec.out))) return { pending: 0, finished: true };
    await prepareOutputs(spec);
    return { pending: 0, usage: meter(TRANSITIONS_TO_BEGIN), ...(spec.checksums && { verify: true }) };
  }
  if (event.step === 'work') await runCall(job, spec, event.ticket, WORKER, meter);
  if (event.step === 'fail') await noteFailure(attempt, spec, event.ticket, event.caught);
  if (event.step === 'finish') {
    await finishRun(job, spec, () => sumUsage([event.last.usage, meter(1)]));
    await discardWork(
      spec.work,
      job.stages.map(({ name }) => locate(spec.work, `${name}/shards`)),
    );
  }
  return undefined;
}

/** A spec lists every input, so a warm Lambda keeps the last one that it read. */
let lastSpec: { location: string; spec: RunSpec } | undefined;

async function specOf(attempt: Attempt): Promise<RunSpec> {
  const location = cloudFiles.spec(attempt);
  if (lastSpec?.location !== location) {
    lastSpec = { location, spec: JSON.parse((await loadShard(location)).toString()) };
  }
  return lastSpec.spec;
}

/** Lists the tickets that are still to run, or fails the run if the last round left it stuck. */
async function planRound(
  job: Job,
  spec: RunSpec,
  { attempt, stage, last, lambdas }: Step & { step: 'plan' },
): Promise<Round> {
  const { tickets, pending } = await advance(job, spec, stage);
  if (pending.length === 0) return { pending: 0 };
  const bytes = tickets.reduce((sum, ticket) => sum + ticket.bytes, 0);
  const digest = shortHash(pending);

  if (last.pending === 0) {
    if (bytes > 0) await refuseOversizedTasks(spec, stage);
  } else {
    const failure = await firstFailure(attempt);
    if (failure) throw fromFailure(failure);
    if (digest === last.digest) {
      const cause = last.caught
        ? `: ${failureFrom(last.caught.Error, last.caught.Cause).message}`
        : '. Lambda may have had no room for them.';
      throw new RunError(`${countOf(pending.length, 'task')} of the stage ${stage} left no receipt${cause}`);
    }
  }

  await saveJson(cloudFiles.reached(attempt), { stage, tasks: tickets.length, bytes } satisfies Reached);
  const streams = bytes > 0 || stage === VERIFY_STAGE;
  const read = streams ? [spec.inputs, ...Object.values(spec.files)].flat() : [];
  const list = cloudFiles.pending(attempt);
  const workers = Math.min(pending.length, processesAllowed(read, spec.workers));
  await saveJson(list, callsFor(pending, workers).slice(0, CALLS_PER_ROUND));
  return {
    pending: pending.length,
    key: list.split('/').slice(3).join('/'),
    digest,
    workers,
    lambda: streams ? lambdas.map : lambdas.reduce,
  };
}

async function refuseOversizedTasks(spec: RunSpec, stage: string): Promise<void> {
  const { largestTask } = readDeployment();
  const lines = (await loadShard(workFiles.tasks(spec, stage))).toString().trimEnd().split('\n');
  for (const line of lines) {
    const partition = partitionOf(JSON.parse(line));
    if (partition) refuseOversized(partition, largestTask);
  }
}

/** A step of its own, since a task that runs out of time or memory cannot say so itself. */
async function noteFailure(attempt: Attempt, spec: RunSpec, call: Call, caught: Caught): Promise<void> {
  const tickets = ticketsOf(call);
  const receipts = await mapRequests(tickets, (own) =>
    storage.stat(workFiles.receipt(spec, own.stage, own.index)),
  );
  const { stage, index } = tickets.find((_, i) => !receipts[i]) ?? call;
  const failure = failureFrom(caught.Error, caught.Cause);
  if (!['InputError', 'UsageError'].includes(failure.name)) {
    failure.message = `Task ${index} of the stage ${stage} failed: ${failure.message}`;
    failure.name = 'RunError';
  }
  await saveJson(`${cloudFiles.failures(attempt)}/${String(index).padStart(9, '0')}.json`, failure);
}

async function firstFailure(attempt: Attempt): Promise<Failure | undefined> {
  const [first] = await collect(storage.list(cloudFiles.failures(attempt)));
  return first && loadJson<Failure>(first.location);
}
