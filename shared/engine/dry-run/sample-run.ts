// Takes a sample of the input through every stage of a job, in a temporary folder, and times it.
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isUsersFault } from '../../base/errors.ts';
import type { Partition } from '../../codecs/codec.ts';
import { codecNamed } from '../../codecs/codecs.ts';
import { removeFolder } from '../../storage/storage.ts';
import { type Job, oneTask, type Run, type Stage, type TaskRun } from '../api/job.ts';
import { advance } from '../schedule/advance.ts';
import type { ResolvedRequest } from '../schedule/spec.ts';
import { runTask } from '../schedule/task.ts';
import { type Allowance, Excerpt } from './excerpt.ts';

/** How many tasks run at once, or how many there are, on each runner. */
export interface ByRunner {
  here: number;
  cloud: number;
}

/** The tasks of a stage that read the inputs, or the files of one option, or neither. */
export interface Batch {
  /** `inputs` or an option's name; empty for tasks that read shards. */
  source: string;
  partitions: Partition[];
  bytes: number;
  /** What the sampled tasks read of those bytes, and the time that they took. */
  bytesRead: number;
  seconds: number;
  cpuSeconds: number;
}

export interface SampledStage {
  name: string;
  /** Whether its tasks and its work stay the same however large the input is. */
  isReduce: boolean;
  /** Whether an earlier stage read only a part of its files. */
  followsSample: boolean;
  /** The bytes of files that each task reads. */
  tasks: Record<keyof ByRunner, number[]>;
  batches: Batch[];
  warnings: string[];
}

type Plan = Record<keyof ByRunner, unknown[]> & { warnings: string[] };

interface Sampled {
  task: unknown;
  source: string;
  /** Decoded bytes that it may read. */
  limit: number;
}

/** A file may be unlike its start, so it is sampled in several places. */
const PLACES = 4;

const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
const bytesOf = (partitions: Partition[]): number => sum(partitions.map(({ start, end }) => end - start));

/** A task is JSON of the job's own shape. */
function partitionsIn(value: unknown): Partition[] {
  if (typeof value !== 'object' || value === null) return [];
  return 'file' in value && 'codec' in value
    ? [value as Partition]
    : Object.values(value).flatMap(partitionsIn);
}

/** Where a server ignores ranges, the middle of a file is a long download away. */
const isNear = (task: unknown): boolean =>
  partitionsIn(task).every(({ file, start }) => !file.sequential || start === 0);

/** Tasks from all over a list, which hold about `size` decoded bytes. */
function spread(tasks: unknown[], source: string, size: number): Sampled[] {
  const partitions = partitionsIn(tasks);
  const decoded = sum(partitions.map((part) => bytesOf([part]) * codecNamed(part.codec).expansion));
  const count = Math.min(tasks.length, Math.max(PLACES, Math.ceil((tasks.length * size) / (decoded || 1))));
  const limit = size / Math.min(count, PLACES);
  return Array.from({ length: count }, (_, i) => ({
    task: tasks[Math.floor((i * tasks.length) / count)],
    source,
    limit,
  }));
}

/** A sample starts and ends inside records, which is no fault of the input: those are skipped. */
function lenient<View extends Run>(run: View, isExcused: () => boolean): View {
  const get = (): boolean => run.options.skipBad || isExcused();
  return { ...run, isSample: true, options: Object.defineProperty({ ...run.options }, 'skipBad', { get }) };
}

export class SampleRun {
  /** The stages that were planned. */
  readonly stages: SampledStage[] = [];
  /** Whether the sample is less than the whole input. */
  partial = false;
  /** Whether a larger sample would read more. */
  hasMore = false;
  /** A stage that could not work with a part of the input. */
  stuck?: { stage: string; cause?: string };

  /** Those made before any task ran, for the next sample run: planning looks into every file. */
  private readonly plans = new Map<string, Plan>();
  private readonly sources = new Map<string, string>();

  /** `size` is the decoded bytes to read of the inputs, and of each option's files. */
  constructor(
    private readonly resolved: ResolvedRequest,
    private readonly workers: ByRunner,
    private readonly size: number,
    private readonly earlier?: SampleRun,
  ) {
    for (const [source, files] of Object.entries({ ...resolved.files, inputs: resolved.inputs })) {
      for (const { location } of files) this.sources.set(location, source);
    }
  }

  async perform(job: Job): Promise<void> {
    const folder = await mkdtemp(join(tmpdir(), 'winnower-sample-'));
    const spec = { ...this.resolved, out: join(folder, 'out'), work: join(folder, 'work') };
    const standIn = { ...job, stages: job.stages.map((stage) => this.standInFor(stage)) } as Job;
    try {
      for (const { name } of job.stages) {
        const followsSample = this.partial;
        try {
          for (let left = await advance(standIn, spec, name); left.pending.length > 0; ) {
            for (const ticket of left.pending) await runTask(standIn, spec, ticket, { worker: 'sample' });
            left = await advance(standIn, spec, name);
          }
        } catch (error) {
          if (!followsSample) throw error;
          this.stuck = { stage: name, cause: isUsersFault(error) ? error.message : undefined };
          return;
        }
      }
    } finally {
      await removeFolder(folder);
    }
  }

  /** Its tasks have no `partition` field, so the engine does not expect their spans to meet. */
  private standInFor(stage: Stage<unknown, unknown, unknown>): Stage<unknown, Sampled, unknown> {
    const { name } = stage;
    const batches = new Map<string, Batch>();
    return {
      name,
      flow: stage.flow,
      plan: async (run) => {
        const followsSample = this.partial;
        const plan = this.earlier?.plans.get(name) ?? (await this.plan(stage, run));
        if (this.stages.every(({ tasks }) => tasks.cloud.length === 0)) this.plans.set(name, plan);
        const { here, cloud, warnings } = plan;
        const sampled = this.choose(cloud, batches);
        const sizes = (tasks: unknown[]): number[] => tasks.map((task) => bytesOf(this.readBy(task)));
        this.stages.push({
          name,
          isReduce: stage.plan === oneTask,
          followsSample,
          tasks: { here: sizes(here), cloud: sizes(cloud) },
          batches: [...batches.values()],
          warnings,
        });
        return sampled;
      },
      work: (sampled, run) => this.time(stage, sampled, run, batches.get(sampled.source) as Batch),
    };
  }

  private async plan(stage: Stage<unknown, unknown, unknown>, run: Run): Promise<Plan> {
    const warnings = new Set<string>();
    const view = {
      ...lenient(run, () => this.partial),
      warn: (message: string) => void warnings.add(message),
    };
    const here = await stage.plan({ ...view, workers: this.workers.here });
    const cloud = await stage.plan({ ...view, workers: this.workers.cloud });
    return { here, cloud, warnings: [...warnings] };
  }

  private readBy(task: unknown): Partition[] {
    return partitionsIn(task).filter(({ file }) => this.sources.has(file.location));
  }

  /** Sorts a stage's tasks into batches, and takes some of those that read files, or else all. */
  private choose(tasks: unknown[], batches: Map<string, Batch>): Sampled[] {
    const sourceOf = tasks.map((task) => this.sources.get(this.readBy(task)[0]?.file.location) ?? '');
    const sampled = [...new Set(sourceOf)].flatMap((source) => {
      const own = tasks.filter((_, i) => sourceOf[i] === source);
      const partitions = this.readBy(own);
      const bytes = bytesOf(partitions);
      batches.set(source, { source, partitions, bytes, bytesRead: 0, seconds: 0, cpuSeconds: 0 });
      if (source) {
        const chosen = spread(own.filter(isNear), source, this.size);
        this.hasMore ||= chosen.length < own.filter(isNear).length;
        return chosen;
      }
      // Beside the tasks that read the input, these read something else of unknown size.
      if (own.length < tasks.length) return [];
      return own.map((task) => ({ task, source, limit: this.size }));
    });
    this.partial ||= sampled.length < tasks.length;
    return sampled;
  }

  private async time(
    stage: Stage<unknown, unknown, unknown>,
    { task, limit }: Sampled,
    run: TaskRun,
    batch: Batch,
  ): Promise<unknown> {
    let excused = this.stages.at(-1)?.followsSample || partitionsIn(task)[0]?.start > 0;
    const onCut = (): void => {
      excused = this.partial = this.hasMore = true;
    };
    const allowance: Allowance = { left: limit, onCut };
    const excerpts: Excerpt[] = [];
    const view = lenient(run, () => excused);
    view.skip = (error) => {
      if (!view.options.skipBad) throw error;
    };
    view.open = (partition) => {
      if (!this.sources.has(partition.file.location)) return run.open(partition);
      const excerpt = new Excerpt(partition, allowance, run.options.skipBad ? () => {} : undefined);
      excerpts.push(excerpt);
      if (!batch.source) batch.bytes += bytesOf([partition]);
      return excerpt;
    };

    const [startedAt, cpuBefore] = [performance.now(), process.cpuUsage()];
    try {
      return await stage.work(task, view);
    } finally {
      const { user, system } = process.cpuUsage(cpuBefore);
      batch.cpuSeconds += (user + system) / 1e6;
      batch.seconds += (performance.now() - startedAt) / 1000;
      for (const excerpt of excerpts) {
        batch.bytesRead += excerpt.bytesRead;
        await excerpt.close();
      }
    }
  }
}
