import type { Exchanged } from '../../../shared/engine/shuffle/buckets.ts';
import { type Layout, layout } from '../../../shared/formats/rows.ts';

/** One metric at one snapshot. */
export interface Slot {
  metric: string;
  snapshot: string;
}

/** Some of a company's values, for the slots from `slot` on. */
export interface Observation {
  company: string;
  /** Rows of `features/` are sorted by this, then by company. */
  order: number;
  slot: number;
  values: number[];
}

export const OBSERVATION: Layout<Observation> = layout.row({
  company: layout.string,
  order: layout.number,
  slot: layout.number,
  values: layout.list(layout.number),
});

/** In the receipt of a task that writes observations. The slots of a stage's tasks are numbered on end. */
export interface Observed {
  slots: Slot[];
  observations: Exchanged;
}
