import type * as z from 'zod';
import type { InputError } from '../../base/errors.ts';
import type { Partition } from '../../codecs/codec.ts';
import type { ByteWindow } from '../../codecs/window.ts';
import type { FileInfo, Sink } from '../../storage/store.ts';
import type { History } from '../outputs/summary.ts';
import type { CommonOptions } from './options.ts';

/** What a stage knows of the run that it is part of. */
export interface Run<Options = unknown> {
  readonly options: Options & CommonOptions;
  readonly inputs: FileInfo[];
  /** How many tasks run at once. It may shape the tasks, never the rows. */
  readonly workers: number;
  /** The files that a `fileOption` names; none when it was not given. */
  files(option: string): FileInfo[];
  /** The receipts of an earlier stage, in the order of its tasks. */
  receipts<Receipt>(stage: Stage<never, unknown, Receipt>): Promise<Receipt[]>;
  /** The timings and warnings of the stages that have ended. */
  history(): Promise<History>;
  /** Adds a sentence to the summary's `warnings`. Equal ones are listed once. */
  warn(message: string): void;
}

/** What a task can do besides. Whatever it opens is closed for it, and discarded if it fails. */
export interface TaskRun<Options = unknown> extends Run<Options> {
  /** The task's place in its stage. */
  readonly index: number;
  open(partition: Partition): ByteWindow;
  /** Gives up on a record: lists it under `--skip-bad`, and otherwise throws the error. */
  skip(error: InputError): void;
  /** A file for later stages, deleted when the run ends. Put its `location` in the receipt. */
  createShard(name: string): Promise<Sink>;
  /** A file for the user, at a path below the output folder. */
  createOutput(path: string): Promise<Sink>;
}

/**
 * A task with a `partition` field is one of a chain: the engine checks that the records read from each file
 * meet with no gap and no overlap, and runs a task whose guessed start was wrong again from the right one.
 */
export interface Stage<Options, Task, Receipt> {
  name: string;
  /** Cuts the stage's work into small JSON tasks. Reads sizes, headers and earlier receipts, never bulk data. */
  plan(run: Run<Options>): Promise<Task[]>;
  /** Does one task and writes its shards. Safe to repeat: same task, same bytes, same keys. */
  work(task: Task, run: TaskRun<Options>): Promise<Receipt>;
}

/** The receipt of a job's last stage, which has one task and writes `report.html`. */
export interface Outcome {
  counts: Record<string, number>;
  metrics: Record<string, unknown>;
}

/** A simulated input, as the command line would name it. */
export interface Demo {
  inputs: string[];
  options?: Record<string, unknown>;
}

export interface DemoRequest {
  /** An existing local folder to write into. */
  folder: string;
  /** In the job's own unit (revisions, pages, facts). Each job has a small default. */
  size?: number;
  seed: number;
}

export interface Job<Options = unknown> {
  name: string;
  summary: string;
  /** `import.meta.url` of the module that exports the job, from which worker threads load it. */
  url: string;
  /** Of the job's outputs. */
  formatVersion: number;
  /** Each field becomes a flag, with its description as help. */
  options: z.ZodObject & z.ZodType<Options>;
  /** Whether a run with these options reads inputs. Unless the job says otherwise, it does. */
  needsInput?(options: Options): boolean;
  stages: [...Stage<Options, unknown, unknown>[], Stage<Options, unknown, Outcome>];
  simulate?(request: DemoRequest): Promise<Demo>;
  /** The main figures of a finished run, as lines for the terminal. */
  headlines?(outcome: Outcome): string[];
}

export function defineJob<Options>(job: Job<Options>): Job<Options> {
  return job;
}

/** The plan of a reduce. */
export async function oneTask(): Promise<null[]> {
  return [null];
}

export async function loadJob(url: string, name: string): Promise<Job> {
  const exported: Partial<Job>[] = Object.values(await import(url));
  const job = exported.find((value) => value?.name === name && value.stages);
  if (!job) throw new Error(`${url} exports no job named ${name}.`);
  return job as Job;
}
