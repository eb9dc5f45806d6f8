import type { RevertKind } from '../../../shared/formats/mediawiki/reverts.ts';
import { type Layout, layout } from '../../../shared/formats/rows.ts';

/**
 * At the end of the input. `standing`: every change is still in the entity. `partly`: some are. `reverted`: none is,
 * and the old values came back. `overwritten`: none is, and others took their place.
 */
export type Status = 'standing' | 'partly' | 'reverted' | 'overwritten';

/** The first revert of a revision that was not itself reverted; another editor's before the editor's own. */
export interface Reversal {
  kind: RevertKind;
  /** The id and time of the revision that reverted. */
  by: number;
  at: number;
  isSelf: boolean;
}

/** What is known of a revision only afterwards: for labels, splits and the queue, never for a feature. */
export interface Fate {
  /** By another editor, in a rollback or in any other way. */
  rolledBack: boolean;
  undone: boolean;
  reversal: Reversal | null;
  /** `null` if the revision changed nothing, or the input cannot tell. */
  status: Status | null;
  /** The time of its session's last edit. */
  sessionUntil: number;
}

export const noFate = (sessionUntil: number): Fate => ({
  rolledBack: false,
  undone: false,
  reversal: null,
  status: null,
  sessionUntil,
});

/** What a queue needs to know of an edit's fate. */
export interface StatusOfEdit {
  id: number;
  status: string | null;
  wasReverted: boolean;
}

export const statusOfEdit = (id: number, { status, rolledBack, undone }: Fate): StatusOfEdit => ({
  id,
  status,
  wasReverted: rolledBack || undone,
});

const { number, boolean, string, stringOrNull, orNull, row } = layout;

export const fateLayout = row<Fate>({
  rolledBack: boolean,
  undone: boolean,
  reversal: orNull(
    row<Reversal>({ kind: string as Layout<RevertKind>, by: number, at: number, isSelf: boolean }),
  ),
  status: stringOrNull as Layout<Status | null>,
  sessionUntil: number,
});
