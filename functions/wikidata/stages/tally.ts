import type { Stage } from '../../../shared/engine/api/job.ts';
import type { Spread } from '../../../shared/engine/shuffle/bands.ts';
import {
  bytesExchanged,
  type Delivery,
  type Exchanged,
  ExchangeWriter,
  groupBuckets,
  planDeliveries,
  readDelivery,
} from '../../../shared/engine/shuffle/buckets.ts';
import { regrouping } from '../../../shared/engine/shuffle/regroup.ts';
import { emptyTally, sliceTallyLayout, sumOf, type Tally } from '../linking/tallies.ts';
import type { Options } from '../options.ts';
import { taskBytes } from '../sizes.ts';
import { extract } from './extract.ts';
import { link } from './link.ts';
import { surveyed } from './survey.ts';

/** What `tally` and `join` read. */
export const regroupKeys = regrouping('regroup-keys', {
  tallies: async (run) => (await run.receipts(link)).map(({ tallies }) => tallies),
  placements: async (run) => (await run.receipts(link)).map(({ placements }) => placements),
  sideRows: async (run) => (await run.receipts(extract)).flatMap(({ byId }) => byId ?? []),
});

/** Adds up each editor's, property's and value's edits along time, and tells each slice the totals before it. */
export const tally: Stage<Options, { delivery: Delivery; spread: Spread }, Exchanged> = {
  name: 'tally',

  async plan(run) {
    const slices = (await surveyed(run)).sliceStarts.length;
    if (slices === 1 && run.files('history').length === 0) return [];
    const written = await regroupKeys.written(run, 'tallies');
    const firsts = groupBuckets(written, taskBytes(run, bytesExchanged(written)));
    const spread = { writers: firsts.length, buckets: slices };
    return planDeliveries(written, firsts).map((delivery) => ({ delivery, spread }));
  },

  async work({ delivery, spread }, run) {
    const bySlice = new Map<number, Map<string, Tally>>();
    for await (const rows of readDelivery(delivery, sliceTallyLayout)) {
      for (const { key, slice, tally: more } of rows) {
        const sums = bySlice.get(slice) ?? new Map<string, Tally>();
        bySlice.set(slice, sums.set(key, sumOf(sums.get(key) ?? emptyTally(), more)));
      }
    }
    const out = new ExchangeWriter(run, 'totals', sliceTallyLayout, spread);
    const totals = new Map<string, Tally>();
    for (const [slice, sums] of [...bySlice].sort(([a], [b]) => a - b)) {
      for (const [key, sum] of sums) {
        const before = totals.get(key);
        if (before) out.add(slice, { key, slice, tally: before });
        totals.set(key, before ? sumOf(before, sum) : sum);
      }
    }
    return out.close();
  },
};
