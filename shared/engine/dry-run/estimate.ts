// From a sample run to the likely time and cost of the whole run. `docs/cost.md` explains the assumptions.
import { availableParallelism } from 'node:os';
import { toFailure } from '../../base/errors.ts';
import { processesAllowed } from '../../storage/limits.ts';
import type { FileInfo } from '../../storage/store.ts';
import type { Job } from '../api/job.ts';
import {
  type Cost,
  costOf,
  gbSecondsOf,
  sumUsage,
  TRANSITIONS_PER_TASK,
  transitionsOfPlan,
  type Usage,
} from '../cloud/cost.ts';
import { STACK_DEFAULTS } from '../cloud/protocol.ts';
import { type Request, type ResolvedRequest, resolveRequest } from '../schedule/spec.ts';
import { refuseTooManyTasks } from '../schedule/stage-size.ts';
import { refuseOversized } from '../schedule/task-size.ts';
import { type Batch, type ByRunner, type SampledStage, SampleRun } from './sample-run.ts';

/** What `--dry-run --json` prints. `null` is what the sample cannot tell. */
export interface Estimate {
  job: string;
  dryRun: true;
  inputs: FileInfo[];
  /** `bytes` are of the files as they lie. */
  sample: { bytes: number; whole: boolean };
  stages: {
    name: string;
    tasksHere: number | null;
    tasksInCloud: number | null;
    cpuSeconds: number | null;
  }[];
  here: { workers: number; seconds: number };
  cloud: { workers: number; seconds: number; cost: Cost };
  /** What the figures leave out or take for granted. */
  notes: string[];
  warnings: string[];
}

const FIRST_SAMPLE_BYTES = 2 << 20;
/** A sample grows until it takes this long, so that work which is done once is a small part of it. */
const ENOUGH_SECONDS = 2.5;
const MOST_GROWTH = 8;

const S3_BYTES_PER_SECOND = 78e6;
/** A Lambda's requests for its task and its receipt, and what Step Functions takes to start it. */
const SECONDS_PER_CALL = 0.3;
const REQUESTS_PER_CALL = { s3Writes: 4, s3Reads: 10 };
/** Of a stage that cannot be planned until the one before it has run. */
const SECONDS_PER_LATER_TASK = 10;

/** A stage at the size of the whole input. */
interface Projection extends SampledStage {
  /** Whether its tasks are those of the real run. */
  planned: boolean;
  bytes: number;
  seconds: number;
  cpuSeconds: number;
}

const total = <Item>(items: Item[], measure: (item: Item) => number): number =>
  items.reduce((sum, item) => sum + measure(item), 0);

/** The earlier, smaller sample runs also warm up the code for the last. */
async function runSamples(
  job: Job,
  resolved: ResolvedRequest,
  workers: ByRunner,
  onSample?: (bytes: number) => void,
): Promise<SampleRun> {
  let sampleRun: SampleRun | undefined;
  for (let size = FIRST_SAMPLE_BYTES; ; ) {
    onSample?.(size);
    const startedAt = performance.now();
    sampleRun = new SampleRun(resolved, workers, size, sampleRun);
    await sampleRun.perform(job);
    const seconds = (performance.now() - startedAt) / 1000;
    if (!sampleRun.hasMore || (seconds >= ENOUGH_SECONDS && size > FIRST_SAMPLE_BYTES)) return sampleRun;
    size *= Math.min(MOST_GROWTH, Math.max(2, (2 * ENOUGH_SECONDS) / seconds));
  }
}

/** A stage that reads files grows with them, a reduce does not grow, and any other grows with the inputs. */
function project({ stages, stuck }: SampleRun): Projection[] {
  const ownScale = ({ bytes, bytesRead }: Batch): number => bytes / bytesRead;
  let inherited = 1;
  return stages
    .filter(({ name }) => name !== stuck?.stage)
    .map((stage) => {
      const { batches, isReduce } = stage;
      const scaleOf = (batch: Batch): number =>
        batch.bytesRead > 0 ? ownScale(batch) : isReduce ? 1 : inherited;
      const projection = {
        ...stage,
        planned: !stage.followsSample || isReduce || batches.some(({ source }) => source),
        bytes: total(batches, ({ bytes }) => bytes),
        seconds: total(batches, (batch) => batch.seconds * scaleOf(batch)),
        cpuSeconds: total(batches, (batch) => batch.cpuSeconds * scaleOf(batch)),
      };
      const read = batches.filter(({ source, bytesRead }) => source && bytesRead > 0);
      const leading = read.find(({ source }) => source === 'inputs') ?? read[0];
      if (leading) inherited = ownScale(leading);
      return projection;
    });
}

/** How long some workers take over `seconds` of work. No stage is shorter than its longest task. */
function duration(stage: Projection, runner: keyof ByRunner, seconds: number, workers: number): number {
  const sizes = stage.tasks[runner];
  if (!stage.planned) return Math.max(seconds / workers, Math.min(seconds, SECONDS_PER_CALL));
  if (sizes.length === 0) return 0;
  const largestShare = sizes.reduce((most, bytes) => Math.max(most, bytes / (stage.bytes || 1)), 0);
  return seconds * Math.max(largestShare, 1 / Math.min(workers, sizes.length));
}

function usageOf(calls: number, seconds: number, megabytes: number, stateTransitions: number): Usage {
  return {
    lambdaGbSeconds: gbSecondsOf(seconds + calls * SECONDS_PER_CALL, megabytes),
    lambdaRequests: calls,
    stateTransitions,
    s3Writes: calls * REQUESTS_PER_CALL.s3Writes,
    s3Reads: calls * REQUESTS_PER_CALL.s3Reads,
  };
}

function onLambdas(stage: Projection, workers: number): { seconds: number; usage: Usage } {
  const { mapMemory, reduceMemory } = STACK_DEFAULTS;
  const files = stage.batches.flatMap(({ partitions }) => partitions.map(({ file }) => file));
  const work = Math.max(stage.cpuSeconds, stage.bytes / S3_BYTES_PER_SECOND);
  const tasks = Math.max(
    stage.tasks.cloud.length,
    stage.planned ? 0 : Math.ceil(work / SECONDS_PER_LATER_TASK),
  );
  // A stage with tasks is planned, and then checked.
  const plans = tasks > 0 ? [tasks, 0] : [0];
  const busy = work + tasks * SECONDS_PER_CALL;
  return {
    seconds:
      duration(stage, 'cloud', busy, processesAllowed(files, workers)) + plans.length * SECONDS_PER_CALL,
    usage: sumUsage([
      usageOf(tasks, work, files.length > 0 ? mapMemory : reduceMemory, tasks * TRANSITIONS_PER_TASK),
      usageOf(plans.length, 0, reduceMemory, total(plans, transitionsOfPlan)),
      // The check reads each receipt.
      { s3Reads: tasks },
    ]),
  };
}

function notesOn({ partial, stuck }: SampleRun, stages: Projection[]): string[] {
  const idle = stages.filter(({ planned, tasks }) => !planned && tasks.cloud.length === 0);
  return [
    partial &&
      'Work is taken to grow in step with the input and to be shared by all workers, which training and mining do not. A "?" depends on what earlier stages find.',
    partial && 'Bad input outside the sample is not seen.',
    idle.length > 0 &&
      `Not counted, since the sample gave them nothing to do: ${idle.map(({ name }) => name).join(', ')}.`,
    stuck &&
      `Not counted, since the sample did not suit them: the stages from ${stuck.stage} on. ${stuck.cause ?? ''}`.trim(),
    "A Lambda is taken to be as fast as one of this machine's cores, on a stack with the default settings.",
    'S3 requests are a rough allowance per task, and a run of terabytes makes many more reads.',
    'Storage, transfer, logs and the free tier are left out.',
  ].filter((note) => typeof note === 'string');
}

/** Why the stack would refuse the run. */
function refusals(stages: Projection[]): string[] {
  try {
    for (const { name, tasks, batches } of stages) {
      refuseTooManyTasks(name, tasks.cloud.length);
      for (const partition of batches.flatMap(({ partitions }) => partitions)) {
        refuseOversized(partition, STACK_DEFAULTS.largestTask);
      }
    }
    return [];
  } catch (error) {
    return [`A stack would refuse this run. ${toFailure(error).message}`];
  }
}

/** Plans a run for both runners and times a sample of it. `onSample` hears the decoded size of each try. */
export async function estimateRun(
  job: Job,
  request: Request,
  onSample?: (bytes: number) => void,
): Promise<Estimate> {
  const resolved = await resolveRequest(job, request);
  const workers = { here: resolved.workers, cloud: resolved.options.workers ?? STACK_DEFAULTS.maxWorkers };
  const sampleRun = await runSamples(job, resolved, workers, onSample);
  const stages = project(sampleRun);
  const cores = Math.min(workers.here, availableParallelism());
  const lambdas = stages.map((stage) => onLambdas(stage, workers.cloud));
  const beginAndFinish = usageOf(2, 0, STACK_DEFAULTS.reduceMemory, 2);
  return {
    job: job.name,
    dryRun: true,
    inputs: resolved.inputs,
    sample: {
      bytes: Math.round(total(stages, ({ batches }) => total(batches, ({ bytesRead }) => bytesRead))),
      whole: !sampleRun.partial,
    },
    stages: job.stages.map(({ name }, i) => {
      const stage = stages.at(i);
      return {
        name,
        tasksHere: stage?.planned ? stage.tasks.here.length : null,
        tasksInCloud: stage?.planned ? stage.tasks.cloud.length : null,
        cpuSeconds: stage && (stage.planned || stage.tasks.cloud.length > 0) ? stage.cpuSeconds : null,
      };
    }),
    here: {
      workers: workers.here,
      seconds: total(stages, (stage) => duration(stage, 'here', stage.seconds, cores)),
    },
    cloud: {
      workers: workers.cloud,
      seconds: total(lambdas, ({ seconds }) => seconds),
      cost: costOf(sumUsage([beginAndFinish, ...lambdas.map(({ usage }) => usage)])),
    },
    notes: notesOn(sampleRun, stages),
    warnings: [
      ...(resolved.warnings ?? []),
      ...stages.flatMap((stage) => (stage.followsSample ? [] : stage.warnings)),
      ...refusals(stages),
    ],
  };
}
