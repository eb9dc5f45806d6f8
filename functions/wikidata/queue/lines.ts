import { countOf, printable } from '../../../shared/base/wording.ts';
import { languageOfChange } from '../../../shared/names/changes.ts';
import { EDITS_PER_LINE, type Linked, type QueueLine } from '../../../shared/report/queue.ts';
import { mostUrgentFirst, type QueueRow } from './row.ts';
import { diffUrl, editorUrl, entityUrl } from './wiki.ts';
import type { Worded } from './wording.ts';

export type WordedRow = { row: QueueRow; words: Worded };

/** A line of the report, with the `id` and `score` of its worst edit. */
export interface Line extends QueueLine {
  id: number;
  score: number;
  wasReverted: boolean;
  parts: string[];
  languages: string[];
}

/** Some lines, with how many there are in all and how many edits those hold. */
export interface Lines {
  worst: Line[];
  lines: number;
  edits: number;
}

/** Edits that still stand are the patroller's work. Those that are gone only show what the model finds. */
export const MOST_LINES = { open: 1000, gone: 200 };

export type Shown = Record<keyof typeof MOST_LINES, Lines>;

function pageOf({ row, words }: WordedRow, wiki: string): Linked {
  const href = entityUrl(wiki, row.itemId);
  return words.itemName === null
    ? { text: row.itemId, href }
    : { text: printable(words.itemName), href, note: row.itemId };
}

/** `edits` are those of one session or batch, the worst first. */
function lineFrom(edits: WordedRow[], wiki: string): Line {
  const rows = edits.map(({ row }) => row);
  const [{ id, score, editor, anonymous, wasReverted, isGone }] = rows;
  const items = new Set(rows.map(({ itemId }) => itemId)).size;
  const changes = rows.flatMap((row) => row.changes);
  return {
    id,
    score,
    wasReverted: wasReverted && !isGone,
    page:
      items === 1 ? pageOf(edits[0], wiki) : { text: countOf(items, 'item'), note: 'one batch of a tool' },
    editor: editor === null ? null : { text: printable(editor), href: editorUrl(wiki, editor) },
    anonymous,
    time: rows.reduce((last, { time }) => Math.max(last, time), 0),
    edits: edits.slice(0, EDITS_PER_LINE).map(({ row, words }) => ({
      id: String(row.id),
      url: diffUrl(wiki, row.id),
      page: items === 1 ? undefined : pageOf({ row, words }, wiki),
      score: row.score,
      status: row.status ?? (row.isGone ? 'reverted' : null),
      changes: words.changes,
      unlisted: words.unlisted,
      comment: words.comment,
      reasons: words.reasons,
    })),
    unlisted: Math.max(0, edits.length - EDITS_PER_LINE),
    parts: [...new Set(changes.map(({ part }) => part))],
    languages: [...new Set(changes.flatMap((change) => languageOfChange(change) ?? []))],
  };
}

/** `groups` are sessions or batches, each with its worst edit first. */
export function linesOf(groups: WordedRow[][], most: number, wiki: string): Lines {
  return {
    worst: groups
      .map((edits) => lineFrom(edits, wiki))
      .sort(mostUrgentFirst)
      .slice(0, most),
    lines: groups.length,
    edits: groups.reduce((sum, edits) => sum + edits.length, 0),
  };
}

export function mergeLines(a: Lines, b: Lines, most: number): Lines {
  const worst = [...a.worst, ...b.worst].sort(mostUrgentFirst).slice(0, most);
  return { worst, lines: a.lines + b.lines, edits: a.edits + b.edits };
}
