// What the construct, its Lambdas and the command agree on.
import { createHash } from 'node:crypto';
import type { Failure } from '../../base/errors.ts';
import type { FileInfo } from '../../storage/store.ts';
import type { RunSpec } from '../schedule/spec.ts';

/** Of the records below and of the buckets' layout. The command refuses a stack of another version. */
export const STACK_VERSION = 1;

/** A hash of the sources. Shards pass between the stages of one build only. */
export const BUILD = process.env.WINNOWER_BUILD;

/** Of a stack that is deployed with no settings. Memory is in MB. */
export const STACK_DEFAULTS = {
  maxWorkers: 100,
  mapMemory: 1769,
  reduceMemory: 3008,
  // What a Lambda gets through in its 15 minutes at a cautious 24 MB/s.
  largestTask: 20 * 2 ** 30,
};

/** The inbox folder where uploads start nothing. */
export const FILES_FOLDER = 'files';
/** Where `--cloud` puts local files. They expire. */
export const UPLOADS_FOLDER = `${FILES_FOLDER}/_uploads`;
/** The folder of the results bucket that holds plans, receipts and shards. They expire. */
export const WORK_FOLDER = '_work';
/** The inbox folder where uploads wait for their turn at the ledger. */
export const TURNS_FOLDER = '_turns';
export const MANIFEST_SUFFIX = '.run.json';

/** The key of the stack's output that holds the ARN of a job's state machine. */
export const machineOutput = (job: string): string => `Machine${job.replaceAll('-', '')}`;

/** The environment variable that holds a Lambda's `Deployment`. */
export const DEPLOYMENT_VARIABLE = 'WINNOWER_DEPLOYMENT';

/** What a job's Lambdas know of their stack. */
export interface Deployment {
  /** Bucket names. */
  inbox: string;
  results: string;
  /** The `s3://` and `http(s)://` folders that a run may read. */
  sources: string[];
  /** The options of a run that a plain upload starts. */
  defaults: Record<string, unknown>;
  /** The one that `defaults` name. Plain uploads then run one at a time. */
  ledger?: string;
  maxWorkers: number;
  /** Decoded bytes. */
  largestTask: number;
  /** For how long after a run's first attempt its shards are sure to be there. */
  resumeWithinMs: number;
}

export function readDeployment(): Deployment {
  const json = process.env[DEPLOYMENT_VARIABLE];
  if (!json) throw new Error(`${DEPLOYMENT_VARIABLE} is not set: deploy this Lambda with the construct.`);
  return JSON.parse(json);
}

/** The input of a state machine's execution: one attempt at a run. */
export interface Attempt extends Pick<RunSpec, 'out' | 'work'> {
  name: string;
  /** The inbox key whose upload asked for it. */
  upload: string;
  /** S3's id of that upload, which tells it from a later one of the same bytes. */
  requestId: string;
  /** The `BUILD` that started it. */
  build?: string;
  /** When the first attempt that shares `work` began. */
  workSince: number;
  /** Why the run cannot start. It is an execution all the same, so that status and notices show it. */
  refusal?: Failure;
}

/** The trigger's answer to an upload. */
export interface Answer {
  /** The ARN of the execution that it started, or that had been started before. */
  execution: string;
}

/** The trigger's note of a dump's folder that was not whole. */
export interface Waiting {
  /** The inbox key of its latest file. */
  upload: string;
}

/** The trigger's note of an upload that is to be added to the ledger. */
export interface Turn extends Pick<Attempt, 'upload' | 'requestId'> {
  /** The dump's file, or its list. */
  subject: FileInfo;
}

/** The stage that an attempt has reached. */
export interface Reached {
  stage: string;
  tasks: number;
  bytes: number;
}

export const shortHash = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 20);

type AttemptFolder = Pick<Attempt, 'work' | 'name'>;
/** Beside the work folder, which a fresh start empties. */
const inAttempt = ({ work, name }: AttemptFolder, path: string): string => `${work}.attempts/${name}/${path}`;

/** The layout of the results bucket. */
export const cloudFiles = {
  out: (results: string, job: string, id: string): string => `s3://${results}/${job}/${id}`,
  work: (results: string, job: string, name: string): string =>
    `s3://${results}/${WORK_FOLDER}/${job}/${name}`,
  answer: (results: string, job: string, upload: string): string =>
    `s3://${results}/${WORK_FOLDER}/${job}/answers/${shortHash(upload)}.json`,
  allWaiting: (results: string, job: string): string => `s3://${results}/${WORK_FOLDER}/${job}/waiting`,
  waiting: (results: string, job: string, folder: string): string =>
    `${cloudFiles.allWaiting(results, job)}/${shortHash(folder)}.json`,
  allTurns: (inbox: string): string => `s3://${inbox}/${TURNS_FOLDER}`,
  turn: (inbox: string, turn: Turn): string => `${cloudFiles.allTurns(inbox)}/${shortHash(turn)}.json`,
  keeper: (results: string, job: string): string => `s3://${results}/${WORK_FOLDER}/${job}/keeper.json`,
  spec: (attempt: AttemptFolder): string => inAttempt(attempt, 'spec.json'),
  reached: (attempt: AttemptFolder): string => inAttempt(attempt, 'reached.json'),
  pending: (attempt: AttemptFolder): string => inAttempt(attempt, 'pending.json'),
  failures: (attempt: AttemptFolder): string => inAttempt(attempt, 'failures'),
};

/** The error of a Lambda, from what Step Functions reports of it. */
export function failureFrom(error = 'Error', cause = ''): Failure {
  try {
    const { errorMessage, trace } = JSON.parse(cause);
    // Only an error's name and message leave a Lambda, and the message names the place.
    const place = error === 'InputError' ? { file: '' } : undefined;
    return { name: error, message: errorMessage ?? cause, stack: trace?.join('\n'), place };
  } catch {
    return { name: error, message: cause || error };
  }
}
