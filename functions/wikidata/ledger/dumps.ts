// What a ledger knows of the dumps that were added to it, and whether another may follow them.
import { hashNumber } from '../../../shared/base/random.ts';
import { formatTimestamp } from '../../../shared/formats/tables/csv.ts';

/** Some revisions, in a few numbers. Without any, the bounds are 0. */
export interface Extent {
  revisions: number;
  /** A sum over the ids, which is the same however the revisions were ordered, cut or compressed. */
  digest: number;
  firstId: number;
  lastId: number;
  /** The earliest and the latest time. */
  since: number;
  until: number;
}

/** The input of one run. */
export interface Dump extends Extent {
  /** Of its files the last by name, which among daily dumps is the newest. */
  name: string;
  /** Its revisions and pages that the ledger did not have. */
  newRevisions: number;
  newPages: number;
  /** Its revisions of a known page whose parent the ledger lacks. */
  gaps: number;
}

export const NO_REVISIONS: Extent = { revisions: 0, digest: 0, firstId: 0, lastId: 0, since: 0, until: 0 };

export function extentOf({ id, timestamp }: { id: number; timestamp: number }): Extent {
  return {
    revisions: 1,
    digest: hashNumber(id),
    firstId: id,
    lastId: id,
    since: timestamp,
    until: timestamp,
  };
}

export function joinExtents(a: Extent, b: Extent): Extent {
  if (b.revisions === 0) return a;
  const known = a.revisions === 0 ? b : a;
  return {
    revisions: a.revisions + b.revisions,
    digest: (a.digest + b.digest) >>> 0,
    firstId: Math.min(known.firstId, b.firstId),
    lastId: Math.max(known.lastId, b.lastId),
    since: Math.min(known.since, b.since),
    until: Math.max(known.until, b.until),
  };
}

export const wholeOf = (parts: Extent[]): Extent => parts.reduce(joinExtents, NO_REVISIONS);

/** Two days without an edit differ only in their names. */
export function isSameDump(a: Extent & { name: string }, b: Extent & { name: string }): boolean {
  if (a.revisions === 0) return b.revisions === 0 && a.name === b.name;
  return (['revisions', 'digest', 'firstId', 'lastId', 'since', 'until'] as const).every(
    (own) => a[own] === b[own],
  );
}

/**
 * Whether a revision lies before a ledger's end. Daily dumps are cut by id, and around the cut ids and times
 * disagree by a few seconds, so either of them may show that it is new.
 */
export function isBefore({ id, timestamp }: { id: number; timestamp: number }, end: Extent): boolean {
  return end.revisions > 0 && id <= end.lastId && timestamp <= end.until;
}

/** `2026-12-20 08:15` */
export const minuteOf = (seconds: number): string => formatTimestamp(seconds).slice(0, 16).replace('T', ' ');
