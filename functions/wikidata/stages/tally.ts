import { stage } from '../../../shared/engine/api/stage.ts';
import { sums, times, totals } from '../exchanges.ts';
import { judgeFit } from '../ledger/gaps.ts';
import { hasPast } from '../ledger/options.ts';
import { sumsInLedger } from '../ledger/past.ts';
import { storedSums } from '../ledger/tables.ts';
import { type EditCounts, noEdits, sumOf } from '../linking/tallies.ts';
import { options } from '../options.ts';

/** Adds up each editor's, property's and value's edits along time, and tells each slice the totals before it. */
export const tally = stage(
  'tally',
  {
    options,
    from: sums,
    to: { totals, storedSums },
    check: judgeFit,
    when: async (run) => (await times.starts(run)).length > 1 || hasPast(run),
  },
  async (input, out, run) => {
    const bySlice = new Map<number, Map<string, EditCounts>>();
    await input.each(({ key, slice, tally: more }) => {
      const own = bySlice.get(slice) ?? new Map<string, EditCounts>();
      bySlice.set(slice, own.set(key, sumOf(own.get(key) ?? noEdits(), more)));
    });
    const soFar = await sumsInLedger(run, [...bySlice.values()]);
    for (const [slice, own] of [...bySlice].sort(([a], [b]) => a - b)) {
      for (const [key, sum] of own) {
        const before = soFar.get(key);
        if (before) out.totals.add({ key, slice, tally: before });
        soFar.set(key, before ? sumOf(before, sum) : sum);
      }
    }
    for (const [key, sum] of soFar) out.storedSums.add(key, [sum]);
  },
);
