import { type Layout, layout } from '../../../shared/formats/rows.ts';
import { changeLayout } from '../../../shared/formats/wikibase/change.ts';
import type { ToldChange } from '../../../shared/names/changes.ts';

/** An edit that scored at least the review threshold. It holds all that is needed to show it on a later day. */
export interface QueueRow {
  id: number;
  sessionId: number;
  itemId: string;
  time: number;
  editor: string | null;
  anonymous: boolean;
  comment: string | null;
  score: number;
  /** As in `revisions/`. */
  status: string | null;
  /** Its changes may be there all the same: a value that it removed may have been removed again. */
  wasReverted: boolean;
  /** Such an edit is not in `queue/`. The report shows some, as what the model finds. */
  isGone: boolean;
  /** The weightiest first. */
  changes: ToldChange[];
  /** How many of `groupChanges` it has besides. */
  unlisted: number;
  /** With ids in place of names. */
  reasons: string[];
  /** What its ids were called when it was last shown. */
  names: { id: string; name: string }[];
}

const { number, boolean, string, stringOrNull, list, row } = layout;

const toldChangeLayout: Layout<ToldChange> = {
  write(out, change) {
    changeLayout.write(out, change);
    stringOrNull.write(out, change.statementValue ?? null);
  },
  read: (from) => ({ ...changeLayout.read(from), statementValue: stringOrNull.read(from) ?? undefined }),
};

export const queueRowLayout = row<QueueRow>({
  id: number,
  sessionId: number,
  itemId: string,
  time: number,
  editor: stringOrNull,
  anonymous: boolean,
  comment: stringOrNull,
  score: number,
  status: stringOrNull,
  wasReverted: boolean,
  isGone: boolean,
  changes: list(toldChangeLayout),
  unlisted: number,
  reasons: list(string),
  names: list(row({ id: string, name: string })),
});

/** Where the input cannot tell the status, a revert that names the edit is believed. */
export function isGone(status: string | null, wasReverted: boolean): boolean {
  return status === null ? wasReverted : status === 'reverted' || status === 'overwritten';
}

/** How QuickStatements, and the tools that report to EditGroups, mark the edits of one batch. */
const BATCH = /#temporary_batch_\d+|editgroups\/b\/[\w-]+\/\w+|\/batch\/\d+/;

/** The same for the edits that take one line of the report: a session's, or a batch's on any pages. */
export function lineOf({ sessionId, editor, comment, isGone, wasReverted }: QueueRow): string {
  const batch = BATCH.exec(comment ?? '')?.[0];
  return `${isGone} ${!isGone && wasReverted} ${batch ? `${batch} ${editor}` : sessionId}`;
}

export const worstFirst = (a: Pick<QueueRow, 'id' | 'score'>, b: Pick<QueueRow, 'id' | 'score'>): number =>
  b.score - a.score || b.id - a.id;

/** The order of the report. Nobody has looked at the first yet, while a patroller has dealt with the last once. */
export const mostUrgentFirst = <Row extends Pick<QueueRow, 'id' | 'score' | 'wasReverted'>>(
  a: Row,
  b: Row,
): number => Number(a.wasReverted) - Number(b.wasReverted) || worstFirst(a, b);
