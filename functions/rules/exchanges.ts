import { exchange } from '../../shared/engine/api/exchange.ts';
import { layout } from '../../shared/formats/rows.ts';
import { compareAtoms, keyOf, measuredLayout, supportedLayout } from './mining/rule.ts';

const { row, list, boolean, number, string } = layout;

/** Facts as numbers, with the names that those stand for in this batch alone. */
export const batches = exchange(
  'facts',
  row({ heldOut: boolean, facts: list(number), entities: list(string), relations: list(string) }),
);

export const byBody = exchange('by-body', supportedLayout, {
  key: ({ body }) => keyOf(body),
  order: (a, b) => compareAtoms(a.head, b.head),
  // Tasks that shared a head may each have reached a rule, by different first atoms.
  distinct: (first) => first,
  // A body's pairs are counted until they pass a multiple of its support.
  work: ({ support }) => 16 * support,
});

export const byHead = exchange('by-head', measuredLayout, { range: ({ head }) => head.relation });

/** Each relation's rules come most confident first. */
export const selected = exchange('rules', measuredLayout, { range: ({ head }) => head.relation });
