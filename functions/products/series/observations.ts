import { exchange } from '../../../shared/engine/api/exchange.ts';
import { layout, type ValueOf } from '../../../shared/formats/rows.ts';

/** One metric at one snapshot. A task that observes returns its slots, and those of a stage are numbered on end. */
export interface Slot {
  metric: string;
  snapshot: string;
}

/** Some of a company's values, for the slots from `slot` on. */
const FIELDS = { company: layout.string, slot: layout.number, values: layout.list(layout.number) };
const OBSERVATION = layout.row(FIELDS);
export type Observation = ValueOf<typeof OBSERVATION>;

/** A byte of observations becomes about ten of features. */
const weight = 8;

/** From the graphs of a crawl. */
export const measured = exchange('measured', OBSERVATION, {
  key: ({ company }) => company,
  order: (a, b) => a.slot - b.slot,
  weight,
});

/** From `--series`, whose companies keep their order in `features/`. Neighbours stay together, 64 at a time. */
export const listed = exchange('listed', layout.row({ ...FIELDS, place: layout.number }), {
  range: ({ place }) => place / 64,
  order: (a, b) => a.place - b.place,
  weight,
});
