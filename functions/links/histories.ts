import type { Run } from '../../shared/engine/api/job.ts';
import {
  type Delivery,
  type Exchanged,
  groupOf,
  loadDelivery,
  planDeliveries,
} from '../../shared/engine/shuffle/buckets.ts';
import { regrouping } from '../../shared/engine/shuffle/regroup.ts';
import { inheritedPages } from '../../shared/formats/mediawiki/dump.ts';
import { bucketOf, groupByTitle, shareBuckets } from './buckets.ts';
import type { Options } from './options.ts';
import { type Piece, type Revision, readStretch } from './revision-run.ts';
import { extract, type PageName, stretchRow } from './stages/extract.ts';

/** The whole histories of some pages. */
export interface HistoriesTask {
  delivery: Delivery;
  /** By the index of an extracting task, the page that was open where it started. */
  inherited: Record<number, PageName>;
}

/** A revision that was the page's current one for at least a second. */
export interface Version extends Revision {
  pieces: Piece[];
}

export interface History extends PageName {
  /** In order of time. */
  versions: Version[];
  /** How many distinct revisions the input has, and how many of them lack their text. */
  revisions: number;
  withoutText: number;
}

export const regroupPages = regrouping('regroup-pages', {
  stretches: async (run) => (await run.receipts(extract)).map(({ byPage }) => byPage),
});

export async function planHistories(run: Run<Options>): Promise<HistoriesTask[]> {
  const receipts = await run.receipts(extract);
  const open = inheritedPages(receipts.map(({ lastPage }) => lastPage));
  const strays = receipts.map(
    ({ ofEarlierPage: { location, stretches } }, task): Exchanged => ({
      location,
      stretches: stretches.map(([, rows, bytes]) => [bucketOf(open[task]?.title ?? ''), rows, bytes]),
    }),
  );
  const written = [...strays, ...(await regroupPages.written(run, 'stretches'))];
  const firsts = shareBuckets(written, run);
  const tasks = planDeliveries(written, firsts).map(
    (delivery): HistoriesTask => ({ delivery, inherited: {} }),
  );
  for (const [task, page] of open.entries()) {
    if (page) tasks[groupOf(firsts, bucketOf(page.title))].inherited[task] = page;
  }
  return tasks;
}

/** Puts each page's revisions in order, whichever files and partitions they came from. */
export async function loadHistories(task: HistoriesTask, run: Run<Options>): Promise<Iterable<History>> {
  // Back in the order of the input, which decides between two copies of a revision.
  const rows = (await loadDelivery(task.delivery, stretchRow)).sort((a, b) => a.task - b.task);
  const stretches = rows.map((row) => ({
    ...(row.page ?? task.inherited[row.task] ?? { title: '', isArticle: false }),
    bytes: row.revisions,
  }));
  return (function* () {
    for (const [title, own] of groupByTitle(stretches, (stretch) => stretch.title)) {
      const isArticle = own.some((stretch) => stretch.isArticle);
      if (title === '') run.warn('Revisions whose page header is unreadable are left out.');
      else if (isArticle || !run.options.articlesOnly) {
        yield { title, isArticle, ...inOrder(own.flatMap(({ bytes }) => readStretch(bytes))) };
      }
    }
  })();
}

function inOrder(all: Revision[]): Omit<History, keyof PageName> {
  // Exports may overlap. Of two copies of a revision, the last is kept, and one with its text comes last.
  all.sort((a, b) => a.timestamp - b.timestamp || a.id - b.id || Number(!b.pieces) - Number(!a.pieces));
  const distinct = all.filter(
    ({ id, timestamp }, i) => id !== all[i + 1]?.id || timestamp !== all[i + 1].timestamp,
  );
  const readable = distinct.filter((revision): revision is Version => revision.pieces !== null);
  return {
    versions: readable.filter(({ timestamp }, i) => timestamp !== readable[i + 1]?.timestamp),
    revisions: distinct.length,
    withoutText: distinct.length - readable.length,
  };
}
