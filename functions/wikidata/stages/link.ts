import { hashString } from '../../../shared/base/random.ts';
import type { Stage } from '../../../shared/engine/api/job.ts';
import {
  bytesExchanged,
  type Delivery,
  type Exchanged,
  ExchangeWriter,
  groupBuckets,
  groupOf,
  planDeliveries,
  readDelivery,
} from '../../../shared/engine/shuffle/buckets.ts';
import { regrouping } from '../../../shared/engine/shuffle/regroup.ts';
import { inheritedPages } from '../../../shared/formats/mediawiki/dump.ts';
import { layout } from '../../../shared/formats/rows.ts';
import { parseComment } from '../../../shared/formats/wikibase/comment.ts';
import { type Extracted, extractedLayout, isScored } from '../inputs/extracted.ts';
import { writeHistoryPart } from '../inputs/history.ts';
import { linkedLayout } from '../linking/linked.ts';
import { linkHistory, orderHistory } from '../linking/page-history.ts';
import { sliceTallyLayout, Tallies, tallyKeys } from '../linking/tallies.ts';
import type { Options } from '../options.ts';
import { taskBytes } from '../sizes.ts';
import { extract, idBucket, pageBucket } from './extract.ts';
import { surveyed } from './survey.ts';

interface Task {
  /** A `title` is for revisions that were read without their page. */
  deliveries: { delivery: Delivery; title?: string }[];
  buckets: number;
  tasks: number;
}

interface Receipt {
  pages: number;
  bySlice: Exchanged;
  tallies: Exchanged;
  placements: Exchanged;
}

/** The slice that a revision went to, for the rows of side files to follow it there. */
export const placementLayout = layout.row({ id: layout.number, slice: layout.number });

/** The slice of earlier runs' revisions that are older than the whole dump. They are only counted. */
const BEFORE_THE_DUMP = -1;

/** One page may have hundreds of thousands of revisions. */
const ROWS_PER_DRAIN = 1024;

async function loadPages({ deliveries }: Task): Promise<Extracted[][]> {
  const pages = new Map<string, Extracted[]>();
  for (const { delivery, title } of deliveries) {
    for await (const rows of readDelivery(delivery, extractedLayout)) {
      for (const row of rows) {
        row.title = title ?? row.title;
        const page = pages.get(row.title);
        if (page) page.push(row);
        else pages.set(row.title, [row]);
      }
    }
  }
  const histories = [...pages.values()].map(orderHistory);
  // Revisions whose page header was skipped may be of any pages, so none is another's parent.
  return histories.flatMap((history) => (history[0].title === '' ? history.map((row) => [row]) : [history]));
}

export const regroupPages = regrouping('regroup-pages', {
  revisions: async (run) => (await run.receipts(extract)).flatMap(({ byPage }) => byPage ?? []),
});

/** Walks each page's history for parents, sessions and reverts, and sends the revisions on by time. */
export const link: Stage<Options, Task, Receipt> = {
  name: 'link',

  async plan(run) {
    const receipts = await run.receipts(extract);
    const { buckets } = receipts[0];
    const titles = inheritedPages(receipts.map(({ lastTitle }) => lastTitle ?? null));
    const byPage = await regroupPages.written(run, 'revisions');
    const strays = receipts.flatMap(({ ofEarlierPage }, i) => {
      if (!ofEarlierPage?.stretches.length) return [];
      const title = titles[i] ?? '';
      const bucket = pageBucket(title, buckets);
      const stretches: Exchanged['stretches'] = ofEarlierPage.stretches.map(([, rows, bytes]) => [
        bucket,
        rows,
        bytes,
      ]);
      return { title, bucket, written: { ...ofEarlierPage, stretches } };
    });
    const written = [...byPage, ...strays.map((stray) => stray.written)];
    const firsts = groupBuckets(written, taskBytes(run, bytesExchanged(written)));
    const deliveries: Task['deliveries'][] = planDeliveries(byPage, firsts).map((delivery) => [{ delivery }]);
    for (const { title, bucket, written } of strays) {
      deliveries[groupOf(firsts, bucket)].push({ delivery: planDeliveries([written], [0])[0], title });
    }
    return deliveries.map((own) => ({ deliveries: own, buckets, tasks: firsts.length }));
  },

  async work(task, run) {
    const { buckets, tasks: writers } = task;
    const { sliceStarts: starts, hasSideRows } = await surveyed(run);
    const pages = await loadPages(task);
    await writeHistoryPart(run, writers, pages);

    const bySlice = new ExchangeWriter(run, 'by-slice', linkedLayout, { writers, buckets: starts.length });
    const placements = new ExchangeWriter(run, 'placements', placementLayout, { writers, buckets });
    const talliesBySlice = new Map<number, Tallies>();
    for (const history of pages) {
      for (const row of linkHistory(history)) {
        if (row.earlierRevisions % ROWS_PER_DRAIN === 0) await bySlice.drain();
        const { revision } = row;
        const slice = revision.timestamp < starts[0] ? BEFORE_THE_DUMP : groupOf(starts, revision.timestamp);
        if (slice !== BEFORE_THE_DUMP) bySlice.add(slice, row);
        if (hasSideRows && !revision.isPast)
          placements.add(idBucket(revision.id, buckets), { id: revision.id, slice });
        if (!isScored(revision)) continue;
        if (!talliesBySlice.has(slice)) talliesBySlice.set(slice, new Tallies());
        talliesBySlice.get(slice)?.add(row, tallyKeys(revision, parseComment(revision.comment)));
      }
    }

    const tallies = new ExchangeWriter(run, 'tallies', sliceTallyLayout, { writers, buckets });
    for (const [slice, { byKey }] of talliesBySlice) {
      for (const [key, tally] of byKey) tallies.add(hashString(key) % buckets, { key, slice, tally });
    }
    return {
      pages: pages.filter((history) => history[0].title !== '' && history.some(({ isPast }) => !isPast))
        .length,
      bySlice: await bySlice.close(),
      tallies: await tallies.close(),
      placements: await placements.close(),
    };
  },
};
