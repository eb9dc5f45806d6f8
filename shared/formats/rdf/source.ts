import type { InputError } from '../../base/errors.ts';
import { formatBytes } from '../../base/wording.ts';
import type { Term } from './terms.ts';
import type { Layout } from './xml/outline.ts';

/** What a task must know of a file to read any partition of it. It is JSON, made at plan time. */
export interface RdfSource {
  syntax: 'N-Triples' | 'N-Quads' | 'Turtle' | 'TriG' | 'RDF/XML' | 'TriX' | 'JSON-LD' | 'Wikibase JSON';
  /** Against which relative IRIs are resolved, until the file says otherwise. */
  base: string;
  /** Starts the label of each blank node, and so keeps those of different files apart. */
  blankScope: string;
  xml?: XmlHeader;
  /** Of JSON: each line is whole by itself. */
  byLine?: boolean;
  /** Of a JSON dump: it starts with `[`, and so must end with `]`. */
  bracketed?: boolean;
}

/** A DTD's general entities by name. An external one is null: it is never fetched. */
export type Declarations = [name: string, text: string | null][];

export interface XmlHeader extends Layout {
  entities: Declarations;
  /** The start tag of the root that holds the records. Without it, the root is the one record. */
  rootTag?: string;
  /** The decoded byte at which the records start. */
  bodyStart: number;
}

/** The graph of the triples with which a partition of TriX starts: the last that an earlier partition opened. */
export const INHERITED_GRAPH: Term = '?inherited';

/** Hears what a reader meets besides quads. A task's `run` is one. */
export interface Listener {
  /** A record cannot be read. If this returns, the reader goes on without any of that record's quads. */
  skip(error: InputError): void;
  warn(message: string): void;
  /** TriX has opened a graph. */
  onGraph?(graph: Term): void;
  /** RDF/XML has an `rdf:ID` at this index of the window. No file may have one twice, which no one task can check. */
  onId?(iri: Term, index: number): void;
}

/** A fault in the text, which a reader turns into an `InputError` once it knows the place. */
export class Fault extends Error {
  constructor(
    cause: string,
    /** Where the fault is, as an index into what the thrower was reading. */
    readonly index = 0,
  ) {
    super(cause);
  }
}

/** A file in a format that is not read. The message goes on from the file's name. */
export class OtherFormat extends Error {}

const LONG_SKIP_BYTES = 100_000;

export const NOT_UTF8 = 'these bytes are not UTF-8. Save the whole file as UTF-8.';
export const NO_RDF_STAR = 'this is RDF-star or RDF 1.2, and Winnower reads RDF 1.1.';

export function encodedIriWarning(file: string): string {
  return `${file} has IRIs with spaces or other forbidden characters, which were percent-encoded.`;
}

/** One entry in the list of skipped records should not hide that much went with it. */
export function warnOfLongSkip(listener: Listener, fault: InputError, bytes: number): void {
  if (bytes >= LONG_SKIP_BYTES)
    listener.warn(`${formatBytes(bytes)} were left out for one fault. ${fault.message}`);
}
