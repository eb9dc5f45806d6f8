import { hashString } from '../../base/random.ts';
import { dig, entriesOf, membersOf } from './json.ts';
import { checkEntityParts, type Member, type Parts, parseSections, partsOf, termOf } from './parts.ts';
import { rankOf } from './statement.ts';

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
  /** The number of the item in the first "instance of" statement of the best rank, or 0. */
  instanceOf: number;
  /** Equal for equal texts, and seldom for others. */
  fingerprint: number;
}

export interface Entity {
  summary: EntitySummary;
  label(language: string): string | null;
  sitelinkTitle(site: string): string | null;
  statementCount(property: string): number;
}

const IS_PART = ENTITY_COUNTS.map((name) => name !== 'claims' && name !== 'ordered_qualifiers');

/** Refuses an entity with too many parts. */
export function checkCounts(counts: number[]): void {
  checkEntityParts(counts.reduce((sum, count, i) => sum + (IS_PART[i] ? count : 0), 0));
}

function instanceOf(claims: Member[]): number {
  const statements = claims.filter(([property]) => property === 'P31').map(([, statement]) => statement);
  const best =
    statements.find((statement) => rankOf(statement) === 'preferred') ??
    statements.find((statement) => rankOf(statement) !== 'deprecated');
  const item = dig(best, 'mainsnak', 'datavalue', 'value', 'numeric-id') ?? dig(best, 'm', 3, 'numeric-id');
  return typeof item === 'number' ? item : 0;
}

/** Reads an entity of either layout the plain way. A redirect is an entity with nothing in it. */
export function parseEntity(json: string): Entity & { parts: Parts } {
  const sections = parseSections(json);
  const parts = partsOf(sections);
  const { labels, descriptions, aliases, claims, sitelinks } = parts;
  const properties = new Set(
    (Array.isArray(sections.claims) ? claims : entriesOf(sections.claims)).map(([property]) => property),
  );
  const sum = (members: Member[], count: (json: unknown) => number): number =>
    members.reduce((total, [, member]) => total + count(member), 0);
  const sizeOf =
    (...path: string[]) =>
    (member: unknown): number =>
      membersOf(dig(member, ...path)).length;
  // `q` and `refs` are of the layout until 2014.
  const counts: Record<(typeof ENTITY_COUNTS)[number], number> = {
    labels: labels.length,
    descriptions: descriptions.length,
    aliases: sum(aliases, sizeOf()),
    claims: properties.size,
    statements: claims.length,
    sitelinks: sitelinks.length,
    badges: sum(sitelinks, sizeOf('badges')),
    qualifiers:
      sum(claims, (claim) => sum(entriesOf(dig(claim, 'qualifiers')), sizeOf())) + sum(claims, sizeOf('q')),
    ordered_qualifiers:
      sum(claims, sizeOf('qualifiers-order')) +
      sum(claims, (claim) => new Set(membersOf(dig(claim, 'q')).map((snak) => dig(snak, 1))).size),
    references: sum(claims, sizeOf('references')) + sum(claims, sizeOf('refs')),
  };
  const summary: EntitySummary = {
    bytes: Buffer.byteLength(json),
    counts: ENTITY_COUNTS.map((name) => counts[name]),
    hasBirthDate: properties.has('P569'),
    hasDeathDate: properties.has('P570'),
    instanceOf: instanceOf(claims),
    fingerprint: hashString(json) >>> 2,
  };
  checkCounts(summary.counts);
  return {
    summary,
    parts,
    label: (language) => termOf(dig(sections.labels, language)),
    sitelinkTitle: (site) => termOf(dig(sections.sitelinks, site)),
    statementCount: (property) => claims.filter(([key]) => key === property).length,
  };
}
