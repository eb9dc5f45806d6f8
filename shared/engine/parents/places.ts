// In a history dump a revision's parent is nearly always the one just before it. For the others, only positions
// travel at first. `late.ts` reads those that are found again.
import type { ByteWindow } from '../../codecs/window.ts';
import type { Page, Revision } from '../../formats/mediawiki/revision.ts';
import { layout, type ValueOf } from '../../formats/rows.ts';
import { exchange } from '../api/exchange.ts';
import { smallValues } from '../api/small-values.ts';
import type { StageRun } from '../api/stage.ts';

/**
 * `true`: the parent that a revision names or, where it names none, the revision listed before it. `listed`: the
 * revision listed before it, as a wiki shows differences when revisions between were deleted, or else the named one.
 */
export type ParentRule = boolean | 'listed';

const { number, string, orNull, row } = layout;

/** Where a revision lies. `page` is `null` before its task's first header. */
export const place = row({
  id: number,
  page: orNull(row<Page>({ title: string, namespace: number, id: number })),
  task: number,
  file: number,
  /** A hash of the wiki's address, or NaN if the dump has none. */
  wiki: number,
  at: number,
  skip: number,
});
export type Place = ValueOf<typeof place>;

export const places = exchange('revision-places', place, { key: ({ id }) => id });
export const orphans = exchange('orphans', row({ parentId: number, child: place }), {
  key: ({ parentId }) => parentId,
});

/** What a task saw of the pages that it shares with its neighbours. */
interface Edges {
  task: number;
  lastPage: Page | null;
  /** `null` if its last page has no revision with a text yet, and absent if the task read no record. */
  last?: Place | null;
  /** Its first revision, if that follows the last of the tasks before. */
  first?: Place;
}

export const edges = smallValues<Edges>('page-edges');

export interface Parents {
  begin(page: Page): void;
  of(revision: Revision): Revision | null;
  add(revision: Revision, index: number, hasParent: boolean): void;
  /** Call before the window moves on, since the latest text is a view of it. */
  detach(): void;
}

/** Keeps the latest revision of a partition, and notes where each lies and which lack their parent. */
export async function openParents(
  run: StageRun,
  window: ByteWindow,
  { file, wiki }: Pick<Place, 'file' | 'wiki'>,
  rule: ParentRule,
): Promise<Parents> {
  const [placed, orphaned] = [await run.writer(places), await run.writer(orphans)];
  const own: Edges = { task: run.index, lastPage: null };
  if (window.partition.start > 0 || window.partition.end < window.partition.file.size)
    (await run.writer(edges)).add(own);
  let latest: Revision | null = null;
  let isView = false;
  const followsListed = ({ parentId }: Revision): boolean => rule === 'listed' || Number.isNaN(parentId);
  return {
    begin(page) {
      own.lastPage = page;
      own.last = latest = null;
    },
    of(revision) {
      const isParent = latest?.id === revision.parentId || followsListed(revision);
      return isParent && revision.escapedText && latest?.escapedText ? latest : null;
    },
    add(revision, index, hasParent) {
      const { id, parentId, escapedText } = revision;
      const { at, skip } = window.position(index);
      const here = { id, page: own.lastPage, task: run.index, file, wiki, at, skip };
      if (escapedText) placed.add(here);
      if (escapedText && !hasParent) {
        // A page whose header ended the task before has no revision listed before this one.
        if (followsListed(revision) && own.last === undefined) own.first = here;
        if (parentId > 0 && !(followsListed(revision) && latest)) orphaned.add({ parentId, child: here });
      }
      own.last = escapedText ? here : null;
      latest = revision;
      isView = true;
    },
    detach() {
      if (isView && latest?.escapedText) latest = { ...latest, escapedText: Buffer.from(latest.escapedText) };
      isView = false;
    },
  };
}
