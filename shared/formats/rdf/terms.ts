/**
 * A term as canonical N-Triples writes it: `<iri>`, `_:label`, `"text"`, `"text"@en` or `"1"^^<iri>`.
 * Two terms are the same exactly when their strings are.
 */
export type Term = string;

export interface Quad {
  subject: Term;
  predicate: Term;
  object: Term;
  /** Empty for the default graph. */
  graph: Term;
}

export const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
export const XSD = 'http://www.w3.org/2001/XMLSchema#';
export const RDF_TYPE: Term = `<${RDF}type>`;
export const XSD_STRING: Term = `<${XSD}string>`;

/** Well-known vocabularies, by their usual prefix. */
export const PREFIXES = {
  rdf: RDF,
  xsd: XSD,
  rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
  owl: 'http://www.w3.org/2002/07/owl#',
  skos: 'http://www.w3.org/2004/02/skos/core#',
  dc: 'http://purl.org/dc/elements/1.1/',
  dcterms: 'http://purl.org/dc/terms/',
  foaf: 'http://xmlns.com/foaf/0.1/',
  schema: 'http://schema.org/',
  ontolex: 'http://www.w3.org/ns/lemon/ontolex#',
  wikibase: 'http://wikiba.se/ontology#',
  wd: 'http://www.wikidata.org/entity/',
  wdt: 'http://www.wikidata.org/prop/direct/',
  wdno: 'http://www.wikidata.org/prop/novalue/',
};

const ESCAPES: Record<string, string> = {
  '"': '\\"',
  '\\': '\\\\',
  '\b': '\\b',
  '\t': '\\t',
  '\n': '\\n',
  '\f': '\\f',
  '\r': '\\r',
};
/** What a literal holds only as an escape, as the inside of a character class. */
export const ESCAPED_IN_LITERAL = String.raw`"\\\x00-\x1f\x7f`;
const NEEDS_ESCAPE = new RegExp(`[${ESCAPED_IN_LITERAL}]`);
const TO_ESCAPE = new RegExp(NEEDS_ESCAPE, 'g');
const LANGUAGE_TAG = /^[a-z]+(?:-[a-z0-9]+)*$/i;
const PLAIN_LABEL = /^[\w-]+$/;

const escapeOf = (character: string): string =>
  ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;

const quoted = (text: string): string =>
  `"${NEEDS_ESCAPE.test(text) ? text.replace(TO_ESCAPE, escapeOf) : text}"`;

export const isLanguageTag = (tag: string): boolean => LANGUAGE_TAG.test(tag);

/** The IRI must be valid: see `iri.ts`. */
export const iriTerm = (iri: string): Term => `<${iri}>`;

/** The language, if there is one, must be a language tag. */
export function literalTerm(text: string, language = ''): Term {
  return language ? `${quoted(text)}@${language.toLowerCase()}` : quoted(text);
}

export function typedTerm(text: string, datatype: Term): Term {
  return datatype === XSD_STRING ? quoted(text) : `${quoted(text)}^^${datatype}`;
}

export function languageOf(term: Term): string | undefined {
  const last = term[term.length - 1];
  return last === '>' || last === '"' || term[0] !== '"' ? undefined : term.slice(term.lastIndexOf('@') + 1);
}

/** The blank node that a document calls `label`. Any text will do as a label. */
export function labelledBlank(scope: string, label: string): Term {
  return PLAIN_LABEL.test(label) ? `_:${scope}_${label}` : `_:${scope}x${Buffer.from(label).toString('hex')}`;
}

/** A blank node that has no label in its document. It differs from every labelled one. */
export const freshBlank = (scope: string, place: string | number): Term => `_:${scope}n${place}`;

/** A copy to keep. A slice holds on to all of the text that it was cut from. */
export const detached = (term: Term): Term => Buffer.from(term).toString();

export interface TermParts {
  kind: 'iri' | 'blank' | 'literal';
  /** The IRI, `_:label`, or the literal's text. */
  value: string;
  /** An IRI, which every literal has. */
  datatype: string | null;
  language: string | null;
}

export function partsOf(term: Term): TermParts {
  if (term[0] === '<') return { kind: 'iri', value: term.slice(1, -1), datatype: null, language: null };
  if (term[0] === '_') return { kind: 'blank', value: term, datatype: null, language: null };
  const end = term.lastIndexOf('"');
  // The escapes of canonical N-Triples are all JSON's too.
  const value: string = term.includes('\\') ? JSON.parse(term.slice(0, end + 1)) : term.slice(1, end);
  if (term[end + 1] === '@') {
    return { kind: 'literal', value, datatype: `${RDF}langString`, language: term.slice(end + 2) };
  }
  const datatype = term[end + 1] === '^' ? term.slice(end + 4, -1) : `${XSD}string`;
  return { kind: 'literal', value, datatype, language: null };
}

/** A line of N-Quads, with its line feed. In the default graph it is a line of N-Triples. */
export function formatQuad({ subject, predicate, object, graph }: Quad): string {
  return graph ? `${subject} ${predicate} ${object} ${graph} .\n` : `${subject} ${predicate} ${object} .\n`;
}

/** The quad of a line that `formatQuad` wrote. Only a literal holds spaces, and only before its last quote. */
export function splitQuad(line: string): Quad {
  const end = line.length - ' .\n'.length;
  const afterSubject = line.indexOf(' ');
  const afterPredicate = line.indexOf(' ', afterSubject + 1);
  const afterObject = line.indexOf(
    ' ',
    line[afterPredicate + 1] === '"' ? line.lastIndexOf('"') : afterPredicate + 1,
  );
  return {
    subject: line.slice(0, afterSubject),
    predicate: line.slice(afterSubject + 1, afterPredicate),
    object: line.slice(afterPredicate + 1, afterObject),
    graph: line.slice(afterObject + 1, end),
  };
}
