// What a stage does about damaged files under `--skip-bad`.

import type { Failure } from '../../base/errors.ts';
import type { Partition } from '../../codecs/codec.ts';
import { loadShard, save, saveJson, storage } from '../../storage/storage.ts';
import {
  cutOf,
  type StagePlan,
  type StageRecord,
  skippedLine,
  type TaskRecord,
  type Ticket,
  workFiles,
} from './records.ts';
import type { SpanCheck } from './spans.ts';
import type { RunSpec } from './spec.ts';

/**
 * Cuts partitions in two where they are damaged, and has those halves run next, since they may hold more damage.
 * To a format, the first half then ends as a file does, and the second starts as any partition does.
 */
export async function splitTasks(
  spec: RunSpec,
  stage: string,
  plan: StagePlan,
  splits: SpanCheck['splits'],
): Promise<{ tickets: Ticket[]; pending: Ticket[] }> {
  const splitAt = new Map(splits.map(({ index, at }) => [index, at]));
  const lines = [await loadShard(workFiles.tasks(spec, stage))];
  const next: StagePlan = { ...plan, tickets: [], cuts: [] };
  const halves: Ticket[] = [];
  let end = lines[0].length;
  for (const ticket of plan.tickets) {
    const at = splitAt.get(ticket.index);
    if (at === undefined) {
      next.tickets.push({ ...ticket, index: next.tickets.length });
      next.cuts.push(plan.cuts[ticket.index]);
      continue;
    }
    const task: { partition: Partition } = JSON.parse(lines[0].toString('utf8', ticket.start, ticket.end));
    for (const bounds of [{ end: at }, { start: at }]) {
      const partition = { ...task.partition, ...bounds };
      const line = Buffer.from(`${JSON.stringify({ ...task, partition })}\n`);
      const bytes = partition.end - partition.start;
      const half = { stage, index: next.tickets.length, start: end, end: end + line.length, bytes };
      lines.push(line);
      end = half.end;
      halves.push(half);
      next.tickets.push(half);
      next.cuts.push(cutOf(partition));
    }
  }
  // Later tasks have new numbers, so they run again. The task file only grows, so a kill leaves either plan whole.
  const renumbered = plan.tickets.slice(splits[0].index);
  await storage.remove(renumbered.map(({ index }) => workFiles.receipt(spec, stage, index)));
  await save(workFiles.tasks(spec, stage), Buffer.concat(lines));
  await saveJson(workFiles.plan(spec, stage), next);
  return { tickets: next.tickets, pending: halves };
}

/** Adds each damaged place to the skipped records of the first task that met it, in this stage or before. */
export async function listDamage(
  spec: RunSpec,
  stage: string,
  tasks: TaskRecord[],
  earlier: StageRecord[],
): Promise<void> {
  const keyOf = ({ place }: Failure): string => JSON.stringify(place);
  const listed = new Set(
    earlier.flatMap((record) => record.tasks.flatMap((task) => task.damage ?? [])).map(keyOf),
  );
  for (const [index, task] of tasks.entries()) {
    const fresh = task.damage?.filter((damage) => !listed.has(keyOf(damage)) && listed.add(keyOf(damage)));
    if (!fresh?.length) continue;
    const location = workFiles.skipped(spec, stage, index);
    // An interrupted attempt at this may have added lines already.
    const own = task.skipped > 0 ? (await loadShard(location)).toString().split(/(?<=\n)/, task.skipped) : [];
    await save(location, [...own, ...fresh.map(skippedLine)].join(''));
    task.skipped += fresh.length;
  }
}
