import type { Run } from '../../shared/engine/api/job.ts';
import { byPage, type PageRows } from '../../shared/engine/api/pages.ts';
import { layout, type ValueOf } from '../../shared/formats/rows.ts';
import { resolveRelative } from '../../shared/formats/wikitext/titles.ts';
import type { Options } from './options.ts';
import { redirectMark, redirectsOf } from './redirects.ts';
import { type Piece, type Revision, readRevisionRun } from './revision-run.ts';

const header = layout.row({
  title: layout.string,
  /** 0 if the dump gives none. */
  id: layout.number,
  isArticle: layout.boolean,
  hasSubpages: layout.boolean,
  mark: layout.orNull(redirectMark),
});
type Header = ValueOf<typeof header>;

/** Runs of revisions. Their pieces take twice the memory of most rows. */
export const revisionRuns = byPage('pages', layout.bytes, {
  page: header,
  unknown: { title: '', id: 0, isArticle: false, hasSubpages: false, mark: null },
  key: ({ title }) => title,
  weight: 2,
});

/** A revision that was the page's current one for at least a second. */
export interface Version extends Pick<Revision, 'id' | 'timestamp'> {
  pieces: Piece[];
  /** The article that it redirects to, `ELSEWHERE`, or `null` if it is no redirect. */
  redirect: string | null;
}

export interface History extends Pick<Header, 'title' | 'isArticle'> {
  /** Of the page at its last revision. NaN if the dump gives none. */
  id: number;
  /** In order of time. */
  versions: Version[];
  /** How many distinct revisions the input has, and how many of them lack their text. */
  revisions: number;
  withoutText: number;
}

type Found = Revision & { header: Header };

/** Puts each page's revisions in order, whichever files and partitions they came from. */
export function* historiesOf(
  pages: Iterable<PageRows<Header, Uint8Array>>,
  run: Run<Options>,
): Iterable<History> {
  for (const { page, headers, rows } of pages) {
    const isArticle = headers.some((own) => own.isArticle);
    if (page.title === '') run.warn('Revisions whose page header is unreadable are left out.');
    else if (isArticle || !run.options.articlesOnly) {
      const all = headers.flatMap((own, i) =>
        readRevisionRun(rows[i], (target) => resolveRelative(target, own)).map((revision) => ({
          ...revision,
          header: own,
        })),
      );
      yield { title: page.title, isArticle, ...inOrder(all) };
    }
  }
}

function inOrder(all: Found[]): Omit<History, 'title' | 'isArticle'> {
  // Exports may overlap. Of two copies of a revision, the last is kept, and one with its text comes last.
  all.sort((a, b) => a.timestamp - b.timestamp || a.id - b.id || Number(!b.pieces) - Number(!a.pieces));
  const distinct = all.filter(
    ({ id, timestamp }, i) => id !== all[i + 1]?.id || timestamp !== all[i + 1].timestamp,
  );
  const readable = distinct.filter(
    (revision): revision is Found & { pieces: Piece[] } => revision.pieces !== null,
  );
  const current = readable.filter(({ timestamp }, i) => timestamp !== readable[i + 1]?.timestamp);
  const last = distinct[distinct.length - 1];
  const redirects = redirectsOf(current, last.pieces ? last.header.mark : null);
  return {
    id: last.header.id || Number.NaN,
    versions: current.map(({ id, timestamp, pieces }, i) => ({
      id,
      timestamp,
      pieces,
      redirect: redirects[i],
    })),
    revisions: distinct.length,
    withoutText: distinct.length - readable.length,
  };
}
