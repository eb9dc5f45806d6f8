import { hashString } from '../../../base/random.ts';
import type { ByteWindow } from '../../../codecs/window.ts';
import { readDump } from '../../../formats/mediawiki/dump.ts';
import type { Page, Revision } from '../../../formats/mediawiki/revision.ts';
import { readSiteInfo, type SiteInfo } from '../../../formats/mediawiki/site-info.ts';
import { lateRevisions, type RevisionVisitor } from '../../parents/late.ts';
import { edges, openParents, orphans, type ParentRule, places } from '../../parents/places.ts';
import type { Source, StageRun } from '../stage.ts';
import { files } from './files.ts';

export type { RevisionVisitor };

export interface Revisions {
  each(visitor: RevisionVisitor): Promise<void>;
}

export interface Dump extends Revisions {
  site: SiteInfo;
  /** The file's place among the inputs. */
  file: number;
}

export interface MediaWiki extends Source<Dump> {
  /**
   * With `withParent`: once more, each revision whose parent was not the one just before it, but is somewhere in
   * the input. That is so at the edge of a partition, for a page in two files, and in a dump in another order.
   */
  late: Source<Revisions>;
}

/** Reads one file or partition, for a source of mixed files. That source must list `mediawiki().asSource`. */
export async function readRevisions(
  window: ByteWindow,
  { site, file }: Omit<Dump, 'each'>,
  withParent: ParentRule,
  run: StageRun,
  visitor: RevisionVisitor,
): Promise<void> {
  const wiki = site.base ? hashString(site.base.replace(/^\w*:?\/\/|\/.*/g, '')) >>> 4 : Number.NaN;
  const parents = withParent ? await openParents(run, window, { file, wiki }, withParent) : undefined;
  const reading = readDump(window, {
    idsOptional: visitor.idsOptional,
    onPage(page: Page) {
      parents?.begin(page);
      visitor.onPage(page, site);
    },
    onRevision(revision: Revision, index: number) {
      const parent = parents?.of(revision) ?? null;
      visitor.onRevision(revision, parent);
      parents?.add(revision, index, parent !== null);
    },
    skip(error) {
      parents?.detach();
      run.skip(error);
    },
  });
  await run.follow(
    (async function* () {
      for await (const _ of reading) yield parents?.detach();
    })(),
  );
}

/** The revisions of MediaWiki XML. Send them on with `byPage`, which knows the page of each. */
export function mediawiki({ withParent = false }: { withParent?: ParentRule } = {}): MediaWiki {
  const source = files<Omit<Dump, 'each'>, Dump>({
    describe: async (input, file) => ({ site: await readSiteInfo(input), file }),
    read: (window, header, run) => ({
      ...header,
      each: (visitor) => readRevisions(window, header, withParent, run, visitor),
    }),
  });
  const writes = withParent ? [places, orphans, edges].flatMap(({ asTarget = [] }) => asTarget) : [];
  return { ...source, asSource: { writes }, late: lateRevisions };
}
