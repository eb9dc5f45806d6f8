import type { Layout } from '../../formats/rows.ts';
import type { ByteRange } from '../../storage/store.ts';
import type { Run, Stage } from '../api/job.ts';
import { BANDS, bandedLayout } from './bands.ts';
import { type Exchanged, ExchangeWriter, planDeliveries, readDelivery } from './buckets.ts';

/** A task holds its rows as bytes, so it takes many times as much as one that holds objects. */
const TASK_BYTES = 128 << 20;

const asWritten: Layout<Uint8Array> = {
  write: (out, bytes) => out.raw(bytes),
  read() {
    throw new Error('Regrouped rows are read in the layout of their first writer.');
  },
};

/** One band, from some neighbouring writers. */
interface Task<Name> {
  exchange: Name;
  band: number;
  ranges: ByteRange[];
}

export interface Regrouping<Name> extends Stage<unknown, Task<Name>, { exchange: Name; written: Exchanged }> {
  /** An exchange by bucket, for `groupBuckets` and `planDeliveries`, whether or not it had to be regrouped. */
  written(run: Run, exchange: Name): Promise<Exchanged[]>;
}

function inShares(ranges: ByteRange[]): ByteRange[][] {
  const shares: ByteRange[][] = [];
  let room = 0;
  for (const range of ranges) {
    const bytes = range.end - range.start;
    if (bytes > room) {
      shares.push([]);
      room = TASK_BYTES;
    }
    shares[shares.length - 1].push(range);
    room -= bytes;
  }
  return shares;
}

/**
 * The stage that stands between the writers and readers of exchanges that may be wide. It has tasks only for
 * those that were written in bands, and keeps the order of each bucket's rows.
 */
export function regrouping<Name extends string>(
  name: string,
  exchanges: Record<Name, (run: Run) => Promise<Exchanged[]>>,
): Regrouping<Name> {
  const stage: Regrouping<Name> = {
    name,

    async plan(run) {
      const bands = Array.from({ length: BANDS }, (_, band) => band);
      const tasks: Task<Name>[] = [];
      for (const exchange of Object.keys(exchanges) as Name[]) {
        const written = await exchanges[exchange](run);
        const byBand = written.flatMap(({ banded, ...ofWriter }) => (banded ? ofWriter : []));
        for (const [band, delivery] of planDeliveries(byBand, bands).entries()) {
          for (const ranges of inShares(delivery.ranges)) tasks.push({ exchange, band, ranges });
        }
      }
      return tasks;
    },

    async work({ exchange, band, ranges }, run) {
      const out = new ExchangeWriter(run, `${exchange}-${band}`, asWritten);
      for await (const rows of readDelivery({ ranges }, bandedLayout)) {
        for (const { bucket, bytes } of rows) out.add(bucket, bytes);
      }
      return { exchange, written: await out.close() };
    },

    async written(run, exchange) {
      const own = (await run.receipts(stage)).filter((receipt) => receipt.exchange === exchange);
      return own.length > 0 ? own.map(({ written }) => written) : exchanges[exchange](run);
    },
  };
  return stage;
}
