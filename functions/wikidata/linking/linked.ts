import { layout } from '../../../shared/formats/rows.ts';
import type { EntitySummary } from '../../../shared/formats/wikibase/entity.ts';
import { type Extracted, entityLayout, extractedLayout, isScored } from '../inputs/extracted.ts';

export interface Parent {
  timestamp: number;
  comment: string | null;
  bytes: number;
  entity: EntitySummary | null;
  registered: boolean | null;
}

/** A revision with what its page's history says of it. */
export interface Linked {
  revision: Extracted;
  parent: Parent | null;
  createsPage: boolean;

  // Of the revisions before this one.
  earlierRevisions: number;
  earlierEditors: number;
  earlierByEditor: number;
  /** How many had been reverted by the time of this one. */
  earlierReverted: number;
  pageSince: number;
  sessionId: number;
  sessionPosition: number;
  sessionSince: number;

  /** The tally keys of the revisions that this one is the first to revert. */
  revertsKeys: string[];

  // Known only afterwards: for labels and splits, never for a feature.
  rolledBack: boolean;
  undone: boolean;
  sessionUntil: number;
}

const { number, boolean, string, stringOrNull, list, orNull, row } = layout;

export const linkedLayout = row<Linked>({
  revision: extractedLayout,
  parent: orNull(
    row<Parent>({
      timestamp: number,
      comment: stringOrNull,
      bytes: number,
      entity: orNull(entityLayout),
      registered: orNull(boolean),
    }),
  ),
  createsPage: boolean,
  earlierRevisions: number,
  earlierEditors: number,
  earlierByEditor: number,
  earlierReverted: number,
  pageSince: number,
  sessionId: number,
  sessionPosition: number,
  sessionSince: number,
  revertsKeys: list(string),
  rolledBack: boolean,
  undone: boolean,
  sessionUntil: number,
});

/** The one order of "earlier": by time, and within a second by id. */
export function inTimeOrder(a: Extracted, b: Extracted): number {
  return a.timestamp - b.timestamp || a.id - b.id;
}

/**
 * Orders the rows of many pages. Two dumps may hold a moved page under two titles, and then the first title's
 * copy of a revision stays, with what either knows of its revert. Items and properties cannot be moved.
 */
export function orderSlice(rows: Linked[]): Linked[] {
  rows.sort(({ revision: a }, { revision: b }) => inTimeOrder(a, b) || (a.title < b.title ? -1 : 1));
  let kept: Linked | undefined;
  return rows.filter((row) => {
    if (row.revision.isPast || isScored(row.revision)) return true;
    if (!kept || inTimeOrder(kept.revision, row.revision) !== 0) kept = row;
    kept.rolledBack ||= row.rolledBack;
    kept.undone ||= row.undone;
    return kept === row;
  });
}
