import { type EditRecord, LABELS } from '../../shared/formats/edit-lines.ts';
import { layout, type ValueOf } from '../../shared/formats/rows.ts';
import { differenceOf } from '../../shared/text/difference.ts';
import { wordsOf } from '../../shared/text/tokens.ts';

export const [SAFE, UNSAFE, VANDAL] = [0, 1, 2];

const { number, string, stringOrNull } = layout;

export const changeLayout = layout.row({
  /** The start of each: see `KEPT_CHARACTERS`. */
  added: string,
  removed: string,
  lines: string,
  /** In full. */
  addedLength: number,
  removedLength: number,
  pageLength: number,
  growth: number,
  /** How far down the page the change starts, from 0 to 1. */
  place: number,
  /** The share of the added words that the page did not have. */
  novelty: number,
});

/** All that is kept of an edit's two texts. */
export type Change = ValueOf<typeof changeLayout>;

export const editLayout = layout.row({
  id: number,
  /** As the input writes it. */
  sourceId: stringOrNull,
  revisionId: number,
  /** In a dump: the first revision of the editor's unbroken run on the page, and what became of the edit. */
  sessionId: number,
  status: stringOrNull,
  title: string,
  user: stringOrNull,
  comment: string,
  time: number,
  url: stringOrNull,
  /** An index into `LABELS`, or NaN. */
  label: number,
  change: changeLayout,
});

export type Edit = ValueOf<typeof editLayout>;

/** Enough to tell what kind of text it is, and a bound on the cost of every later step. */
const KEPT_CHARACTERS = 1000;
const WORDS_LOOKED_UP = 12;

/** Cuts no character in half, and copies, since a slice would keep its whole page in memory. */
export function startOf(text: string, length: number): string {
  return Buffer.from(text.slice(0, length).replace(/[\ud800-\udbff]$/, '')).toString();
}

function noveltyOf(added: string, page: string): number {
  // Without its first letter a word is found whether or not it starts a sentence.
  const words = wordsOf(added)
    .filter((word) => word.length > 3)
    .slice(0, WORDS_LOOKED_UP);
  return words.filter((word) => !page.includes(word.slice(1))).length / words.length;
}

export function changeOf({
  oldText,
  newText,
  pageLength,
}: Pick<EditRecord, 'oldText' | 'newText' | 'pageLength'>): Change {
  const difference = differenceOf(oldText, newText);
  const added = startOf(difference.added, KEPT_CHARACTERS);
  const wholePage = pageLength === undefined;
  return {
    added,
    removed: startOf(difference.removed, KEPT_CHARACTERS),
    lines: startOf(difference.lines, KEPT_CHARACTERS),
    addedLength: difference.added.length,
    removedLength: difference.removed.length,
    pageLength: pageLength ?? oldText.length,
    growth: newText.length - oldText.length,
    place: wholePage ? difference.start / oldText.length : Number.NaN,
    novelty: wholePage ? noveltyOf(added, oldText) : Number.NaN,
  };
}

/** Some captures put parentheses round the comment of every edit that is not safe, which would give the label away. */
function withoutParentheses(comment: string): string {
  let text = comment.trim();
  while (text.startsWith('(') && text.endsWith(')')) text = text.slice(1, -1).trim();
  return text === 'null' ? '' : text;
}

export function keptComment(comment: string): string {
  return startOf(withoutParentheses(comment), KEPT_CHARACTERS);
}

export function editOf(record: EditRecord): Edit {
  const { id, title, user, time, url, label, comment } = record;
  return {
    id,
    sourceId: record.sourceId ?? (id >= 0 ? String(id) : null),
    // Where the difference is already taken, the ids are the corpus's own.
    revisionId: record.revisionId ?? (record.pageLength === undefined ? id : Number.NaN),
    sessionId: Number.NaN,
    status: null,
    title,
    user,
    comment: keptComment(comment),
    time,
    url,
    label: label === null ? Number.NaN : LABELS.indexOf(label),
    change: changeOf(record),
  };
}
