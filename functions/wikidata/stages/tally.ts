import { stage } from '../../../shared/engine/api/stage.ts';
import { sums, times, totals } from '../exchanges.ts';
import { type EditCounts, noEdits, sumOf } from '../linking/tallies.ts';

/** Adds up each editor's, property's and value's edits along time, and tells each slice the totals before it. */
export const tally = stage(
  'tally',
  {
    from: sums,
    to: totals,
    when: async (run) => (await times.starts(run)).length > 1 || run.files('history').length > 0,
  },
  async (input, out) => {
    const bySlice = new Map<number, Map<string, EditCounts>>();
    await input.each(({ key, slice, tally: more }) => {
      const own = bySlice.get(slice) ?? new Map<string, EditCounts>();
      bySlice.set(slice, own.set(key, sumOf(own.get(key) ?? noEdits(), more)));
    });
    const soFar = new Map<string, EditCounts>();
    for (const [slice, own] of [...bySlice].sort(([a], [b]) => a - b)) {
      for (const [key, sum] of own) {
        const before = soFar.get(key);
        if (before) out.add({ key, slice, tally: before });
        soFar.set(key, before ? sumOf(before, sum) : sum);
      }
    }
  },
);
