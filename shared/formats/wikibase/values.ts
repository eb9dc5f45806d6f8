// A snak is a property with a value. Its value is written as QuickStatements has it, and as JSON if its shape is unknown.
import { canonicalJson, isContainer } from './json.ts';

export interface Snak {
  property: string;
  /** Such as `time` or `external-id`; the type of the value where the entity does not give the property's. */
  type: string | null;
  value: string;
}

type Fields = Record<string, unknown>;

const ID_PREFIXES = new Map<unknown, string>([
  ['item', 'Q'],
  ['property', 'P'],
  ['lexeme', 'L'],
]);
const JULIAN = '/Q1985786';
const EARTH = 'Q2';

const idIn = (iri: string): string => iri.slice(iri.lastIndexOf('/') + 1);

function entityId({ id, 'entity-type': type = 'item', 'numeric-id': number }: Fields): string | undefined {
  if (typeof id === 'string') return id.toUpperCase();
  return typeof number === 'number' && ID_PREFIXES.has(type)
    ? `${ID_PREFIXES.get(type)}${number}`
    : undefined;
}

function time({ time, precision, calendarmodel }: Fields): string | undefined {
  if (typeof time !== 'string' || typeof precision !== 'number') return undefined;
  const isJulian = typeof calendarmodel === 'string' && calendarmodel.endsWith(JULIAN);
  // Years had eleven digits until 2015.
  return `${time.replace(/^([+-])0+(?=\d{4})/, '$1')}/${precision}${isJulian ? '/J' : ''}`;
}

function quantity({ amount, lowerBound, upperBound, unit = '1' }: Fields): string | undefined {
  if (typeof amount !== 'string' || typeof unit !== 'string') return undefined;
  const hasBounds = typeof lowerBound === 'string' && typeof upperBound === 'string';
  const bounds = hasBounds ? `[${lowerBound},${upperBound}]` : '';
  return `${amount}${bounds}${unit === '1' ? '' : `U${idIn(unit).replace(/^Q/, '')}`}`;
}

function coordinates({ latitude, longitude, globe }: Fields): string | undefined {
  if (typeof latitude !== 'number' || typeof longitude !== 'number') return undefined;
  const body = typeof globe === 'string' ? idIn(globe) : EARTH;
  return `@${latitude}/${longitude}${body === EARTH ? '' : `/${body}`}`;
}

function monolingualText({ language, text }: Fields): string | undefined {
  return typeof language === 'string' && typeof text === 'string' ? `${language}:${text}` : undefined;
}

const WRITERS = new Map<unknown, (value: Fields) => string | undefined>([
  ['wikibase-entityid', entityId],
  ['time', time],
  ['quantity', quantity],
  ['globecoordinate', coordinates],
  ['monolingualtext', monolingualText],
]);

function written(kind: unknown, type: unknown, value: unknown): string | undefined {
  if (kind === 'somevalue' || kind === 'novalue') return kind;
  if (typeof value === 'string') return value;
  if (value === undefined) return undefined;
  return (isContainer(value) ? WRITERS.get(type)?.(value) : undefined) ?? canonicalJson(value);
}

const withoutHash = ({ hash: _, ...fields }: Fields): Fields => fields;

const textOrNull = (value: unknown): string | null => (typeof value === 'string' ? value : null);

/** `property` is the key under which the snak is listed, if it is. */
export function readSnak(snak: unknown, property?: string): Snak {
  // Until 2014 a snak was [kind, property number, value type, value].
  if (Array.isArray(snak)) {
    const [kind, number, type, value] = snak;
    return {
      property: property ?? (typeof number === 'number' ? `P${number}` : ''),
      type: textOrNull(type),
      value: written(kind, type, value) ?? canonicalJson(snak),
    };
  }
  const fields: Fields = isContainer(snak) ? snak : {};
  const { type, value }: Fields = isContainer(fields.datavalue) ? fields.datavalue : {};
  return {
    property: property ?? textOrNull(fields.property) ?? '',
    type: textOrNull(fields.datatype ?? type),
    value:
      written(fields.snaktype, type, value) ?? canonicalJson(isContainer(snak) ? withoutHash(snak) : snak),
  };
}
