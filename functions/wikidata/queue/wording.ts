import { printable } from '../../../shared/base/wording.ts';
import { parseComment, withoutSummary } from '../../../shared/formats/wikibase/comment.ts';
import { describeChanges, groupChanges, summarize, withNames } from '../../../shared/names/changes.ts';
import type { Names } from '../../../shared/names/languages.ts';
import { languageInWords } from '../../../shared/names/values.ts';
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

/** Without texts, the comment of an edit to several terms at once tells only their languages. */
function termsIn(text: string | null): ShownChange[] {
  const { action, subaction, parameters } = parseComment(text);
  const isOfTerms = action === 'wbsetlabeldescriptionaliases' || subaction === 'update-languages-short';
  const codes = parameters.at(-1)?.trim();
  if (!isOfTerms || !codes) return [];
  const place = `label, description or alias (${codes.split(/,\s*/).map(languageInWords).join('; ')})`;
  return [{ place: printable(place), action: 'change', before: null, after: null }];
}

export function inWords(row: QueueRow, names: Names): Worded {
  const groups = groupChanges(row.changes);
  const changes =
    groups.length > 0
      ? describeChanges(groups.slice(0, CHANGES_PER_EDIT).flat(), names)
      : termsIn(row.comment);
  const unlisted = row.unlisted + Math.max(0, groups.length - CHANGES_PER_EDIT);
  const comment = commentOf(row, names);
  const said = summarize(changes, unlisted) || 'no change that the input shows';
  return {
    itemName: names.get(row.itemId) ?? null,
    changes,
    unlisted,
    summary: groups.length === 0 && comment ? `${said}: "${comment}"` : said,
    comment,
    reasons: row.reasons.map((reason) => printable(withNames(reason, names))),
  };
}
