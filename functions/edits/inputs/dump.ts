import { createHash } from 'node:crypto';
import type { ByteWindow } from '../../../shared/codecs/window.ts';
import type { TaskRun } from '../../../shared/engine/api/job.ts';
import type { ExchangeWriter } from '../../../shared/engine/shuffle/buckets.ts';
import { readDump } from '../../../shared/formats/mediawiki/dump.ts';
import { decodeText } from '../../../shared/formats/mediawiki/escapes.ts';
import { editorOf, type Page } from '../../../shared/formats/mediawiki/revision.ts';
import { layout, type ValueOf } from '../../../shared/formats/rows.ts';
import { changeLayout, changeOf, keptComment } from '../edit.ts';

const { number, string, stringOrNull } = layout;

const pageLayout = layout.row({
  /** The address of the wiki's main page, or '' if the dump has none. */
  wiki: string,
  id: number,
  title: string,
});

export type WikiPage = ValueOf<typeof pageLayout>;

export const revisionLayout = layout.row({
  /** `null` when the page began in an earlier partition: the one that `task` inherits. */
  page: layout.orNull(pageLayout),
  task: number,
  file: number,
  id: number,
  parentId: number,
  time: number,
  user: stringOrNull,
  comment: string,
  /** Of the text; `null` when that is hidden. */
  hash: stringOrNull,
  /** Against the revision before it, if this partition has both texts. */
  change: layout.orNull(changeLayout),
  /** Kept where a page starts and ends in this partition, since its neighbour may lie in another. */
  text: stringOrNull,
});

export type RevisionRow = ValueOf<typeof revisionLayout>;

/** Stands for the bucket of the page that a task inherits, until that is known. */
export const INHERITED = -1;

/** Dumps are sorted by page id, so a task writes few buckets, and those side by side. */
const PAGES_PER_BUCKET = 32;

export function bucketOf(page: WikiPage | null): number {
  return page ? Math.floor(page.id / PAGES_PER_BUCKET) || 0 : INHERITED;
}

/** Reads a partition of a dump, and returns the last page that begins in it. */
export async function readHistory(
  run: TaskRun,
  window: ByteWindow,
  wiki: string,
  revisions: ExchangeWriter<RevisionRow>,
): Promise<WikiPage | null> {
  const file = run.inputs.findIndex(({ location }) => location === window.file);
  let page: WikiPage | null = null;
  let held: { row: RevisionRow; text: string | null } | undefined;

  const endPage = (): void => {
    if (held) revisions.add(bucketOf(page), { ...held.row, text: held.text });
    held = undefined;
  };
  const reading = readDump(window, {
    skip: run.skip,
    onPage({ id, title }: Page) {
      endPage();
      page = { wiki, id, title };
    },
    onRevision(revision) {
      const { id, parentId, timestamp, comment, escapedText } = revision;
      const text = escapedText && decodeText(escapedText);
      const oldText = held?.text ?? null;
      const row: RevisionRow = {
        page,
        task: run.index,
        file,
        id,
        parentId,
        time: timestamp,
        user: editorOf(revision),
        comment: keptComment(comment ?? ''),
        hash: text === null ? null : createHash('sha1').update(text).digest('base64'),
        change: text === null || oldText === null ? null : changeOf({ oldText, newText: text }),
        text: held ? null : text,
      };
      if (held) revisions.add(bucketOf(page), held.row);
      held = { row, text };
    },
  });
  for await (const _ of reading) await revisions.drain();
  endPage();
  return page;
}
