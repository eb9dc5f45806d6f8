// Meaning counts and form does not. Members that are the same on both sides never alter the result, so the scanner
// may leave them out.
import { Malformed } from '../mediawiki/revision.ts';
import { type Change, changeAt, creation, type Place } from './change.ts';
import { parseEntity } from './entity.ts';
import { canonicalJson, dig, membersOf } from './json.ts';
import { type Member, noParts, type Parts, parseJson, termOf } from './parts.ts';
import { readStatement, type Statement } from './statement.ts';

/** Calls `visit` for each key of either side, in the order of the keys. */
function eachKey<Item>(
  before: Item[],
  after: Item[],
  keyOf: (item: Item) => string,
  visit: (key: string, before: Item[], after: Item[]) => void,
): void {
  if (before.length + after.length === 0) return;
  // Most edits touch one key.
  const first = keyOf(before.length > 0 ? before[0] : after[0]);
  const isOneKey =
    before.length + after.length === 1 ||
    (before.length === 1 && after.length === 1 && keyOf(after[0]) === first);
  if (isOneKey) {
    visit(first, before, after);
    return;
  }
  const groups = new Map<string, [Item[], Item[]]>();
  const add = (side: 0 | 1, item: Item): void => {
    const key = keyOf(item);
    const group = groups.get(key) ?? [[], []];
    group[side].push(item);
    groups.set(key, group);
  };
  for (const item of before) add(0, item);
  for (const item of after) add(1, item);
  for (const key of [...groups.keys()].sort()) visit(key, ...(groups.get(key) as [Item[], Item[]]));
}

/** What each side has that the other lacks, in the order of `meaningOf`. Repeats count. */
function unmatched<Item>(before: Item[], after: Item[], meaningOf: (item: Item) => string): [Item[], Item[]] {
  if (before.length + after.length <= 1) return [before, after];
  const [gone, come]: Item[][] = [[], []];
  eachKey(before, after, meaningOf, (_, old, now) => {
    for (let i = now.length; i < old.length; i++) gone.push(old[i]);
    for (let i = old.length; i < now.length; i++) come.push(now[i]);
  });
  return [gone, come];
}

/** Exactly one value out and one in is a change. */
function compareValues(place: Place, before: string[], after: string[], changes: Change[]): void {
  if (before.length <= 1 && after.length <= 1) {
    const old = before.length > 0 ? before[0] : null;
    const now = after.length > 0 ? after[0] : null;
    if (old !== now) changes.push(changeAt(place, old, now));
    return;
  }
  const [gone, come] = unmatched(before, after, String);
  if (gone.length === 1 && come.length === 1) changes.push(changeAt(place, gone[0], come[0]));
  else {
    for (const value of gone) changes.push(changeAt(place, value, null));
    for (const value of come) changes.push(changeAt(place, null, value));
  }
}

const textOf = (term: unknown): string => termOf(term) ?? canonicalJson(term);
const keyOf = ([key]: Member): string => key;

/** The values that a member of each section but `claims` holds. */
export const TEXTS = {
  label: ([, label]: Member): string[] => [textOf(label)],
  description: ([, description]: Member): string[] => [textOf(description)],
  alias: ([, aliases]: Member): string[] => membersOf(aliases).map(textOf),
  sitelink: ([, sitelink]: Member): string[] => [textOf(sitelink)],
  badge: ([, sitelink]: Member): string[] => membersOf(dig(sitelink, 'badges')).map(textOf),
};

function compareTerms(
  parts: (keyof typeof TEXTS)[],
  before: Member[],
  after: Member[],
  changes: Change[],
): void {
  if (before.length + after.length === 0) return;
  eachKey(before, after, keyOf, (key, old, now) => {
    for (const part of parts) {
      const textsOf = (members: Member[]): string[] => (members.length > 0 ? TEXTS[part](members[0]) : []);
      compareValues({ part, key }, textsOf(old), textsOf(now), changes);
    }
  });
}

function compareStatement(old: Statement | undefined, now: Statement | undefined, changes: Change[]): void {
  const { property: key, id: statementId } = (now ?? old) as Statement;
  if (old?.value !== now?.value)
    changes.push(changeAt({ part: 'statement', key, statementId }, old?.value ?? null, now?.value ?? null));
  if (old && now && old.rank !== now.rank)
    changes.push(changeAt({ part: 'rank', key, statementId }, old.rank, now.rank));
  eachKey(
    old?.qualifiers ?? [],
    now?.qualifiers ?? [],
    ({ property }) => property,
    (snakProperty, ...sides) => {
      const [before, after] = sides.map((snaks) => snaks.map(({ value }) => value));
      compareValues({ part: 'qualifier', key, statementId, snakProperty }, before, after, changes);
    },
  );
  compareValues(
    { part: 'reference', key, statementId },
    old?.references ?? [],
    now?.references ?? [],
    changes,
  );
}

function meaningOf({ value, rank, qualifiers, references }: Statement): string {
  const qualified = qualifiers.map((snak) => `${snak.property}=${snak.value}`);
  return JSON.stringify([value, rank, qualified.sort(), references.toSorted()]);
}

const statementOf = ([property, json]: Member): Statement => readStatement(property, json);

function compareStatements(before: Member[], after: Member[], changes: Change[]): void {
  if (before.length + after.length === 0) return;
  const old = before.map(statementOf);
  const now = after.map(statementOf);
  // The first ids were written with a lower-case "q".
  const identityOf = ({ property, id }: Statement): string => `${property} ${id?.toUpperCase() ?? ''}`;
  eachKey(old, now, identityOf, (_, ...sides) => {
    // An id should be one statement's alone, but some are missing and some repeated.
    const hasId = (sides[0][0] ?? sides[1][0]).id !== null;
    const isPlain = hasId && sides[0].length <= 1 && sides[1].length <= 1;
    const [gone, come] = isPlain ? sides : unmatched(...sides, meaningOf);
    if (hasId && gone.length === 1 && come.length === 1) return compareStatement(gone[0], come[0], changes);
    for (const statement of gone) compareStatement(statement, undefined, changes);
    for (const statement of come) compareStatement(undefined, statement, changes);
  });
}

export function compareParts(before: Parts, after: Parts): Change[] {
  if (before.redirect !== after.redirect)
    return [changeAt({ part: 'entity', key: null }, before.redirect, after.redirect, 'change')];
  const changes: Change[] = [];
  compareTerms(['label'], before.labels, after.labels, changes);
  compareTerms(['description'], before.descriptions, after.descriptions, changes);
  compareTerms(['alias'], before.aliases, after.aliases, changes);
  compareTerms(['sitelink', 'badge'], before.sitelinks, after.sitelinks, changes);
  compareStatements(before.claims, after.claims, changes);
  return changes;
}

/** Everything that an entity holds, as additions. */
export const contentsOf = (json: string): Change[] => compareParts(noParts(), parseEntity(json).parts);

/** An entity's JSON, without the wrapper that `wbgetentities` and Special:EntityData put around it. */
export function jsonOf(entity: object | string): string {
  const json = typeof entity === 'string' ? entity.trim() : JSON.stringify(entity);
  if (!/^\{\s*"entities"/.test(json)) return json;
  const entities = membersOf(parseJson(json).entities);
  if (entities.length !== 1) throw new Malformed(`holds ${entities.length} entities, and not one`);
  return JSON.stringify(entities[0]);
}

/** The plain comparison of two parsed entities. With no old one, the edit is a creation. Throws `Malformed`. */
export function diffEntities(oldEntity: object | string | null, newEntity: object | string): Change[] {
  const after = parseEntity(jsonOf(newEntity)).parts;
  return oldEntity ? compareParts(parseEntity(jsonOf(oldEntity)).parts, after) : [creation()];
}
