import { printable } from '../../../shared/base/wording.ts';
import { parseComment, withoutSummary } from '../../../shared/formats/wikibase/comment.ts';
import { describeChanges, groupChanges, summarize, withNames } from '../../../shared/names/changes.ts';
import type { Names } from '../../../shared/names/languages.ts';
import { CHANGES_PER_EDIT } from '../../../shared/report/queue.ts';
import type { ShownChange } from '../../../shared/report/queue-words.ts';
import type { QueueRow } from './row.ts';

/** A row of the queue as a person reads it. */
export interface Worded {
  itemName: string | null;
  changes: ShownChange[];
  unlisted: number;
  summary: string;
  /** What the comment says besides the changes. */
  comment: string | null;
  reasons: string[];
}

function commentOf({ comment, changes }: QueueRow, names: Names): string | null {
  const { action, tail } = parseComment(comment);
  const isRevert = action === 'undo' || action === 'restore';
  const own =
    action === null || isRevert || changes.length === 0
      ? tail
      : tail.slice(withoutSummary(tail).length + ', '.length);
  const words = [
    isRevert && action,
    own && withNames(own, names).replace(/\[\[[^[\]|]*\|([^[\]]*)\]\]/g, '$1'),
  ];
  return printable(words.filter(Boolean).join(': ')) || null;
}

export function inWords(row: QueueRow, names: Names): Worded {
  const groups = groupChanges(row.changes);
  const changes = describeChanges(groups.slice(0, CHANGES_PER_EDIT).flat(), names);
  const unlisted = row.unlisted + groups.length - changes.length;
  const comment = commentOf(row, names);
  return {
    itemName: names.get(row.itemId) ?? null,
    changes,
    unlisted,
    summary:
      summarize(changes, unlisted) || `no change that the input shows${comment ? `: "${comment}"` : ''}`,
    comment,
    reasons: row.reasons.map((reason) => printable(withNames(reason, names))),
  };
}
