import { mapAhead, mapRequests } from '../../../shared/base/concurrency.ts';
import { sum } from '../../../shared/base/sums.ts';
import type { Partition } from '../../../shared/codecs/codec.ts';
import { codecNamed } from '../../../shared/codecs/codecs.ts';
import { type ByteWindow, readHead } from '../../../shared/codecs/window.ts';
import type { Run, Stage } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { planPartitions, shareOf } from '../../../shared/engine/schedule/partitions.ts';
import { type Exchanged, ExchangeWriter } from '../../../shared/engine/shuffle/buckets.ts';
import { readSiteInfo } from '../../../shared/formats/mediawiki/site-info.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';
import { readHistory, revisionLayout, type WikiPage } from '../inputs/dump.ts';
import { errorOf, type Fault, readEditLines } from '../inputs/lines.ts';
import type { Model } from '../learning/model.ts';
import { givenModel } from '../learning/stored-model.ts';
import type { Options } from '../options.ts';
import { EditWriter, type StoredEdits } from '../store.ts';

type Form = { kind: 'lines' } | { kind: 'history'; wiki: string };

/** A part of a large file, or some whole files. */
type Task = { partition: Partition; form: Form } | { wholes: Partition[] };

export interface Read extends StoredEdits {
  revisions: Exchanged;
  lastPage: WikiPage | null;
  /** Whether the task's first byte is the first of a file. */
  startsFile: boolean;
  lines: number;
  /** A shard that lists the `Fault`s. */
  faults: string | null;
}

const HEAD_BYTES = 1024;
const FILES_PER_TASK = 2000;
const FILES_AHEAD = 16;
const SMALLEST_BATCH = 4 << 20;
const LARGEST_BATCH = 64 << 20;

async function formOf(file: FileInfo, head: Buffer): Promise<Form> {
  if (!head.toString('utf8', 0, HEAD_BYTES).trimStart().startsWith('<')) return { kind: 'lines' };
  return { kind: 'history', wiki: (await readSiteInfo(file)).base ?? '' };
}

const isWhole = ({ start, end, file }: Partition): boolean => start === 0 && end === file.size;
const decodedBytes = ({ start, end, codec }: Partition): number =>
  (end - start) * codecNamed(codec).expansion;

/** A capture is tens of thousands of tiny files, so neighbouring whole files share a task. */
async function planReading(run: Run<Options>): Promise<Task[]> {
  const partitions = await planPartitions(run, run.inputs);
  const cut = partitions.filter((partition) => partition.start === 0 && !isWhole(partition));
  const forms = new Map(
    await mapRequests(
      cut,
      async ({ file }) => [file, await formOf(file, await readHead(file, HEAD_BYTES))] as const,
    ),
  );
  const total = sum(partitions.map(decodedBytes));
  const batchBytes = run.options.partitionSize ?? shareOf(total, run.workers, SMALLEST_BATCH, LARGEST_BATCH);
  const tasks: Task[] = [];
  let held = 0;
  for (const partition of partitions) {
    const form = forms.get(partition.file);
    const last = tasks.at(-1);
    held += decodedBytes(partition);
    if (form) tasks.push({ partition, form });
    else if (last && 'wholes' in last && held <= batchBytes && last.wholes.length < FILES_PER_TASK) {
      last.wholes.push(partition);
    } else {
      held = decodedBytes(partition);
      tasks.push({ wholes: [partition] });
    }
  }
  return tasks;
}

function warnOfIdleOptions(run: Run<Options>, model: Model): void {
  if (run.options.fair && model.recipe === 'boosted' && model.withEditor)
    run.warn('--fair does not change a saved model, and this one knows the editor. Train one with --fair.');
  if (run.options.falseAlarms !== undefined)
    run.warn('--false-alarms does not change a saved model, which keeps its own thresholds.');
}

/** Takes the difference of every edit, after which the texts are no longer needed. */
export const read: Stage<Options, Task, Read> = {
  name: 'read',

  async plan(run) {
    // A wrong model is better refused before the input is read than after.
    const model = await givenModel(run);
    if (model) warnOfIdleOptions(run, model);
    return planReading(run);
  },

  async work(task, run) {
    const edits = new EditWriter(run);
    const revisions = new ExchangeWriter(run, 'revisions', revisionLayout);
    const partitions = 'wholes' in task ? task.wholes : [task.partition];
    const startsFile = partitions[0].start === 0;
    const faults: Fault[] = [];
    let lastPage: WikiPage | null = null;
    let lines = 0;

    const open = async (partition: Partition): Promise<[ByteWindow, Form]> => {
      const window = run.open(partition);
      if ('form' in task) return [window, task.form];
      await window.more(0);
      return [window, await formOf(partition.file, window.bytes)];
    };
    // Inside a file, a line's number is known only once the tasks before this one have counted theirs.
    const onFault = (fault: Fault): void => {
      if (run.options.skipBad) faults.push(fault);
      else if (startsFile) throw errorOf(fault, 0);
      else faults[0] ??= fault;
    };
    for await (const [window, form] of mapAhead(partitions, FILES_AHEAD, open)) {
      if (form.kind === 'lines') lines = await readEditLines(window, edits, onFault);
      else lastPage = await readHistory(run, window, form.wiki, revisions);
      await window.close();
    }

    return {
      ...(await edits.close()),
      revisions: await revisions.close(),
      lastPage,
      startsFile,
      lines,
      faults: faults.length > 0 ? await saveShard(run, 'faults', JSON.stringify(faults)) : null,
    };
  },
};
