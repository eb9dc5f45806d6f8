// An undo may name any earlier revision, and an old value's age may be years. So the ledger keeps no digest of a
// page but its rows, and the pages that a dump touches are walked again from their start.
import type { Run } from '../../../shared/engine/api/job.ts';
import type { Writers } from '../../../shared/engine/api/stage.ts';
import type { Extracted } from '../inputs/extracted.ts';
import { inTimeOrder } from '../linking/linked.ts';
import type { EditCounts } from '../linking/tallies.ts';
import { isBefore } from './dumps.ts';
import type { Fit } from './gaps.ts';
import type { LedgerOptions } from './options.ts';
import { ledgerOf, type OpenLedger } from './stages/open.ts';
import { inBatches } from './table.ts';
import { pastRevision, storedPages, storedSums } from './tables.ts';

/** Each page's revisions with those of the ledger before them. The new ones go into the ledger. */
export async function* withPast(
  histories: Extracted[][],
  opened: OpenLedger,
  out: Writers<typeof storedPages>,
  fit: Fit,
): AsyncGenerator<Extracted[]> {
  const find = storedPages.finder(opened);
  for (const batch of inBatches(histories)) {
    const storedOf = await find(batch.map(([{ title }]) => title));
    for (const revisions of batch) {
      const [{ title }] = revisions;
      const past = storedOf(title).map((stored) => pastRevision(stored, title));
      const fresh = revisions.filter((revision) => !isBefore(revision, opened.end));
      if (fresh.length < revisions.length) {
        const known = new Set(past.map(({ id }) => id));
        const repeated = revisions.filter(({ id }) => known.has(id)).length;
        fit.repeated += repeated;
        fit.older += revisions.length - fresh.length - repeated;
      }
      if (fresh.length === 0) continue;
      // Revisions whose page header was skipped belong to no page.
      if (title !== '') {
        out.add(title, fresh);
        fit.newRevisions += fresh.length;
        if (past.length === 0) fit.newPages++;
      }
      yield past.concat(fresh).sort(inTimeOrder);
    }
  }
}

/** What the ledger has counted under the keys of some maps. */
export async function sumsInLedger(
  run: Run<LedgerOptions>,
  maps: Map<string, unknown>[],
): Promise<Map<string, EditCounts>> {
  const opened = await ledgerOf(run);
  if (!opened) return new Map();
  const keys = [...new Set(maps.flatMap((map) => [...map.keys()]))];
  const sumsOf = await storedSums.finder(opened)(keys);
  return new Map(keys.flatMap((key) => sumsOf(key).map((sum) => [key, sum] as const)));
}
