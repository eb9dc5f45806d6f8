// What an edit did to an item or property, and what a later revision left of it.
import { type Change, isCreation } from '../../shared/formats/wikibase/change.ts';
import { contentsOf, TEXTS } from '../../shared/formats/wikibase/diff.ts';
import { type Parts, parseSections, partsOf } from '../../shared/formats/wikibase/parts.ts';
import { readStatement, type Statement } from '../../shared/formats/wikibase/statement.ts';
import { groupChanges, type ToldChange } from '../../shared/names/changes.ts';
import type { Fate } from './fate.ts';

const CHANGES_KEPT = 300;
const SECTION_OF = {
  label: 'labels',
  description: 'descriptions',
  alias: 'aliases',
  sitelink: 'sitelinks',
  badge: 'sitelinks',
} as const;

const isDetail = ({ part }: Change): boolean =>
  part === 'rank' || part === 'qualifier' || part === 'reference';

/** Finds a property's statements, and reads each property once. */
function statementsIn({ claims }: Parts): (property: string) => Statement[] {
  const read = new Map<string, Statement[]>();
  return (property) => {
    const statements =
      read.get(property) ??
      claims.filter(([key]) => key === property).map((claim) => readStatement(...claim));
    read.set(property, statements);
    return statements;
  };
}

const statementOf = ({ statementId }: Change, statements: Statement[]): Statement | undefined =>
  statements.find(({ id }) => id?.toUpperCase() === statementId?.toUpperCase());

/** "End time" is little to judge by without the statement that ends. */
function withStatementValues(changes: Change[], text: string): ToldChange[] {
  if (!groupChanges(changes).some(([main]) => isDetail(main))) return changes;
  const statementsOf = statementsIn(partsOf(parseSections(text)));
  return changes.map((change) =>
    isDetail(change) && change.key
      ? { ...change, statementValue: statementOf(change, statementsOf(change.key))?.value }
      : change,
  );
}

/** A creation is spelled out, since "created" is nothing to judge by. */
export function keptChanges(changes: Change[], newText: string): { changes: Change[]; unlisted: number } {
  const all = changes.some(isCreation) ? [...changes, ...contentsOf(newText)] : changes;
  return {
    changes: withStatementValues(all.slice(0, CHANGES_KEPT), newText),
    unlisted: Math.max(0, all.length - CHANGES_KEPT),
  };
}

/** Where there is room for one value, or none. */
function fateOfOne({ oldValue, newValue }: Change, value: string | null = null): Fate {
  return value === newValue ? 'stands' : value === oldValue ? 'reverted' : 'overwritten';
}

function fateAmong({ oldValue, newValue }: Change, values: string[]): Fate {
  if (newValue !== null && values.includes(newValue)) return 'stands';
  if (oldValue === null || values.includes(oldValue)) return 'reverted';
  return newValue === null ? 'stands' : 'overwritten';
}

function fateInStatements(change: Change, statements: Statement[]): Fate {
  const { part, statementId, snakProperty, oldValue } = change;
  const values = statements.map(({ value }) => value);
  if (part === 'statement' && statementId === null) return fateAmong(change, values);
  const own = statementOf(change, statements);
  // A value that is typed in again has another id.
  if (part === 'statement')
    return !own && oldValue !== null && values.includes(oldValue)
      ? 'overwritten'
      : fateOfOne(change, own?.value);
  if (!own) return 'overwritten';
  if (part === 'rank') return fateOfOne(change, own.rank);
  const qualifiers = own.qualifiers.filter(({ property }) => property === snakProperty);
  return fateAmong(change, part === 'reference' ? own.references : qualifiers.map(({ value }) => value));
}

function fateOf(change: Change, parts: Parts, statementsOf: (property: string) => Statement[]): Fate {
  const { part, key } = change;
  if (part === 'entity' && !isCreation(change)) return fateOfOne(change, parts.redirect);
  if (parts.redirect !== null) return 'overwritten';
  if (part === 'entity' || key === null) return 'stands';
  if (part === 'statement' || part === 'rank' || part === 'qualifier' || part === 'reference')
    return fateInStatements(change, statementsOf(key));
  const values = parts[SECTION_OF[part]].filter(([own]) => own === key).flatMap(TEXTS[part]);
  return part === 'alias' || part === 'badge' ? fateAmong(change, values) : fateOfOne(change, values[0]);
}

/** Says, of an edit's changes, what has become of each in this text of the entity. Throws `Malformed`. */
export function fatesInEntity(text: string): (changes: Change[]) => Fate[] {
  const parts = partsOf(parseSections(text));
  const statementsOf = statementsIn(parts);
  // What came or went with a statement, or with the whole entity, shares its fate.
  return (changes) =>
    (changes.some(isCreation) ? changes.filter(isCreation) : groupChanges(changes).map(([main]) => main)).map(
      (change) => fateOf(change, parts, statementsOf),
    );
}
