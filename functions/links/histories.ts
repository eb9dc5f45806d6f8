import type { Run } from '../../shared/engine/api/job.ts';
import { byPage, type PageRows } from '../../shared/engine/api/pages.ts';
import { layout, type ValueOf } from '../../shared/formats/rows.ts';
import type { Options } from './options.ts';
import { type Piece, type Revision, readRevisionRun } from './revision-run.ts';

const pageName = layout.row({ title: layout.string, isArticle: layout.boolean });
type PageName = ValueOf<typeof pageName>;

/** Runs of revisions. Their pieces take twice the memory of most rows. */
export const revisionRuns = byPage('pages', layout.bytes, {
  page: pageName,
  unknown: { title: '', isArticle: false },
  key: ({ title }) => title,
  weight: 2,
});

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

/** Puts each page's revisions in order, whichever files and partitions they came from. */
export function* historiesOf(pages: PageRows<PageName, Uint8Array>[], run: Run<Options>): Iterable<History> {
  for (const { page, headers, rows } of pages) {
    const isArticle = headers.some((header) => header.isArticle);
    if (page.title === '') run.warn('Revisions whose page header is unreadable are left out.');
    else if (isArticle || !run.options.articlesOnly) {
      yield { title: page.title, isArticle, ...inOrder(rows.flatMap(readRevisionRun)) };
    }
  }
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
