import type { Layout } from '../../formats/rows.ts';
import type { ByteRange } from '../../storage/store.ts';
import type { Channel, Run, Stage } from '../api/contract.ts';
import { BANDS, bandedLayout } from './bands.ts';
import { bytesExchanged, type Exchanged, ExchangeWriter, planDeliveries, readDelivery } from './buckets.ts';

type AnyStage = Stage<unknown, unknown, unknown>;

/** A task holds its rows as bytes, so it takes many times as much as one that holds objects. */
const [SMALLEST_TASK, LARGEST_TASK] = [128 << 20, 512 << 20];
/** Each lists a thousand byte ranges or more in its receipt. So past this many, tasks grow. */
const TASKS = 2000;

const taskBytesFor = (bytes: number): number =>
  Math.min(LARGEST_TASK, Math.max(SMALLEST_TASK, bytes / TASKS));

/** About ten seconds of requests to S3. */
const TASK_RANGES = 4000;
/** What a reader takes of one exchange, if it joins several. */
const SMALL_READER_BYTES = 4 << 20;

const asWritten: Layout<Uint8Array> = {
  write: (out, bytes) => out.raw(bytes),
  read() {
    throw new Error('Regrouped rows are read in the layout of their first writer.');
  },
};

/** Some neighbouring bands, from some neighbouring writers. */
interface Task {
  exchange: string;
  /** The first of them. */
  band: number;
  ranges: ByteRange[];
}

function inShares(ranges: ByteRange[], taskBytes: number): ByteRange[][] {
  const shares: ByteRange[][] = [];
  let room = 0;
  for (const range of ranges) {
    const bytes = range.end - range.start;
    if (bytes > room || shares[shares.length - 1].length === TASK_RANGES) {
      shares.push([]);
      room = taskBytes;
    }
    shares[shares.length - 1].push(range);
    room -= bytes;
  }
  return shares;
}

/**
 * Reading the bands in G groups takes writers × G requests now, and regrouping tasks × readers / G afterwards.
 * Their sum is least where the two are equal. So an exchange of small rows is read in few groups.
 */
function firstBands(written: Exchanged[]): number[] {
  const bytes = bytesExchanged(written);
  const best = bytes / Math.sqrt(taskBytesFor(bytes) * SMALL_READER_BYTES * written.length);
  const groups = Math.min(BANDS, Math.ceil(best) || 1);
  return Array.from({ length: groups }, (_, group) => Math.floor((group * BANDS) / groups));
}

const regrouped = (exchange: string): Channel<Exchanged> => ({ name: `${exchange}.regrouped` });

/** What each task wrote to an exchange, stage after stage. */
export async function sentTo<Sent extends Exchanged>(run: Run, name: string): Promise<Sent[]> {
  return (await run.sent<(Sent | null)[]>({ name })).flat().filter((sent) => sent !== null);
}

/** An exchange by bucket, whether or not it had to be regrouped. */
export async function byBucket(run: Run, name: string, sent: Exchanged[]): Promise<Exchanged[]> {
  return [...sent.filter(({ banded }) => !banded), ...(await sentTo(run, regrouped(name).name))];
}

/** It has tasks only for the exchanges that were written in bands, and keeps the order of each bucket's rows. */
function regrouping(name: string, exchanges: string[]): Stage<unknown, Task, null> {
  return {
    name,
    flow: { reads: [], writes: exchanges.map(regrouped), before: [] },

    async plan(run) {
      const tasks: Task[] = [];
      for (const exchange of exchanges) {
        const sent = await sentTo(run, exchange);
        const byBand = sent.flatMap(({ banded, ...ofWriter }) => (banded ? ofWriter : []));
        const firsts = firstBands(byBand);
        const taskBytes = taskBytesFor(bytesExchanged(byBand));
        for (const [i, delivery] of planDeliveries(byBand, firsts).entries()) {
          for (const ranges of inShares(delivery.ranges, taskBytes))
            tasks.push({ exchange, band: firsts[i], ranges });
        }
      }
      return tasks;
    },

    async work({ exchange, band, ranges }, run) {
      const out = new ExchangeWriter(run, `${exchange}-${band}`, asWritten);
      for await (const rows of readDelivery({ ranges }, bandedLayout)) {
        for (const { bucket, bytes } of rows) out.add(bucket, bytes);
      }
      run.send(regrouped(exchange), await out.close());
      return null;
    },
  };
}

/**
 * Puts a regrouping stage before the first reader of each exchange. It takes along every other exchange that is
 * whole by then, since each stage costs a stack a round of calls.
 */
export function withRegrouping(stages: AnyStage[]): AnyStage[] {
  const namesIn = (some: AnyStage[], side: 'reads' | 'writes'): string[] =>
    some.flatMap(({ flow }) => flow?.[side].map(({ name }) => name) ?? []);
  const all: AnyStage[] = [];
  for (const [index, stage] of stages.entries()) {
    const [written, unfinished] = [namesIn(all, 'writes'), namesIn(stages.slice(index), 'writes')];
    const isWhole = (name: string): boolean => written.includes(name) && !unfinished.includes(name);
    const isDue = (name: string): boolean => !written.includes(regrouped(name).name);
    const own = namesIn([stage], 'reads');
    const early = own.find((name) => !isWhole(name));
    if (early) throw new Error(`The stage ${stage.name} reads ${early}, and must follow all that write it.`);
    if (own.some(isDue)) {
      const due = namesIn(stages.slice(index), 'reads').filter((name) => isWhole(name) && isDue(name));
      const names = [...own, ...due].map((name) => `regroup-${name}`);
      const [name] = names.filter((free) => !all.some((earlier) => earlier.name === free));
      all.push(regrouping(name, [...new Set(due)]));
    }
    all.push(stage);
  }
  return all;
}
