import { layout } from '../../../shared/formats/rows.ts';
import { type Change, type ChangeSource, creation } from '../../../shared/formats/wikibase/change.ts';
import { changesInComment } from '../../../shared/formats/wikibase/comment-changes.ts';
import type { EntitySummary } from '../../../shared/formats/wikibase/entity.ts';
import { type Extracted, entityLayout, extractedLayout, isScored } from '../inputs/extracted.ts';
import {
  type ChangePast,
  type Climate,
  changePastLayout,
  climateLayout,
  type SessionSoFar,
  sessionLayout,
} from './background.ts';
import { type Fate, fateLayout } from './fate.ts';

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
  session: SessionSoFar;
  changePast: ChangePast | null;
  climate: Climate;

  /** How many revisions this one takes back. */
  reverts: number;
  /** The tally keys of the revisions that this one is the first to revert. */
  revertsKeys: string[];

  fate: Fate;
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
  session: sessionLayout,
  changePast: orNull(changePastLayout),
  climate: climateLayout,
  reverts: number,
  revertsKeys: list(string),
  fate: fateLayout,
});

export interface KnownChanges {
  changes: Change[];
  source: ChangeSource;
}

/** What a revision changed: by the two texts, or else by its comment. */
export function changesOf({ revision, createsPage }: Pick<Linked, 'revision' | 'createsPage'>): KnownChanges {
  if (revision.diff) return { changes: revision.diff.changes, source: 'text' };
  if (createsPage && revision.entity) return { changes: [creation()], source: 'text' };
  return { changes: isScored(revision) ? changesInComment(revision.comment) : [], source: 'comment' };
}

type Timed = Pick<Extracted, 'id' | 'timestamp'>;

/** The one order of "earlier": by time, and within a second by id. */
export function inTimeOrder(a: Timed, b: Timed): number {
  return a.timestamp - b.timestamp || a.id - b.id;
}
