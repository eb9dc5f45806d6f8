import { createHash } from 'node:crypto';
import { byPage, type PageWriter } from '../../../shared/engine/api/pages.ts';
import type { RevisionVisitor } from '../../../shared/engine/api/sources/mediawiki.ts';
import { decodeText } from '../../../shared/formats/mediawiki/escapes.ts';
import { editorOf } from '../../../shared/formats/mediawiki/revision.ts';
import { layout, type ValueOf } from '../../../shared/formats/rows.ts';
import { keptComment } from '../edit.ts';
import { stepLayout, stepOf } from './status.ts';

const { number, string, stringOrNull } = layout;

/** `wiki` is the address of the wiki's main page, or '' if the dump has none. */
const pageLayout = layout.row({ wiki: string, id: number, title: string });
export type WikiPage = ValueOf<typeof pageLayout>;

const revisionLayout = layout.row({
  /** `ADDITION` in a row that only adds a step or a text to another. */
  file: number,
  id: number,
  parentId: number,
  time: number,
  user: stringOrNull,
  comment: string,
  /** Of the text; `null` when that is hidden. */
  hash: stringOrNull,
  step: layout.orNull(stepLayout),
  /** Kept at a page's ends. The newest tells what still stands, and either may meet the page's rest in another file. */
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

type Listed = Pick<RevisionRow, 'id' | 'parentId' | 'time'>;

/** Whether two neighbours are listed newest first, as Special:Export and the API can. */
export const isBackwards = (first: Listed, second: Listed): boolean =>
  first.parentId === second.id ||
  (second.parentId !== first.id && first.id > second.id && first.time > second.time);

/** Takes each revision's difference from its parent. Call `end` after the last. */
export function differences(
  file: number,
  out: PageWriter<WikiPage, RevisionRow>,
): RevisionVisitor & { end(): void } {
  let latest: { row: RevisionRow; text: string | null; isFirst: boolean } | undefined;
  const keepText = (): void => {
    if (latest && latest.row.text === null && file !== ADDITION)
      out.add({ ...latest.row, file: ADDITION, step: null, text: latest.text });
  };
  const end = (): void => {
    keepText();
    latest = undefined;
  };
  return {
    end,
    onPage({ id, title }, { base }) {
      end();
      out.begin({ wiki: base ?? '', id, title });
    },
    onRevision(revision, before) {
      const { id, parentId, timestamp, comment, escapedText } = revision;
      const text = escapedText && decodeText(escapedText);
      const row: RevisionRow = {
        file,
        id,
        parentId,
        time: timestamp,
        user: editorOf(revision),
        comment: keptComment(comment ?? ''),
        hash: text === null ? null : createHash('sha1').update(text).digest('base64'),
        step: null,
        text: latest || parentId > 0 ? null : text,
      };
      if (latest?.isFirst && isBackwards(latest.row, row)) keepText();
      if (before?.escapedText && text !== null) {
        const other = latest?.text ?? decodeText(before.escapedText);
        if (isBackwards({ ...before, time: before.timestamp }, row)) {
          out.add({ ...row, file: ADDITION, id: before.id, step: stepOf(text, other), text: null });
        } else row.step = stepOf(other, text);
      }
      out.add(row);
      latest = { row, text, isFirst: !latest };
    },
  };
}
