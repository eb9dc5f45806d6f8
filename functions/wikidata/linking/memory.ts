// All that the walk of a page's history knows. A run has it in plain lists and maps. A ledger stores that of a long
// page, and hands back only what the next dump's revisions ask for.

import type { History, Revert } from '../../../shared/formats/mediawiki/reverts.ts';
import type { Change } from '../../../shared/formats/wikibase/change.ts';
import type { Extracted } from '../inputs/extracted.ts';
import type { SessionSoFar } from './background.ts';

/** As much of a `Map` as works without having all of it. */
export interface Kept<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): void;
}

/** A value at a place. */
export interface Fact {
  value: string;
  /** How many times it is there, less however many it was at the start. */
  count: number;
  /** The index of the revision that last put it there, and the times when it first and last came. NaN if none did. */
  putBy: number;
  firstPut: number;
  lastPut: number;
  /** The seconds for which it had stood when it last went. */
  stood: number;
  /** Whether it last went for another value. */
  replaced: boolean;
  /** How often an edit that brought it was reverted. */
  reverts: number;
  /** Its share in `Totals.content`. */
  weight: number;
}

/** One language's label or aliases, one property's statements, one statement, or its rank or references. */
export interface Place {
  facts: Kept<string, Fact>;
  /** Where there is room for one value alone. Undefined while no change has told it. */
  current: Fact | null | undefined;
  edits: number;
  reverts: number;
  /** The index and time of the last revision that changed it. */
  editedBy: number;
  editedAt: number;
}

/** A change as it was applied: its facts, and their counts just after. */
export interface Step {
  change: Change;
  place: Place;
  old: Fact | null;
  now: Fact | null;
  oldCount: number;
  newCount: number;
  /** The same step among all the statements of the property, for one in a statement with an id. */
  wider: Step | null;
}

/** A revision as it was applied to its entity's places. */
export interface Applied {
  steps: Step[];
  /** What is known of its changes: all, what its comment tells, that it undoes others, or nothing. */
  known: 'all' | 'told' | 'undoing' | 'nothing';
  /** Revisions before it are missing from the input. */
  followsGap: boolean;
}

/** A page's revisions up to some edit, with what is known of their entities. */
export interface PagePast extends History {
  revisions: Extracted[];
  /** The first revision since which every change is known, and `Totals.content` after each revision. */
  knownSince: number[];
  contents: number[];
}

/** Some revisions, and how many of them were reverted. */
export interface RevertedAmong {
  all: number;
  reverted: number;
}

/** What does not grow with the history. */
export interface Totals {
  editors: number;
  facts: number;
  /** Equal whenever the entity holds the same values, as long as every change was applied. */
  content: number;
  session: SessionSoFar;
  sessionText: string;
  /** The index of a standing redirect, or -1. */
  redirectAt: number;
  /** Whether any revision's changes are known from its comment. */
  hasComments: boolean;
  /** The index of the last revision that follows a gap or whose changes no texts tell, or -1. */
  lastUncertain: number;
  /** Revisions that other editors have reverted, and the time when one last did. */
  reverted: number;
  revertedAt: number;
  recent: RevertedAmong;
  anonymous: RevertedAmong;
}

/** The lists but `revisions` are as long as the walk has come. */
export interface WalkMemory extends PagePast {
  reverts: (Revert | undefined)[];
  applied: Applied[];
  /** For each reverted revision, the first of those that run up to it, so that none is walked twice. */
  revertedFrom: Kept<number, number>;
  editsByEditor: Kept<string, number>;
  places: Kept<string, Place>;
  /** For a place that is new. */
  factsAt(place: string): Kept<string, Fact>;
  totals: Totals;
}

export const NEW_SESSION: SessionSoFar = {
  changes: 0,
  losses: 0,
  repeats: 0,
  references: 0,
  earlierText: '',
};

export const noTotals = (): Totals => ({
  editors: 0,
  facts: 0,
  content: 0,
  session: NEW_SESSION,
  sessionText: '',
  redirectAt: -1,
  hasComments: false,
  lastUncertain: -1,
  reverted: 0,
  revertedAt: Number.NaN,
  recent: { all: 0, reverted: 0 },
  anonymous: { all: 0, reverted: 0 },
});

const noFacts = (): Kept<string, Fact> => new Map();

/** Before the first of a page's ordered revisions. */
export const newMemory = (revisions: Extracted[]): WalkMemory => ({
  revisions,
  indexOfId: new Map(),
  parents: [],
  sessionStarts: [],
  knownSince: [],
  contents: [],
  reverts: [],
  applied: [],
  revertedFrom: new Map(),
  editsByEditor: new Map(),
  places: new Map(),
  factsAt: noFacts,
  totals: noTotals(),
});
