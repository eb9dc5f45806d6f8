// In a history dump a revision's parent is nearly always the one just before it. For the others, only positions
// travel at first. Those that are found are read again, with their parents, and meet in an exchange.
import type { ByteWindow } from '../../codecs/window.ts';
import { inheritedPages } from '../../formats/mediawiki/dump.ts';
import type { Page, Revision } from '../../formats/mediawiki/revision.ts';
import { type Layout, layout, type ValueOf } from '../../formats/rows.ts';
import { exchange, joined } from '../api/exchange.ts';
import { smallValues } from '../api/small-values.ts';
import { type Source, type StageRun, stage } from '../api/stage.ts';
import { addToGroup } from '../shuffle/groups.ts';
import { reread } from './reread.ts';

/**
 * `true`: the parent that a revision names or, where it names none, the revision listed before it. `listed`: the
 * revision listed before it, as a wiki shows differences when revisions between were deleted, or else the named one.
 */
export type ParentRule = boolean | 'listed';

export interface RevisionVisitor {
  /** A partition that starts inside a page has revisions before its first page. */
  onPage(page: Page): void;
  /** `parent` is `null` unless both have their text. Neither text outlives the call. */
  onRevision(revision: Revision, parent: Revision | null): void;
}

const { number, boolean, string, stringOrNull, orNull, row } = layout;

/** Where a revision lies: the task that read it, its file, and its position there. */
const place = row({ id: number, task: number, file: number, at: number, skip: number });
type Place = ValueOf<typeof place>;
const pageLayout = orNull(row<Page>({ title: string, namespace: number, id: number }));

const places = exchange('revision-places', place, { key: ({ id }) => id });

/** `page` is `null` before the task's first header. */
const orphans = exchange('orphans', row({ parentId: number, child: place, page: pageLayout }), {
  key: ({ parentId }) => parentId,
});

/** What a task saw of the pages that it shares with its neighbours. */
interface Edges {
  task: number;
  lastPage: Page | null;
  /** `null` if its last page has no revision yet, and absent if the task read no record. */
  last?: Place | null;
  /** Its first revision, if that follows the last of the tasks before. */
  first?: Place;
}

const edges = smallValues<Edges>('page-edges');

/** Reading a revision again takes about as long as reading this many bytes of rows. */
const REREAD_BYTES = 16 << 10;

const requests = exchange('rereads', row({ place, childId: number, page: pageLayout }), {
  range: ({ place }) => place.task,
  work: () => REREAD_BYTES,
});

const revisionLayout = row<Revision>({
  id: number,
  parentId: number,
  timestamp: number,
  userId: number,
  userName: stringOrNull,
  ip: stringOrNull,
  minor: boolean,
  comment: stringOrNull,
  model: stringOrNull,
  format: stringOrNull,
  sha1: stringOrNull,
  statedBytes: number,
  escapedText: orNull(layout.bytes as Layout<Buffer>),
});

const pairs = exchange('late-pairs', row({ childId: number, page: pageLayout, revision: revisionLayout }), {
  key: ({ childId }) => childId,
  // Texts stay bytes, which take a tenth of the memory that rows do.
  weight: 1 / 4,
});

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
  file: number,
  rule: ParentRule,
): Promise<Parents> {
  const [placed, orphaned] = [await run.writer(places), await run.writer(orphans)];
  const own: Edges = { task: run.index, lastPage: null };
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
      const here = { id, task: run.index, file, at, skip };
      if (escapedText) placed.add(here);
      if (escapedText && !hasParent) {
        if (followsListed(revision) && own.last === undefined) own.first = here;
        else if (parentId > 0 && !(followsListed(revision) && latest))
          orphaned.add({ parentId, child: here, page: own.lastPage });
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

const findParents = stage(
  'find-parents',
  {
    from: joined({ orphans, places }),
    to: requests,
    when: async (run) =>
      (await orphans.size(run)).rows > 0 || (await edges.load(run)).some(({ first }) => first),
  },
  async (input, out, run) => {
    const all = await edges.load(run);
    const open = inheritedPages(all.map(({ lastPage }) => lastPage));
    const pageOfTask = new Map(all.map(({ task }, i) => [task, open[i]]));
    const pair = (child: Place, parent: Place, page: Page | null): void => {
      out.add({ place: child, childId: child.id, page: page ?? pageOfTask.get(child.task) ?? null });
      out.add({ place: parent, childId: child.id, page: null });
    };

    let before: Place | null = null;
    for (const { first, last } of run.index === 0 ? all : []) {
      if (first && before) pair(first, before, null);
      if (last !== undefined) before = last;
    }
    const children = new Map((await input.orphans.groups()).map((own) => [own[0].parentId, own]));
    if (children.size === 0) return;
    await input.places.each((parent) => {
      for (const { child, page } of children.get(parent.id) ?? []) pair(child, parent, page);
      children.delete(parent.id);
    });
  },
);

const fetchParents = stage(
  'fetch-parents',
  { from: requests, to: pairs, when: async (run) => (await requests.size(run)).rows > 0 },
  async (input, out, run) => {
    const all = await input.all();
    const [placesIn, askers] = [new Map<number, Place[]>(), new Map<string, typeof all>()];
    for (const request of all) {
      addToGroup(placesIn, request.place.file, request.place);
      addToGroup(askers, `${request.place.file} ${request.place.id}`, request);
    }
    for (const [file, wanted] of placesIn) {
      const send = (revision: Revision): void => {
        for (const { childId, page } of askers.get(`${file} ${revision.id}`) ?? [])
          out.add({ childId, page, revision });
      };
      await run.follow(reread(run.inputs[file], wanted, send));
    }
  },
);

const source: Source<{ each(visitor: RevisionVisitor): Promise<void> }> = {
  asSource: { ...pairs.asSource, before: [findParents, fetchParents] },
  plan: async (run) => (await pairs.plan(run)).filter(({ rows }) => rows > 0),
  read: (share: Parameters<typeof pairs.read>[0], run) => ({
    async each(visitor) {
      await run.each(await pairs.read(share, run).groups(), (texts) => {
        const child = texts.find(({ childId, revision }) => revision.id === childId);
        const parent = texts.find(({ childId, revision }) => revision.id !== childId);
        if (!child || !parent) return;
        visitor.onPage(child.page ?? { title: '', namespace: Number.NaN, id: Number.NaN });
        visitor.onRevision(child.revision, parent.revision);
      });
    },
  }),
};

/** `needs` is what the stage that first reads the dump must write for `source` to be read later. */
export const lateParents = {
  needs: [places, orphans, edges].flatMap(({ asTarget = [] }) => asTarget),
  source,
};
