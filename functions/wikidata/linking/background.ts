// What a page's history up to an edit says of that edit's changes.
import { layout } from '../../../shared/formats/rows.ts';

/** Of the main change. Times are in seconds, and NaN is unknown. */
export interface ChangePast {
  /** Since the old value first stood there, and since it was last put there. */
  oldAge: number;
  oldStood: number;
  /** 1 if the old value is this editor's own, and if it is an anonymous editor's. */
  oldIsOwn: number;
  oldIsAnonymous: number;
  /** How long the new value had stood there in all, and how often it was reverted. */
  newStood: number;
  newReverts: number;
  placeEdits: number;
  placeReverts: number;
  placeIdle: number;
}

/** Of the session, up to and with the edit. */
export interface SessionSoFar {
  changes: number;
  /** Values removed or replaced that the session had not put there itself. */
  losses: number;
  /** Edits of a place that the session had edited already. */
  repeats: number;
  references: number;
  /** The end of the words that its earlier edits added. */
  earlierText: string;
}

/** Of the page's latest revisions. */
export interface Climate {
  /** The share that had been reverted, where each revision counts for less than the one after it. */
  revertedShare: number;
  /** The share of all its anonymous edits that had been reverted. */
  anonymousRevertedShare: number;
  secondsSinceRevert: number;
}

const { number, string, row } = layout;

export const changePastLayout = row<ChangePast>({
  oldAge: number,
  oldStood: number,
  oldIsOwn: number,
  oldIsAnonymous: number,
  newStood: number,
  newReverts: number,
  placeEdits: number,
  placeReverts: number,
  placeIdle: number,
});

export const sessionLayout = row<SessionSoFar>({
  changes: number,
  losses: number,
  repeats: number,
  references: number,
  earlierText: string,
});

export const climateLayout = row<Climate>({
  revertedShare: number,
  anonymousRevertedShare: number,
  secondsSinceRevert: number,
});
