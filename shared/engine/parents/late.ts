// Finds the parents that were not at hand, and reads them and their children again, to meet in an exchange.
import { mapRequests } from '../../base/concurrency.ts';
import { inheritedPages } from '../../formats/mediawiki/dump.ts';
import { type Page, type Revision, revisionLayout } from '../../formats/mediawiki/revision.ts';
import { readSiteInfo, type SiteInfo } from '../../formats/mediawiki/site-info.ts';
import { layout } from '../../formats/rows.ts';
import { exchange, joined } from '../api/exchange.ts';
import type { Share } from '../api/rows.ts';
import { type Source, stage } from '../api/stage.ts';
import { addToGroup } from '../shuffle/groups.ts';
import { edges, orphans, type Place, place, places } from './places.ts';
import { reread } from './reread.ts';

export interface RevisionVisitor {
  /** Takes revisions with no id, which then have no parent. */
  idsOptional?: boolean;
  /** A partition that starts inside a page has revisions before its first page. */
  onPage(page: Page, site: SiteInfo): void;
  /** `parent` is `null` unless both have their text. Neither text outlives the call. */
  onRevision(revision: Revision, parent: Revision | null): void;
}

const { row } = layout;

const NO_PAGE: Page = { title: '', namespace: Number.NaN, id: Number.NaN };
/** Reading a revision again takes about as long as reading this many bytes of rows. */
const REREAD_BYTES = 16 << 10;

const nameOf = ({ file, id }: Pick<Place, 'file' | 'id'>): string => `${file} ${id}`;

const requests = exchange('rereads', row({ wanted: place, child: place }), {
  range: ({ wanted }) => wanted.task,
  work: () => REREAD_BYTES,
});

const pairs = exchange('late-pairs', row({ child: place, revision: revisionLayout }), {
  key: ({ child }) => nameOf(child),
  // Texts stay bytes, which take a tenth of the memory that rows do.
  weight: 1 / 4,
});

/** Each wiki counts its revisions from 1. A moved page keeps its id, and an imported one its title. */
function ofOnePage(a: Place, b: Place): boolean {
  if (a.wiki > b.wiki || a.wiki < b.wiki) return false;
  return a.page?.title === b.page?.title || a.page?.id === b.page?.id;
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
    const withPage = (own: Place): Place => ({
      ...own,
      page: own.page ?? pageOfTask.get(own.task) ?? NO_PAGE,
    });
    const pair = (child: Place, parent: Place): void => {
      for (const wanted of [child, parent]) out.add({ wanted, child });
    };

    const listed = new Set<string>();
    let before: Place | null = null;
    for (const { first, last } of all) {
      if (first && before) listed.add(nameOf(first));
      if (first && before && run.index === 0) pair(withPage(first), before);
      if (last !== undefined) before = last;
    }
    const children = new Map<number, Place[]>();
    await input.orphans.each(({ parentId, child }) => {
      if (!listed.has(nameOf(child))) addToGroup(children, parentId, withPage(child));
    });
    if (children.size === 0) return;
    await input.places.each((parent) => {
      const waiting = children.get(parent.id);
      if (!waiting) return;
      const others: Place[] = [];
      for (const child of waiting) {
        if (ofOnePage(child, withPage(parent))) pair(child, parent);
        else others.push(child);
      }
      children.set(parent.id, others);
    });
  },
);

const fetchParents = stage(
  'fetch-parents',
  { from: requests, to: pairs, when: async (run) => (await requests.size(run)).rows > 0 },
  async (input, out, run) => {
    const [byFile, children] = [new Map<number, Place[]>(), new Map<string, Place[]>()];
    await input.each(({ wanted, child }) => {
      addToGroup(byFile, wanted.file, wanted);
      addToGroup(children, nameOf(wanted), child);
    });
    for (const [file, wanted] of byFile) {
      const send = (revision: Revision): void => {
        for (const child of children.get(nameOf({ file, id: revision.id })) ?? [])
          out.add({ child, revision });
      };
      await run.follow(reread(run.inputs[file], wanted, send));
    }
  },
);

export const lateRevisions: Source<{ each(visitor: RevisionVisitor): Promise<void> }, unknown, Share> = {
  asSource: { ...pairs.asSource, before: [findParents, fetchParents] },
  plan: async (run) => (await pairs.plan(run)).filter(({ rows }) => rows > 0),
  read: (share, run) => ({
    async each(visitor) {
      const groups = await pairs.read(share, run).groups();
      const files = [...new Set(groups.map(([{ child }]) => child.file))];
      const sites = new Map(
        await mapRequests(files, async (file) => [file, await readSiteInfo(run.inputs[file])] as const),
      );
      await run.each(groups, (texts) => {
        const [{ child }] = texts;
        const own = texts.find(({ revision }) => revision.id === child.id);
        const parent = texts.find(({ revision }) => revision.id !== child.id);
        if (!own || !parent) return;
        visitor.onPage(child.page ?? NO_PAGE, sites.get(child.file) as SiteInfo);
        visitor.onRevision(own.revision, parent.revision);
      });
    },
  }),
};
