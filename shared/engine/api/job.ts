import type * as z from 'zod';
import type { ByteWindow } from '../../codecs/window.ts';
import type { FileInfo } from '../../storage/store.ts';
import { withRegrouping } from '../shuffle/regroup.ts';
import type { Outcome, Stage, TaskRun } from './contract.ts';

export { type Outcome, oneTask, type Run, type Stage, type TaskRun } from './contract.ts';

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

/** The files at some locations, if the run may read them. */
export type FindFiles = (locations: string[]) => Promise<FileInfo[]>;

/** Does a job's work on one input while that is read, and returns its counts. */
export type Flow = (
  window: ByteWindow,
  listener: Pick<TaskRun, 'skip' | 'warn'>,
  /** `add` copies what it is given, and `drain` waits for the reader. */
  out: { add(text: string | Buffer): void; drain(): Promise<void> },
) => Promise<Outcome['counts']>;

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
  /** The names of files that often lie in a folder of inputs and are none. They are passed over with a warning. */
  sideNames?: RegExp;
  /** Replaces inputs that stand for other files, such as a list of paths, before the run starts. */
  openInputs?(inputs: FileInfo[], options: Options, find: FindFiles): Promise<FileInfo[]>;
  /** Of what a run reads besides its files, such as a store that other runs add to. When it differs, so does the run. */
  versionOfState?(options: Options): Promise<string | undefined>;
  /** The schema alone gives the options their type, since a stage that reads none would make it `unknown`. */
  stages: [...Stage<NoInfer<Options>, unknown, unknown>[], Stage<NoInfer<Options>, unknown, Outcome>];
  simulate?(request: DemoRequest): Promise<Demo>;
  /** Lets `--out` name one file, or `-` for standard output. */
  oneFile?: {
    /** The value of `format` for each ending of a file's name. */
    formats: Record<string, string>;
    /** The result that goes there, below the output folder: a file, or a folder of parts. Takes options as given. */
    pathOf(options: Record<string, unknown>): string;
    /** For a pipe. `head` may be only the start of the input. Undefined if the stages are needed. */
    flowOf?(head: FileInfo, options: Options): Promise<Flow | undefined>;
  };
  /** The main figures of a finished run, as lines for the terminal. */
  headlines?(outcome: Outcome): string[];
}

/** Adds the stages that the job's sources and exchanges need. */
export function defineJob<Options>(job: Job<Options>): Job<Options> {
  const stages = new Set(job.stages.flatMap((stage) => [...(stage.flow?.before ?? []), stage]));
  return { ...job, stages: withRegrouping([...stages]) as Job<Options>['stages'] };
}

export async function loadJob(url: string, name: string): Promise<Job> {
  const exported: Partial<Job>[] = Object.values(await import(url));
  const job = exported.find((value) => value?.name === name && value.stages);
  if (!job) throw new Error(`${url} exports no job named ${name}.`);
  return job as Job;
}
