// What a ledger knows of the pages and the sums that a dump touches.
import { inBatches } from '../../../shared/base/concurrency.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import type { Writers } from '../../../shared/engine/api/stage.ts';
import { type Extracted, itemIdOf } from '../inputs/extracted.ts';
import type { StatusOfEdit } from '../linking/fate.ts';
import { inTimeOrder } from '../linking/linked.ts';
import { type Walked, walkWhole } from '../linking/page-history.ts';
import type { EditCounts } from '../linking/tallies.ts';
import { isBefore } from './dumps.ts';
import type { Fit } from './gaps.ts';
import type { LedgerOptions } from './options.ts';
import { lastQueue } from './sources.ts';
import { ledgerOf, type OpenLedger } from './stages/open.ts';
import { type Finder, KEYS_AT_ONCE } from './table.ts';
import {
  pastRevision,
  type StoredRevision,
  storedPages,
  storedQueue,
  storedSums,
  storedWalks,
} from './tables.ts';
import { LONG_PAGE, LongPage } from './walks/long-page.ts';
import { decode, type Head, headLayout } from './walks/records.ts';

/** What a stage writes to walk pages after their past. */
export const toLedger = { storedPages, storedWalks };

const titleOf = ([{ title }]: Extracted[]): string => title;

/** Walks each page's revisions after those of the ledger, and adds them to it. */
export class PagesAfterPast {
  private readonly findPages: Finder<StoredRevision>;
  private readonly findWalks: Finder<Uint8Array>;

  constructor(
    private readonly opened: OpenLedger,
    private readonly out: Writers<typeof toLedger>,
    private readonly fit: Fit,
  ) {
    this.findPages = storedPages.finder(opened);
    this.findWalks = storedWalks.finder(opened);
  }

  async *walk(histories: Iterable<Extracted[]>): AsyncGenerator<Walked> {
    for (const batch of inBatches(histories, KEYS_AT_ONCE)) {
      const headOf = await this.findWalks(batch.map(titleOf));
      const [resumed, others]: [Map<Extracted[], Head>, Extracted[][]] = [new Map(), []];
      for (const revisions of batch) {
        const [head] = headOf(titleOf(revisions)).map((encoded) => decode(headLayout, encoded));
        const follows =
          head && inTimeOrder(head, revisions[0]) < 0 && revisions.every((own) => this.isFresh(own));
        if (follows) resumed.set(revisions, head);
        else others.push(revisions);
      }
      yield* this.fromTheStart(others);
      yield* this.fromTheEnd(resumed);
    }
  }

  private async *fromTheStart(histories: Extracted[][]): AsyncGenerator<Walked> {
    const { opened, out, fit } = this;
    const storedOf = await this.findPages(histories.map(titleOf));
    for (const revisions of histories) {
      const title = titleOf(revisions);
      const past = storedOf(title).map((stored) => pastRevision(stored, title));
      const fresh = revisions.filter((revision) => this.isFresh(revision));
      if (fresh.length < revisions.length) {
        const known = new Set(past.map(({ id }) => id));
        const repeated = revisions.filter(({ id }) => known.has(id)).length;
        fit.repeated += repeated;
        fit.older += revisions.length - fresh.length - repeated;
      }
      if (fresh.length === 0) continue;
      // Revisions whose page header was skipped belong to no page.
      if (title !== '') {
        this.store(fresh);
        if (past.length === 0) fit.newPages++;
      }
      const all = past.concat(fresh).sort(inTimeOrder);
      yield all.length < LONG_PAGE
        ? walkWhole(all)
        : new LongPage(all, opened.before.dumps.length).walkWhole(out.storedWalks);
    }
  }

  private async *fromTheEnd(heads: Map<Extracted[], Head>): AsyncGenerator<Walked> {
    const { ledger, before } = this.opened;
    const itemOf = (revisions: Extracted[]): string => itemIdOf(titleOf(revisions));
    const queued = new Map<string, StatusOfEdit[]>(Array.from(heads.keys(), (fresh) => [itemOf(fresh), []]));
    for (const row of await storedQueue.ofPages(ledger, lastQueue(before), new Set(queued.keys())))
      queued.get(row.itemId)?.push(row);
    const left = new Set<LongPage>();
    for (const [fresh, head] of heads) {
      this.store(fresh);
      left.add(new LongPage(fresh, head.generation, head, queued.get(itemOf(fresh))));
    }
    while (left.size > 0) {
      const find = await this.findWalks([...left].flatMap((page) => page.wantedKeys));
      for (const page of left) {
        const walked = page.walkWith(find, this.out.storedWalks);
        if (!walked) continue;
        left.delete(page);
        yield walked;
      }
    }
  }

  private isFresh(revision: Extracted): boolean {
    return !isBefore(revision, this.opened.end);
  }

  private store(fresh: Extracted[]): void {
    this.out.storedPages.add(titleOf(fresh), fresh);
    this.fit.newRevisions += fresh.length;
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
