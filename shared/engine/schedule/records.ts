import type { Failure } from '../../base/errors.ts';
import type { Partition, Position } from '../../codecs/codec.ts';
import type { Span } from '../../codecs/window.ts';
import { locate } from '../../storage/locations.ts';
import type { RunSpec } from './spec.ts';

/** What a runner hands to a worker: where to find one task. */
export interface Ticket {
  stage: string;
  index: number;
  /** The task's bytes in the stage's task file. */
  start: number;
  end: number;
  /** Bytes of input that the task reads, for the progress display. */
  bytes: number;
  /** The right start of a task whose guess was wrong. */
  from?: Position;
}

/** A partition's bounds, and the size of its file. */
export interface Cut {
  file: string;
  size: number;
  start: number;
  end: number;
}

export function cutOf({ file, start, end }: Partition): Cut {
  return { file: file.location, size: file.size, start, end };
}

/** A stage's tasks, stored so that a resumed run has the same. */
export interface StagePlan {
  tickets: Ticket[];
  /** Of each task that has a partition. */
  cuts: (Cut | null)[];
  warnings: string[];
  startedAt: number;
}

/** Written when a task is done: the stage's own receipt, and what the engine notes beside it. */
export interface TaskRecord {
  receipt: unknown;
  /** By channel. */
  sent?: Record<string, unknown>;
  span: Span;
  /** Bad input met from a start that is not yet confirmed, where it may be the start that is wrong. */
  unconfirmedError?: Failure;
  /** Damaged compression that `--skip-bad` passed over. Several tasks may meet the same. */
  damage?: Failure[];
  skipped: number;
  warnings: string[];
  worker: string;
  startedAt: number;
  endedAt: number;
}

/** Written when every task of a stage is done and their spans meet. */
export interface StageRecord {
  name: string;
  /** Their receipts are stored apart, since they can be large. Only the last stage keeps its outcome here. */
  tasks: TaskRecord[];
  bytes: number;
  warnings: string[];
  startedAt: number;
  endedAt: number;
}

/** A line of `skipped.jsonl`. */
export function skippedLine({ place, message }: Failure): string {
  return `${JSON.stringify({ ...place, reason: message })}\n`;
}

/** The layout of a run's work folder. */
export const workFiles = {
  plan: ({ work }: RunSpec, stage: string): string => locate(work, `${stage}/plan.json`),
  tasks: ({ work }: RunSpec, stage: string): string => locate(work, `${stage}/tasks.jsonl`),
  receipts: ({ work }: RunSpec, stage: string): string => locate(work, `${stage}/receipts`),
  receipt: ({ work }: RunSpec, stage: string, index: number): string =>
    locate(work, `${stage}/receipts/${index}.json`),
  shard: ({ work }: RunSpec, stage: string, index: number, name: string): string =>
    locate(work, `${stage}/shards/${index}-${name}`),
  skipped: ({ work }: RunSpec, stage: string, index: number): string =>
    locate(work, `${stage}/skipped/${index}.jsonl`),
  gathered: ({ work }: RunSpec, stage: string): string => locate(work, `${stage}/receipts.json`),
  sent: ({ work }: RunSpec, stage: string, channel: string): string =>
    locate(work, `${stage}/sent/${channel}.json`),
  done: ({ work }: RunSpec, stage: string): string => locate(work, `${stage}/done.json`),
};
