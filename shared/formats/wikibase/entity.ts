import { hashString } from '../../base/random.ts';
import { Malformed } from '../mediawiki/revision.ts';

/** What is counted in an entity. `claims` are its distinct properties, as in the JSON. */
export const ENTITY_COUNTS = [
  'labels',
  'descriptions',
  'aliases',
  'claims',
  'statements',
  'sitelinks',
  'badges',
  'qualifiers',
  'ordered_qualifiers',
  'references',
] as const;

export interface EntitySummary {
  /** Of the JSON text, in UTF-8. */
  bytes: number;
  /** In the order of `ENTITY_COUNTS`. */
  counts: number[];
  hasBirthDate: boolean;
  hasDeathDate: boolean;
  /** The number of the item in the first "instance of" statement, or 0. */
  instanceOf: number;
  /** Equal for equal texts, and seldom for others. */
  fingerprint: number;
}

export interface Entity {
  summary: EntitySummary;
  label(language: string): string | null;
  sitelinkTitle(site: string): string | null;
}

export const SECTIONS = ['labels', 'descriptions', 'aliases', 'claims', 'sitelinks'] as const;
export type Sections = Record<(typeof SECTIONS)[number], unknown>;

/** Wikibase nests ten deep. */
export const MAX_ENTITY_DEPTH = 64;

const isContainer = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

/** PHP writes an empty map as a list, and a list with holes as a map, so both are read alike. */
const membersOf = (value: unknown): unknown[] => (isContainer(value) ? Object.values(value) : []);

function dig(value: unknown, ...path: (string | number)[]): unknown {
  return path.reduce(
    (inner, key) => (isContainer(inner) && Object.hasOwn(inner, key) ? inner[key] : undefined),
    value,
  );
}

function nestsDeeperThan(value: unknown, depth: number): boolean {
  return (
    isContainer(value) &&
    (depth === 0 || Object.values(value).some((member) => nestsDeeperThan(member, depth - 1)))
  );
}

/** An entity's sections, under their present names whichever layout it has. */
export function parseSections(json: string): Sections {
  let entity: unknown;
  try {
    entity = JSON.parse(json);
  } catch (error) {
    throw new Malformed(`holds broken JSON (${(error as Error).message})`);
  }
  if (!isContainer(entity)) throw new Malformed('holds JSON that is no entity');
  if (nestsDeeperThan(entity, MAX_ENTITY_DEPTH)) {
    throw new Malformed(`holds JSON that nests deeper than the limit of ${MAX_ENTITY_DEPTH}`);
  }
  return {
    labels: entity.labels ?? entity.label,
    descriptions: entity.descriptions ?? entity.description,
    aliases: entity.aliases,
    claims: entity.claims,
    sitelinks: entity.sitelinks ?? entity.links,
  };
}

interface Statement {
  qualifiers: number;
  orderedQualifiers: number;
  references: number;
  item: unknown;
}

function statementsByProperty(claims: unknown): Map<string, Statement[]> {
  const byProperty = new Map<string, Statement[]>();
  if (!Array.isArray(claims)) {
    for (const [property, list] of Object.entries(isContainer(claims) ? claims : {})) {
      const statements = membersOf(list).map((statement) => ({
        qualifiers: membersOf(dig(statement, 'qualifiers')).flatMap(membersOf).length,
        orderedQualifiers: membersOf(dig(statement, 'qualifiers-order')).length,
        references: membersOf(dig(statement, 'references')).length,
        item: dig(statement, 'mainsnak', 'datavalue', 'value', 'numeric-id'),
      }));
      byProperty.set(property, statements);
    }
    return byProperty;
  }
  // Until 2014 the claims were one list, and a snak was [kind, property number, value type, value].
  for (const claim of claims) {
    const property = `P${Number(dig(claim, 'm', 1))}`;
    const qualifiers = membersOf(dig(claim, 'q'));
    const statements = byProperty.get(property) ?? [];
    statements.push({
      qualifiers: qualifiers.length,
      orderedQualifiers: new Set(qualifiers.map((snak) => dig(snak, 1))).size,
      references: membersOf(dig(claim, 'refs')).length,
      item: dig(claim, 'm', 3, 'numeric-id'),
    });
    byProperty.set(property, statements);
  }
  return byProperty;
}

/** The text of a label or the title of a sitelink, in any layout. */
export function termOf(term: unknown): string | null {
  const text = isContainer(term) ? (term.value ?? term.title ?? term.name) : term;
  return typeof text === 'string' ? text : null;
}

/** Reads an entity of either layout the plain way. A redirect is an entity with nothing in it. */
export function parseEntity(json: string): Entity {
  const { labels, descriptions, aliases, claims, sitelinks } = parseSections(json);
  const byProperty = statementsByProperty(claims);
  const statements = [...byProperty.values()].flat();
  const sum = (count: (statement: Statement) => number): number =>
    statements.reduce((total, one) => total + count(one), 0);
  const counts: Record<(typeof ENTITY_COUNTS)[number], number> = {
    labels: membersOf(labels).length,
    descriptions: membersOf(descriptions).length,
    aliases: membersOf(aliases).flatMap(membersOf).length,
    claims: byProperty.size,
    statements: statements.length,
    sitelinks: membersOf(sitelinks).length,
    badges: membersOf(sitelinks).flatMap((sitelink) => membersOf(dig(sitelink, 'badges'))).length,
    qualifiers: sum(({ qualifiers }) => qualifiers),
    ordered_qualifiers: sum(({ orderedQualifiers }) => orderedQualifiers),
    references: sum(({ references }) => references),
  };
  const instanceOf = byProperty.get('P31')?.[0]?.item;
  return {
    summary: {
      bytes: Buffer.byteLength(json),
      counts: ENTITY_COUNTS.map((name) => counts[name]),
      hasBirthDate: byProperty.has('P569'),
      hasDeathDate: byProperty.has('P570'),
      instanceOf: typeof instanceOf === 'number' ? instanceOf : 0,
      fingerprint: hashString(json) >>> 2,
    },
    label: (language) => termOf(dig(labels, language)),
    sitelinkTitle: (site) => termOf(dig(sitelinks, site)),
  };
}
