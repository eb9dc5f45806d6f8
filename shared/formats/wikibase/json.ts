// Reading JSON of which nothing is known for sure.

export const isContainer = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

/** PHP writes an empty map as a list, and a list with holes as a map, so both are read alike. */
export function membersOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  return isContainer(value) ? Object.values(value) : value === null || value === undefined ? [] : [value];
}

export function entriesOf(value: unknown): [key: string, member: unknown][] {
  return isContainer(value) ? Object.entries(value) : membersOf(value).map((member) => ['', member]);
}

export function dig(value: unknown, ...path: (string | number)[]): unknown {
  let inner = value;
  for (const key of path) inner = isContainer(inner) && Object.hasOwn(inner, key) ? inner[key] : undefined;
  return inner;
}

export function nestsDeeperThan(value: unknown, depth: number): boolean {
  return (
    isContainer(value) &&
    (depth === 0 || membersOf(value).some((member) => nestsDeeperThan(member, depth - 1)))
  );
}

/** JSON with its keys in order, so that equal values give equal texts. */
export function canonicalJson(value: unknown): string {
  if (!isContainer(value)) return JSON.stringify(value ?? null);
  if (Array.isArray(value)) return `[${value.map(canonicalJson)}]`;
  const keys = Object.keys(value).sort();
  return `{${keys.map((key) => `${JSON.stringify(key)}:${canonicalJson(value[key])}`)}}`;
}
