// How the walk of a long page is stored: a head under its title, and beside it a small record for each thing that a
// later revision may ask about.
import { ByteReader, ByteWriter } from '../../../../shared/formats/bytes.ts';
import type { Revert, RevertKind } from '../../../../shared/formats/mediawiki/reverts.ts';
import { type Layout, layout } from '../../../../shared/formats/rows.ts';
import { type Change, changeLayout } from '../../../../shared/formats/wikibase/change.ts';
import { sessionLayout } from '../../linking/background.ts';
import type { Applied, Fact, Place, RevertedAmong, Totals } from '../../linking/memory.ts';
import { type StoredRevision, storedRevisionLayout } from '../tables.ts';

const { number, boolean, string, stringOrNull, bytes, list, orNull, row } = layout;

export interface Head {
  /** The number of the dump that last walked the page from its start. Records of earlier walks have other keys. */
  generation: number;
  revisions: number;
  /** Of the last revision. */
  id: number;
  timestamp: number;
  sessionStart: number;
  /** In `totalsLayout`. */
  totals: Uint8Array;
}

const revertedAmong = row<RevertedAmong>({ all: number, reverted: number });

export const headLayout = row<Head>({
  generation: number,
  revisions: number,
  id: number,
  timestamp: number,
  sessionStart: number,
  totals: bytes,
});

export const totalsLayout = row<Totals>({
  editors: number,
  facts: number,
  content: number,
  session: sessionLayout,
  sessionText: string,
  redirectAt: number,
  hasComments: boolean,
  lastUncertain: number,
  reverted: number,
  revertedAt: number,
  recent: revertedAmong,
  anonymous: revertedAmong,
});

/** Here and below, a fact is named by its value. */
export interface StoredPlace extends Omit<Place, 'facts' | 'current'> {
  current: string | null;
}

export const placeLayout = row<StoredPlace>({
  current: stringOrNull,
  edits: number,
  reverts: number,
  editedBy: number,
  editedAt: number,
});

/** Its value is in its key. */
export const factLayout = row<Omit<Fact, 'value'>>({
  count: number,
  putBy: number,
  firstPut: number,
  lastPut: number,
  stood: number,
  replaced: boolean,
  reverts: number,
  weight: number,
});

export interface StoredStep {
  change: Change;
  old: string | null;
  now: string | null;
  oldCount: number;
  newCount: number;
}

/** A revision with what the walk found of it. */
export interface Visit extends Omit<Applied, 'steps'> {
  /** Without its changes, which the steps have. */
  revision: StoredRevision;
  parent: number;
  sessionStart: number;
  knownSince: number;
  content: number;
  revert: Revert | null;
  /** In `stepsLayout`. Only a revert or the queue asks for them. */
  steps: Uint8Array;
}

const step = row<StoredStep>({
  change: changeLayout,
  old: stringOrNull,
  now: stringOrNull,
  oldCount: number,
  newCount: number,
});

export const stepsLayout = list(row({ own: step, wider: orNull(step) }));

export const visitLayout = row<Visit>({
  revision: storedRevisionLayout,
  parent: number,
  sessionStart: number,
  knownSince: number,
  content: number,
  revert: orNull(row<Revert>({ kind: string as Layout<RevertKind>, first: number, last: number })),
  known: string as Layout<Applied['known']>,
  followsGap: boolean,
  steps: bytes,
});

/** Visits are stored in chunks. Each is encoded by itself, since mostly one of them is asked for. */
export const VISITS_PER_CHUNK = 8;
export const chunkLayout = list(bytes);

const scratch = new ByteWriter();

export function encode<Value>(own: Layout<Value>, value: Value): Buffer {
  scratch.length = 0;
  own.write(scratch, value);
  return Buffer.from(scratch.bytes);
}

export const decode = <Value>(own: Layout<Value>, encoded: Uint8Array): Value =>
  own.read(new ByteReader(encoded as Buffer));
