import { formatBytes, formatCount } from '../../base/wording.ts';
import { Malformed } from '../mediawiki/revision.ts';
import { dig, entriesOf, isContainer, membersOf, nestsDeeperThan } from './json.ts';

/** The largest entities on Wikidata have about 4 MB and 30,000 parts, and Wikibase nests ten deep. */
export const MAX_ENTITY_BYTES = 12e6;
export const MAX_ENTITY_PARTS = 100_000;
export const MAX_ENTITY_DEPTH = 64;

export function checkEntityBytes(bytes: number): void {
  if (bytes > MAX_ENTITY_BYTES)
    throw new Malformed(`holds an entity larger than the limit of ${formatBytes(MAX_ENTITY_BYTES)}`);
}

/** Terms, sitelinks, badges, statements, qualifiers and references all count. */
export function checkEntityParts(parts: number): void {
  if (parts > MAX_ENTITY_PARTS)
    throw new Malformed(`holds an entity with more parts than the limit of ${formatCount(MAX_ENTITY_PARTS)}`);
}

export const SECTIONS = ['labels', 'descriptions', 'aliases', 'claims', 'sitelinks'] as const;
export type Section = (typeof SECTIONS)[number];
export type Sections = Record<Section, unknown> & { redirect: string | null };

/** A label, a description, one language's aliases, a statement or a sitelink, as JSON of either layout. */
export type Member = [key: string, json: unknown];

/** An entity, or those members of it that another revision lacks. A statement's key is its property. */
export type Parts = Record<Section, Member[]> & { redirect: string | null };

export function noParts(): Parts {
  return { labels: [], descriptions: [], aliases: [], claims: [], sitelinks: [], redirect: null };
}

export function parseJson(json: string): Record<string, unknown> {
  checkEntityBytes(Buffer.byteLength(json));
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
  return entity;
}

/** An entity's sections, under their present names whichever layout it has. */
export function parseSections(json: string): Sections {
  const entity = parseJson(json);
  return {
    labels: entity.labels ?? entity.label,
    descriptions: entity.descriptions ?? entity.description,
    aliases: entity.aliases,
    claims: entity.claims,
    sitelinks: entity.sitelinks ?? entity.links,
    redirect: typeof entity.redirect === 'string' ? entity.redirect : null,
  };
}

function statementsIn(claims: unknown): Member[] {
  // Until 2014 the claims were one list.
  const isOneList = Array.isArray(claims);
  const lists: Member[] = isOneList ? [['', claims]] : entriesOf(claims);
  checkEntityParts(lists.reduce((count, [, list]) => count + membersOf(list).length, 0));
  const propertyOf = (claim: unknown): string => {
    const number = dig(claim, 'm', 1);
    return typeof number === 'number' ? `P${number}` : String(dig(claim, 'mainsnak', 'property') ?? '');
  };
  return lists.flatMap(([property, list]) =>
    membersOf(list).map((claim): Member => [isOneList ? propertyOf(claim) : property, claim]),
  );
}

export function partsOf({ labels, descriptions, aliases, claims, sitelinks, redirect }: Sections): Parts {
  for (const section of [labels, descriptions, aliases, sitelinks])
    checkEntityParts(membersOf(section).length);
  return {
    labels: entriesOf(labels),
    descriptions: entriesOf(descriptions),
    aliases: entriesOf(aliases),
    claims: statementsIn(claims),
    sitelinks: entriesOf(sitelinks),
    redirect,
  };
}

/** The text of a label or the title of a sitelink, in any layout. */
export function termOf(term: unknown): string | null {
  const text = isContainer(term) ? (term.value ?? term.title ?? term.name) : term;
  return typeof text === 'string' ? text : null;
}
