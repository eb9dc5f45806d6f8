// What the runners see of a job's stages, and what a stage sees of its run.
import type { InputError } from '../../base/errors.ts';
import type { Partition } from '../../codecs/codec.ts';
import type { ByteWindow } from '../../codecs/window.ts';
import type { FileInfo, Sink } from '../../storage/store.ts';
import type { History } from './history.ts';
import type { CommonOptions } from './options.ts';

/** A name under which tasks tell later stages what they wrote. */
export interface Channel<Sent = unknown, Kept = (Sent | null)[]> {
  readonly name: string;
  /** Sums up what a stage's tasks sent, once they are done. Without it the list itself is kept. */
  gather?(sent: (Sent | null)[], run: Run): Kept;
}

/** What a stage reads and writes, from which `defineJob` derives the stages that must run before it. */
export interface Flow {
  /** The exchanges that may be too wide to read as they were written. */
  reads: Channel<unknown, unknown>[];
  writes: Channel<unknown, unknown>[];
  /** Stages that its source needs. */
  before: Stage<unknown, unknown, unknown>[];
}

/** What a stage knows of the run that it is part of. */
export interface Run<Options = unknown> {
  readonly options: Options & CommonOptions;
  readonly inputs: FileInfo[];
  /** How many tasks run at once. It may shape the tasks, never the rows. */
  readonly workers: number;
  /** Set in the trial of `--dry-run`, which must change nothing outside its own folder. */
  readonly isSample?: boolean;
  /** The files that a `fileOption` names; none when it was not given. */
  files(option: string): FileInfo[];
  /** The receipts of an earlier stage, in the order of its tasks. */
  receipts<Receipt>(stage: Stage<never, unknown, Receipt>): Promise<Receipt[]>;
  /** What was kept of a channel, for each stage that writes it. They must all have ended. */
  sent<Kept>(channel: Channel<unknown, Kept>): Promise<Kept[]>;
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
  /** Stores a little JSON beside the receipt. The channel must be among the `writes` of the stage's flow. */
  send<Sent>(channel: Channel<Sent, unknown>, value: Sent): void;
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
  /** Of a stage made by `stage()`. */
  flow?: Flow;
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

/** The plan of a reduce. */
export async function oneTask(): Promise<null[]> {
  return [null];
}
