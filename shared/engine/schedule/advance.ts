import { collect, mapRequests } from '../../base/concurrency.ts';
import { toFailure } from '../../base/errors.ts';
import type { Partition } from '../../codecs/codec.ts';
import { DAMAGE_ADVICE, damageError } from '../../codecs/damage.ts';
import { loadJson, saveJson, storage } from '../../storage/storage.ts';
import type { Job } from '../api/job.ts';
import {
  cutOf,
  type StagePlan,
  type StageRecord,
  type TaskRecord,
  type Ticket,
  workFiles,
} from './records.ts';
import { endedStages, openRun, stageNamed } from './run.ts';
import { listDamage, splitTasks } from './salvage.ts';
import { checkSpans } from './spans.ts';
import type { RunSpec } from './spec.ts';
import { refuseLargeReceipts, refuseTooManyTasks } from './stage-size.ts';

/** Of the task file, which may be longer than a string can be. */
const CHARACTERS_PER_WRITE = 1 << 20;

export interface StageState {
  /** Every task of the stage. */
  tickets: Ticket[];
  /** Those still to run. The stage has ended when there are none. */
  pending: Ticket[];
}

export function partitionOf(task: unknown): Partition | undefined {
  return (task as { partition?: Partition } | null)?.partition;
}

/**
 * Plans a stage if that is still to do, checks its receipts against the plan, and says what is left to run.
 * A runner calls this, runs the pending tickets, and calls it again until there are none.
 */
export async function advance(job: Job, spec: RunSpec, stage: string): Promise<StageState> {
  const plan =
    (await loadJson<StagePlan>(workFiles.plan(spec, stage))) ?? (await planStage(job, spec, stage));
  const { tickets, cuts, warnings, startedAt } = plan;
  if (await storage.stat(workFiles.done(spec, stage))) return { tickets, pending: [] };

  const files = await collect(storage.list(workFiles.receipts(spec, stage)));
  refuseLargeReceipts(
    stage,
    files.reduce((sum, { size }) => sum + size, 0),
  );
  const written = new Set(files.map(({ location }) => location));
  const receiptOf = ({ index }: { index: number }): string => workFiles.receipt(spec, stage, index);
  const records = await mapRequests(tickets.map(receiptOf), async (location) =>
    written.has(location) ? loadJson<TaskRecord>(location) : undefined,
  );
  const { corrections, splits, damage } = checkSpans(cuts, records);
  if (damage.length > 0 && !spec.options.skipBad)
    throw damageError(damage[0].file, damage[0].damage, DAMAGE_ADVICE);
  if (splits.length > 0) return splitTasks(spec, stage, plan, splits);
  await storage.remove(corrections.map(receiptOf));
  const pending = [
    ...corrections.map(({ index, from }) => ({ ...tickets[index], from })),
    ...tickets.filter(({ index }) => !records[index]),
  ];
  if (pending.length === 0) {
    const tasks = records.filter((record) => record !== undefined);
    for (const found of damage) {
      const task = tasks[found.index];
      task.damage = [...(task.damage ?? []), toFailure(damageError(found.file, found.damage))];
    }
    if (tasks.some((task) => task.damage)) await listDamage(spec, stage, tasks, await endedStages(job, spec));
    const bytes = tickets.reduce((sum, ticket) => sum + ticket.bytes, 0);
    await endStage(job, spec, { name: stage, tasks, bytes, warnings, startedAt, endedAt: Date.now() });
  }
  return { tickets, pending };
}

async function endStage(job: Job, spec: RunSpec, record: StageRecord): Promise<void> {
  const { name, tasks } = record;
  await saveJson(
    workFiles.gathered(spec, name),
    tasks.map(({ receipt }) => receipt),
  );
  const run = openRun(job, spec, new Set());
  await mapRequests(stageNamed(job, name).flow?.writes ?? [], (channel) => {
    const sent = tasks.map((task) => task.sent?.[channel.name] ?? null);
    return saveJson(workFiles.sent(spec, name, channel.name), channel.gather?.(sent, run) ?? sent);
  });
  for (const task of tasks) {
    task.sent = undefined;
    if (name !== job.stages.at(-1)?.name) task.receipt = undefined;
  }
  await saveJson(workFiles.done(spec, name), record);
}

async function planStage(job: Job, spec: RunSpec, stage: string): Promise<StagePlan> {
  const startedAt = Date.now();
  const warnings = new Set<string>();
  const tasks = await stageNamed(job, stage).plan(openRun(job, spec, warnings));
  refuseTooManyTasks(stage, tasks.length);
  const ends = tasks.length > 0 ? await saveTasks(workFiles.tasks(spec, stage), tasks) : [];
  const cuts = tasks.map((task) => {
    const partition = partitionOf(task);
    return partition ? cutOf(partition) : null;
  });
  const tickets = cuts.map(
    (cut, index): Ticket => ({
      stage,
      index,
      start: ends[index - 1] ?? 0,
      end: ends[index],
      bytes: cut ? cut.end - cut.start : 0,
    }),
  );
  const plan: StagePlan = { tickets, cuts, warnings: [...warnings], startedAt };
  await saveJson(workFiles.plan(spec, stage), plan);
  return plan;
}

/** Writes a line for each task, and returns the byte at which each ends. */
async function saveTasks(location: string, tasks: unknown[]): Promise<number[]> {
  const sink = await storage.create(location);
  try {
    const ends: number[] = [];
    let unwritten = '';
    for (const task of tasks) {
      const line = `${JSON.stringify(task)}\n`;
      ends.push((ends.at(-1) ?? 0) + Buffer.byteLength(line));
      unwritten += line;
      if (unwritten.length < CHARACTERS_PER_WRITE && ends.length < tasks.length) continue;
      await sink.write(unwritten);
      unwritten = '';
    }
    await sink.close();
    return ends;
  } finally {
    await sink.abort();
  }
}
