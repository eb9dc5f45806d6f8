import { bucketOf, type Key } from './sizes.ts';

export interface Ordering<Row> {
  /** Of the rows of one group. Without it they come as they were written. */
  order?(a: Row, b: Row): number;
  /** Rows that `order` finds equal are repeats, and this makes one row of two. */
  distinct?(a: Row, b: Row): Row;
}

export const byKey = (a: Key, b: Key): number => (a < b ? -1 : a > b ? 1 : 0);

export function inOrder<Row>(rows: Row[], { order, distinct }: Ordering<Row>): Row[] {
  if (!order) return rows;
  if (!distinct) return rows.sort(order);
  const kept: Row[] = [];
  for (const row of rows.sort(order)) {
    const last = kept.length - 1;
    if (last >= 0 && order(kept[last], row) === 0) kept[last] = distinct(kept[last], row);
    else kept.push(row);
  }
  return kept;
}

export function addToGroup<Name, Row>(groups: Map<Name, Row[]>, key: Name, row: Row): void {
  const group = groups.get(key);
  if (group) group.push(row);
  else groups.set(key, [row]);
}

/** By bucket and key, which does not depend on how the buckets were shared among tasks. */
export function inKeyOrder<Value>(byOwnKey: Map<Key, Value>, buckets: number): Value[] {
  return Array.from(byOwnKey, ([key, value]) => ({ key, value, bucket: bucketOf(key, buckets) }))
    .sort((a, b) => a.bucket - b.bucket || byKey(a.key, b.key))
    .map(({ value }) => value);
}
