export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

/** The sum of one field, as of a stage's receipts. */
export function totalOf<Name extends string>(items: readonly Record<Name, number>[], name: Name): number {
  return sum(items.map((item) => item[name]));
}
