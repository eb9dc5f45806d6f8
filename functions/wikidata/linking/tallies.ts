// Counts that run across items: per editor, property and value. The history is cut into slices of time. Each
// slice's edits are summed by key, the sums are added up along time, and a slice then counts on from its totals.
// So no task ever holds one editor's edits, however many of them there are.
import { editorOf } from '../../../shared/formats/mediawiki/revision.ts';
import { layout } from '../../../shared/formats/rows.ts';
import type { EditComment } from '../../../shared/formats/wikibase/comment.ts';
import type { Extracted } from '../inputs/extracted.ts';
import type { Linked } from './linked.ts';

export interface EditCounts {
  edits: number;
  /** Edits that have been reverted. They count from the time of the revert. */
  reverted: number;
  distinctItems: number;
  createdItems: number;
  /** The times of the first and last edit; NaN before the first. */
  since: number;
  until: number;
}

export interface SliceTally {
  key: string;
  /** The time at which it starts. */
  slice: number;
  tally: EditCounts;
}

const { number, string, row } = layout;

export const sliceTallyLayout = row<SliceTally>({
  key: string,
  slice: number,
  tally: row<EditCounts>({
    edits: number,
    reverted: number,
    distinctItems: number,
    createdItems: number,
    since: number,
    until: number,
  }),
});

export type TallyKeys = [editor: string | null, property: string | null, value: string | null];

/** No name of an editor holds "|", so the three kinds of key never meet. */
export function tallyKeys(revision: Extracted, { property, itemValue }: EditComment): TallyKeys {
  return [editorOf(revision), property && `${property}|`, itemValue && `${property}|${itemValue}`];
}

export function noEdits(): EditCounts {
  return { edits: 0, reverted: 0, distinctItems: 0, createdItems: 0, since: Number.NaN, until: Number.NaN };
}

/** Comparisons with NaN are false, so these take whichever time is known. */
const earliest = (a: number, b: number): number => (b < a || Number.isNaN(a) ? b : a);
const latest = (a: number, b: number): number => (b > a || Number.isNaN(a) ? b : a);

export function sumOf(a: EditCounts, b: EditCounts): EditCounts {
  return {
    edits: a.edits + b.edits,
    reverted: a.reverted + b.reverted,
    distinctItems: a.distinctItems + b.distinctItems,
    createdItems: a.createdItems + b.createdItems,
    since: earliest(a.since, b.since),
    until: latest(a.until, b.until),
  };
}

export class Tallies {
  readonly byKey = new Map<string, EditCounts>();

  /** Counts an edit, and returns the tally of each of its keys as it stood before. */
  add(row: Linked, keys: TallyKeys): (EditCounts | null)[] {
    const { timestamp } = row.revision;
    const edit: EditCounts = {
      edits: 1,
      reverted: 0,
      distinctItems: row.earlierByEditor === 0 ? 1 : 0,
      createdItems: row.createsPage ? 1 : 0,
      since: timestamp,
      until: timestamp,
    };
    const before = keys.map((key) => (key === null ? null : this.increase(key, edit)));
    for (const key of row.revertsKeys) this.increase(key, { ...noEdits(), reverted: 1 });
    return before;
  }

  private increase(key: string, more: EditCounts): EditCounts {
    const before = this.byKey.get(key) ?? noEdits();
    this.byKey.set(key, sumOf(before, more));
    return before;
  }
}
