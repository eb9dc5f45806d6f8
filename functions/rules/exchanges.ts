import { exchange } from '../../shared/engine/api/exchange.ts';
import { layout } from '../../shared/formats/rows.ts';
import { compareAtoms, keyOf, measuredLayout, supportedLayout } from './mining/rule.ts';

const { row, list, number, string } = layout;

/** Facts as numbers, with the names that those stand for in this batch alone. `split` is an index into `SPLITS`. */
export const batches = exchange(
  'facts',
  row({ split: number, facts: list(number), entities: list(string), relations: list(string) }),
);

/** What the input calls its terms, by `labelKey`. `rank` is that of the label's language: the lower the better. */
export const labels = exchange('labels', row({ key: string, label: string, rank: number }));

/** About as long as the sample of a body takes, in the bytes that would take a task as long. */
const WORK_OF_SAMPLE = 8 << 10;

/** A support of 0 is still to be estimated. */
export const byBody = exchange('by-body', supportedLayout, {
  key: ({ body }) => keyOf(body),
  order: (a, b) => compareAtoms(a.head, b.head),
  // Tasks that shared a head may each have reached a rule, by different first atoms.
  distinct: (first) => first,
  // A body's pairs are counted until they pass a multiple of its support.
  work: ({ support }) => 16 * support || WORK_OF_SAMPLE,
});

export const byHead = exchange('by-head', measuredLayout, { range: ({ head }) => head.relation });

/** Each relation's rules come most confident first. */
export const selected = exchange('rules', measuredLayout, { range: ({ head }) => head.relation });
