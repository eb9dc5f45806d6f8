// An item in Wikibase's JSON, with all that makes a real one large: hashes, statement ids, datatypes and orders.
import { hashString, type Random } from '../../../shared/base/random.ts';

interface Term {
  language: string;
  value: string;
}

/** A value, with the words in which a comment gives it. */
export interface Value {
  datatype: string;
  datavalue: { value: unknown; type: string };
  words: string;
}

export type Snaks = [property: string, value: Value][];

export interface Statement {
  mainsnak: object;
  type: 'statement';
  qualifiers?: object;
  'qualifiers-order'?: string[];
  id: string;
  rank: 'normal' | 'preferred' | 'deprecated';
  references?: object[];
}

/** An edit makes a new one and leaves the old as it was. */
export interface Item {
  type: 'item';
  id: string;
  labels: Record<string, Term>;
  descriptions: Record<string, Term>;
  aliases: Record<string, Term[]>;
  claims: Record<string, Statement[]>;
  sitelinks: Record<string, { site: string; title: string; badges: string[] }>;
}

const ENTITIES = 'http://www.wikidata.org/entity/';
const GREGORIAN = `${ENTITIES}Q1985727`;

const hex = (number: number): string => number.toString(16).padStart(8, '0');

/** As long as Wikibase's, and far quicker to make. */
function hashOf(content: object): string {
  const text = JSON.stringify(content);
  const first = hashString(text);
  return [0, 1, 2, 3, 4].map((seed) => hex(hashString(hex(first), seed))).join('');
}

export const itemValue = (id: string): Value => ({
  datatype: 'wikibase-item',
  datavalue: {
    value: { 'entity-type': 'item', 'numeric-id': Number(id.slice(1)), id },
    type: 'wikibase-entityid',
  },
  words: `[[${id}]]`,
});

export const textValue = (text: string, datatype = 'string'): Value => ({
  datatype,
  datavalue: { value: text, type: 'string' },
  words: text,
});

export function dayValue(year: number, month: number, day: number): Value {
  const date = `${year}-${String(month).padStart(2, '0')}-${String(day).padStart(2, '0')}`;
  const time = {
    time: `+${date}T00:00:00Z`,
    timezone: 0,
    before: 0,
    after: 0,
    precision: 11,
    calendarmodel: GREGORIAN,
  };
  return { datatype: 'time', datavalue: { value: time, type: 'time' }, words: date };
}

export const amountValue = (amount: number, unit?: string): Value => ({
  datatype: 'quantity',
  datavalue: { value: { amount: `+${amount}`, unit: unit ? ENTITIES + unit : '1' }, type: 'quantity' },
  words: String(amount),
});

function snak(property: string, { datavalue, datatype }: Value): object {
  return { snaktype: 'value', property, hash: hashOf([property, datavalue]), datavalue, datatype };
}

const byProperty = (snaks: Snaks): object =>
  Object.fromEntries(snaks.map(([property, value]) => [property, [snak(property, value)]]));

export function newStatement(item: string, property: string, value: Value, random: Random): Statement {
  const digits = [0, 1, 2, 3].map(() => hex(random.below(2 ** 32))).join('');
  const guid = digits.replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  return { mainsnak: snak(property, value), type: 'statement', id: `${item}$${guid}`, rank: 'normal' };
}

export const withValue = (statement: Statement, property: string, value: Value): Statement => ({
  ...statement,
  mainsnak: snak(property, value),
});

export function withQualifiers({ mainsnak, type, id, rank, references }: Statement, snaks: Snaks): Statement {
  const order = snaks.map(([property]) => property);
  return { mainsnak, type, qualifiers: byProperty(snaks), 'qualifiers-order': order, id, rank, references };
}

export function withReference(statement: Statement, snaks: Snaks): Statement {
  const reference = {
    hash: hashOf(snaks),
    snaks: byProperty(snaks),
    'snaks-order': snaks.map(([property]) => property),
  };
  return { ...statement, references: [...(statement.references ?? []).slice(-1), reference] };
}

/** Puts a statement in the place of the one with its id, or after the others of its property. */
export function withStatement(item: Item, property: string, statement: Statement): Item {
  const old = item.claims[property] ?? [];
  const isNew = !old.some(({ id }) => id === statement.id);
  const list = isNew ? [...old, statement] : old.map((one) => (one.id === statement.id ? statement : one));
  return { ...item, claims: { ...item.claims, [property]: list } };
}

export function withoutStatement(item: Item, property: string, statement: Statement): Item {
  const claims = { ...item.claims, [property]: item.claims[property].filter((one) => one !== statement) };
  if (claims[property].length === 0) delete claims[property];
  return { ...item, claims };
}

export function withTerm(item: Item, kind: 'label' | 'description', language: string, value: string): Item {
  return { ...item, [`${kind}s`]: { ...item[`${kind}s`], [language]: { language, value } } };
}

export function withAlias(item: Item, language: string, value: string): Item {
  const others = (item.aliases[language] ?? []).filter((alias) => alias.value !== value);
  return { ...item, aliases: { ...item.aliases, [language]: [...others, { language, value }] } };
}

export function withSitelink(item: Item, site: string, title: string): Item {
  return { ...item, sitelinks: { ...item.sitelinks, [site]: { site, title, badges: [] } } };
}
