// The main value of a statement, which Wikibase calls a snak.
import { excerpt } from '../../../base/wording.ts';
import { encodeIri, isAbsoluteIri } from '../iri.ts';
import { Fault } from '../source.ts';
import { iriTerm, isLanguageTag, literalTerm, type Term, typedTerm, XSD } from '../terms.ts';
import { dateTimeOf } from './dates.ts';
import { encodeFileName, encodeTitle } from './sites.ts';
import { WD } from './vocabulary.ts';

export type Json = Record<string, unknown>;

const EARTH = `${WD}Q2`;
const ID_LETTERS: Json = { item: 'Q', property: 'P', lexeme: 'L' };
const [DECIMAL, DATE_TIME] = [iriTerm(`${XSD}decimal`), iriTerm(`${XSD}dateTime`)];
const WKT = iriTerm('http://www.opengis.net/ont/geosparql#wktLiteral');

export function objectOf(value: unknown, what: string): Json {
  if (typeof value === 'object' && value !== null) return value as Json;
  throw new Fault(`${what} is no object.`);
}

/** PHP writes an empty map as a list, and a list with holes as a map. */
export const listOf = (value: unknown, what: string): unknown[] => Object.values(objectOf(value ?? [], what));

export function textOf(value: unknown, what: string): string {
  if (typeof value === 'string') return value;
  throw new Fault(`${what} is no text.`);
}

export function entityTerm(id: unknown): Term {
  if (typeof id === 'string' && /^[A-Z]\d+(-[FS]\d+)?$/.test(id)) return iriTerm(WD + id);
  throw new Fault(`${excerpt(String(id))} is no id of an entity.`);
}

export function taggedTerm(text: unknown, language: unknown): Term {
  const tag = textOf(language, 'a language').replaceAll('_', '-');
  if (!isLanguageTag(tag)) throw new Fault(`${excerpt(tag)} is no language code.`);
  return literalTerm(textOf(text, `a value in ${tag}`), tag);
}

export const mainSnakOf = (statement: unknown): Json =>
  objectOf(objectOf(statement, 'a statement').mainsnak, 'a "mainsnak"');

/** Old dumps have only the number. */
const idOf = (value: Json): unknown =>
  value.id ?? `${ID_LETTERS[String(value['entity-type'])]}${value['numeric-id']}`;

/** The id or the string that a snak holds, for a filter. */
export function plainValueOf({ datavalue }: Json): unknown {
  const { type, value } = objectOf(datavalue ?? {}, 'a "datavalue"');
  return type === 'wikibase-entityid' ? idOf(objectOf(value, 'a value')) : value;
}

/** With the 14 digits of PHP. */
function degrees(value: unknown): number {
  if (typeof value !== 'number') throw new Fault('a coordinate is no number.');
  return Number(value.toPrecision(14));
}

function stringTerm(text: string, datatype: unknown): Term {
  if (datatype === 'commonsMedia')
    return iriTerm(`http://commons.wikimedia.org/wiki/Special:FilePath/${encodeFileName(text)}`);
  if (datatype === 'geo-shape' || datatype === 'tabular-data')
    return iriTerm(`http://commons.wikimedia.org/data/main/${encodeTitle(text)}`);
  return datatype === 'url' && isAbsoluteIri(text.trim())
    ? iriTerm(encodeIri(text.trim()))
    : literalTerm(text);
}

/** Of a snak that has a value. Undefined for a type of value that Wikibase gives no RDF. */
export function valueTerm({ datavalue, datatype }: Json): Term | undefined {
  const { type, value } = objectOf(datavalue, 'a "datavalue"');
  if (type === 'string') return stringTerm(textOf(value, 'a string'), datatype);
  const parts = (): Json => objectOf(value, `a value of type ${type}`);
  if (type === 'wikibase-entityid') return entityTerm(idOf(parts()));
  if (type === 'monolingualtext') return taggedTerm(parts().text, parts().language);
  if (type === 'quantity') return typedTerm(textOf(parts().amount, 'an amount'), DECIMAL);
  if (type === 'time') {
    const { time, precision, calendarmodel } = parts();
    const converted = dateTimeOf(
      textOf(time, 'a time'),
      Number(precision),
      calendarmodel as string | undefined,
    );
    return converted ? typedTerm(converted, DATE_TIME) : literalTerm(time as string);
  }
  if (type !== 'globecoordinate') return undefined;
  const { longitude, latitude, globe } = parts();
  const point = `Point(${degrees(longitude)} ${degrees(latitude)})`;
  return typedTerm(globe && globe !== EARTH ? `<${encodeIri(String(globe))}> ${point}` : point, WKT);
}
