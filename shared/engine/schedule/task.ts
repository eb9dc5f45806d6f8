import { InputError, toFailure } from '../../base/errors.ts';
import { ByteWindow, type Span } from '../../codecs/window.ts';
import { readRange, save, saveJson, storage } from '../../storage/storage.ts';
import type { Sink } from '../../storage/store.ts';
import type { Job, TaskRun } from '../api/job.ts';
import { type Meter, type MeteredRecord, sumUsage, TRANSITIONS_PER_TASK } from '../cloud/cost.ts';
import { claimOutputs } from '../outputs/folder.ts';
import { partitionOf } from './advance.ts';
import { skippedLine, type TaskRecord, type Ticket, workFiles } from './records.ts';
import { openRun, stageNamed } from './run.ts';
import type { RunSpec } from './spec.ts';

export interface Workplace {
  /** Names the thread or Lambda in the run's timeline. */
  worker: string;
  /** Hears how many bytes of its partition the task has read. */
  onProgress?(bytes: number): void;
  /** On a Lambda. */
  meter?: Meter;
}

/** Does one task and writes its receipt. False when it met bad input that only `advance` can judge. */
export async function runTask(
  job: Job,
  spec: RunSpec,
  ticket: Ticket,
  workplace: Workplace,
): Promise<boolean> {
  const startedAt = Date.now();
  const { stage, index, start, end, from } = ticket;
  const task: unknown = JSON.parse(
    (await readRange({ location: workFiles.tasks(spec, stage), start, end })).toString(),
  );
  const partition = partitionOf(task);
  if (partition) partition.from = from;

  const warnings = new Set<string>();
  const skipped: string[] = [];
  const damage = new Set<InputError>();
  const onDamage = spec.options.skipBad ? (error: InputError) => void damage.add(error) : undefined;
  const opened = new Set<() => Promise<void>>();
  const createOutput = await claimOutputs(spec.out, `${stage}-${index}`);
  const tracked = (sink: Sink): Sink => {
    opened.add(() => sink.abort());
    return sink;
  };
  const sent: Record<string, unknown> = {};
  let span: Span = {};
  const run: TaskRun = {
    ...openRun(job, spec, warnings),
    index,
    open(part) {
      const window = new ByteWindow(part, part === partition ? workplace.onProgress : undefined, onDamage);
      if (part === partition) span = window.span;
      opened.add(window.close.bind(window));
      return window;
    },
    skip(error) {
      if (!spec.options.skipBad) throw error;
      if (!damage.has(error)) skipped.push(skippedLine(error));
    },
    send({ name }, value) {
      sent[name] = value;
    },
    createShard: async (name) => tracked(await storage.create(workFiles.shard(spec, stage, index, name))),
    createOutput: async (path) => tracked(await createOutput(path)),
  };

  let result: Pick<TaskRecord, 'receipt' | 'unconfirmedError'>;
  try {
    result = { receipt: await stageNamed(job, stage).work(task, run) };
  } catch (error) {
    if (!(error instanceof InputError && partition && partition.start > 0)) throw error;
    result = { receipt: null, unconfirmedError: toFailure(error) };
  } finally {
    await Promise.allSettled([...opened].map((release) => release()));
  }

  if (skipped.length > 0) await save(workFiles.skipped(spec, stage, index), skipped.join(''));
  const record: MeteredRecord = {
    ...result,
    sent,
    span,
    damage: damage.size > 0 ? [...damage].map(toFailure) : undefined,
    skipped: skipped.length,
    warnings: [...warnings],
    worker: workplace.worker,
    startedAt,
    endedAt: Date.now(),
    // The receipt is one more write.
    usage: workplace.meter && sumUsage([workplace.meter(TRANSITIONS_PER_TASK), { s3Writes: 1 }]),
  };
  await saveJson(workFiles.receipt(spec, stage, index), record);
  return !result.unconfirmedError;
}
