import { createHash } from 'node:crypto';
import { byPage, type PageWriter } from '../../../shared/engine/api/pages.ts';
import type { RevisionVisitor } from '../../../shared/engine/api/sources/mediawiki.ts';
import { decodeText } from '../../../shared/formats/mediawiki/escapes.ts';
import { editorOf } from '../../../shared/formats/mediawiki/revision.ts';
import { layout, type ValueOf } from '../../../shared/formats/rows.ts';
import { changeLayout, changeOf, keptComment } from '../edit.ts';

const { number, string, stringOrNull } = layout;

/** `wiki` is the address of the wiki's main page, or '' if the dump has none. */
const pageLayout = layout.row({ wiki: string, id: number, title: string });
export type WikiPage = ValueOf<typeof pageLayout>;

const revisionLayout = layout.row({
  /** `ADDITION` in a row that only adds a change or a text to another. */
  file: number,
  id: number,
  parentId: number,
  time: number,
  user: stringOrNull,
  comment: string,
  /** Of the text; `null` when that is hidden. */
  hash: stringOrNull,
  change: layout.orNull(changeLayout),
  /** Kept at a page's ends if no parent is named: such a revision may create the page, or go on from another file. */
  text: stringOrNull,
});
export type RevisionRow = ValueOf<typeof revisionLayout>;

export const ADDITION = -1;

/** Dumps are sorted by page id, so a task's pages are neighbours. */
const PAGES_TOGETHER = 32;

export const revisions = byPage('pages', revisionLayout, {
  page: pageLayout,
  unknown: { wiki: '', id: 0, title: '' },
  // A moved page keeps its id. Without a wiki and an id, only the title tells pages apart.
  key: ({ wiki, id, title }) => `${String(id || 0).padStart(16)} ${wiki} ${wiki && id ? '' : title}`,
  range: ({ id }) => id / PAGES_TOGETHER || 0,
});

/** Takes each revision's difference from its parent. Call `end` after the last. */
export function differences(
  file: number,
  out: PageWriter<WikiPage, RevisionRow>,
): RevisionVisitor & { end(): void } {
  let latest: { row: RevisionRow; text: string | null } | undefined;
  const end = (): void => {
    if (latest && Number.isNaN(latest.row.parentId) && latest.row.text === null)
      out.add({ ...latest.row, file: ADDITION, change: null, text: latest.text });
    latest = undefined;
  };
  return {
    end,
    onPage({ id, title }, { base }) {
      end();
      out.begin({ wiki: base ?? '', id, title });
    },
    onRevision(revision, parent) {
      const { id, parentId, timestamp, comment, escapedText } = revision;
      const text = escapedText && decodeText(escapedText);
      const oldText = parent?.escapedText ? (latest?.text ?? decodeText(parent.escapedText)) : null;
      const row: RevisionRow = {
        file,
        id,
        parentId,
        time: timestamp,
        user: editorOf(revision),
        comment: keptComment(comment ?? ''),
        hash: text === null ? null : createHash('sha1').update(text).digest('base64'),
        change: text === null || oldText === null ? null : changeOf({ oldText, newText: text }),
        text: latest || parentId > 0 ? null : text,
      };
      out.add(row);
      latest = { row, text };
    },
  };
}
