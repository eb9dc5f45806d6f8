// The jsonld package expands a document. Its own step from there to RDF takes quadratic time in the values of one
// property, so that step is here, and the tests hold it to the package's.
import { isUtf8 } from 'node:buffer';
import { InputError } from '../../base/errors.ts';
import { excerpt, printable } from '../../base/wording.ts';
import { type ByteWindow, MAX_RECORD_BYTES, readHead } from '../../codecs/window.ts';
import { nameOf } from '../../storage/locations.ts';
import type { FileInfo } from '../../storage/store.ts';
import { readLines } from '../lines.ts';
import { encodeIri, isAbsoluteIri, isValidIri } from './iri.ts';
import { encodedIriWarning, Fault, type Listener, NOT_UTF8, type RdfSource } from './source.ts';
import {
  freshBlank,
  iriTerm,
  isLanguageTag,
  labelledBlank,
  literalTerm,
  type Quad,
  RDF,
  RDF_TYPE,
  type Term,
  typedTerm,
  XSD,
} from './terms.ts';

/** A node, value or list of an expanded document. Each key that is no keyword holds a list of them. */
interface Expanded {
  '@id'?: string;
  '@type'?: string | string[];
  '@value'?: unknown;
  '@language'?: string;
  '@list'?: Expanded[];
  '@graph'?: Expanded[];
  '@included'?: Expanded[];
  '@reverse'?: Record<string, Expanded[]>;
}

/** By file name. */
type Contexts = ReadonlyMap<string, unknown>;

const MAX_DEPTH = 200;
const [FIRST, REST, NIL] = ['first', 'rest', 'nil'].map((name) => iriTerm(RDF + name));
const SCHEMA_ORG = /^https?:\/\/(www\.)?schema\.org(\/(docs\/jsonldcontext\.json(ld)?)?)?$/;
const SCHEMA_ORG_NAMES = {
  '@vocab': 'http://schema.org/',
  schema: 'http://schema.org/',
  id: '@id',
  type: '@type',
};

function nestsTooDeep(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth >= MAX_DEPTH || Object.values(value).some((inner) => nestsTooDeep(inner, depth + 1));
}

/** With its keys in order, as RFC 8785 asks. */
function canonicalJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonicalJson)}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const entries = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${entries.map(([key, inner]) => `${JSON.stringify(key)}:${canonicalJson(inner)}`)}}`;
}

class DocumentQuads {
  readonly quads: Quad[] = [];
  private freshNodes = 0;

  constructor(
    private readonly scope: string,
    private readonly listener: Listener,
    private readonly file: string,
  ) {}

  /** Adds what is said of a node, and returns its term. */
  node(node: Expanded, graph: Term): Term {
    const subject = node['@id'] === undefined ? this.fresh() : this.named(node['@id']);
    const add = (from: Term, predicate: Term, object: Term): void =>
      void this.quads.push({ subject: from, predicate, object, graph });
    for (const type of [node['@type'] ?? []].flat()) add(subject, RDF_TYPE, this.named(type));
    for (const [key, values] of Object.entries(node)) {
      if (!isAbsoluteIri(key)) continue;
      for (const value of values) add(subject, this.named(key), this.object(value, graph));
    }
    for (const [key, values] of Object.entries(node['@reverse'] ?? {})) {
      for (const value of isAbsoluteIri(key) ? values : [])
        add(this.node(value, graph), this.named(key), subject);
    }
    for (const inner of node['@graph'] ?? []) this.node(inner, subject);
    for (const inner of node['@included'] ?? []) this.node(inner, graph);
    return subject;
  }

  private fresh(): Term {
    return freshBlank(this.scope, this.freshNodes++);
  }

  private named(id: string): Term {
    if (id.startsWith('_:')) return labelledBlank(this.scope, id.slice(2));
    if (isValidIri(id)) return iriTerm(id);
    if (!isAbsoluteIri(id))
      throw new Fault(`${excerpt(id)} is no absolute IRI, and there is no base to resolve it against.`);
    this.listener.warn(encodedIriWarning(this.file));
    return iriTerm(encodeIri(id));
  }

  private object(value: Expanded, graph: Term): Term {
    if ('@value' in value) return this.literal(value);
    const items = value['@list'];
    if (!items) return this.node(value, graph);
    const cells = [...items.map(() => this.fresh()), NIL];
    for (const [i, item] of items.entries()) {
      const object = this.object(item, graph);
      this.quads.push(
        { subject: cells[i], predicate: FIRST, object, graph },
        { subject: cells[i], predicate: REST, object: cells[i + 1], graph },
      );
    }
    return cells[0];
  }

  private literal({ '@value': value, '@type': type, '@language': language }: Expanded): Term {
    const typed = (text: string, usual: string): Term =>
      typedTerm(text, this.named(String(type ?? XSD + usual)));
    if (type === '@json') return typedTerm(canonicalJson(value), iriTerm(`${RDF}JSON`));
    if (typeof value === 'boolean') return typed(String(value), 'boolean');
    if (typeof value === 'number') {
      if (Number.isInteger(value) && Math.abs(value) < 1e21 && type !== `${XSD}double`)
        return typed(String(value), 'integer');
      return typed(value.toExponential(15).replace(/(\d)0*e\+?/, '$1E'), 'double');
    }
    if (language === undefined) return typed(String(value), 'string');
    const tag = language.replaceAll('_', '-');
    if (!isLanguageTag(tag)) throw new Fault(`${excerpt(language)} is no language tag.`);
    return literalTerm(String(value), tag);
  }
}

async function expand(
  bytes: Buffer,
  base: string,
  contexts: Contexts,
  listener: Listener,
  file: string,
): Promise<Expanded[]> {
  if (!isUtf8(bytes)) throw new Fault(NOT_UTF8);
  let document: unknown;
  try {
    document = JSON.parse(bytes.toString());
  } catch (error) {
    throw new Fault(`the JSON is broken or cut short: ${printable((error as Error).message)}.`);
  }
  if (typeof document !== 'object' || document === null) throw new Fault('this is no JSON-LD document.');
  if (nestsTooDeep(document)) throw new Fault(`the JSON nests deeper than the limit of ${MAX_DEPTH}.`);

  let missing: string | undefined;
  const contextAt = (url: string): unknown => {
    const given = contexts.get(nameOf(url)) ?? (contexts.size === 1 ? [...contexts.values()][0] : undefined);
    if (given) return structuredClone(given);
    if (!SCHEMA_ORG.test(url)) {
      missing = url;
      throw new Error(url);
    }
    listener.warn(
      `${file} uses schema.org's context, which was not fetched. Its names are known, but links and dates stay plain text unless --context names a copy.`,
    );
    return { '@context': SCHEMA_ORG_NAMES };
  };
  const { default: jsonld } = await import('jsonld');
  try {
    return (await jsonld.expand(document, {
      base,
      documentLoader: async (url) => ({ contextUrl: null, documentUrl: url, document: contextAt(url) }),
      eventHandler({ event }) {
        if (event.code === 'invalid property')
          listener.warn(
            `${file} has keys that its context does not define. As JSON-LD requires, they gave no statements.`,
          );
      },
    })) as Expanded[];
  } catch (error) {
    if (missing)
      throw new Fault(
        `the context ${excerpt(missing, 200)} is not in the file, and Winnower fetches none. Save a copy, and name it with --context.`,
      );
    if (!(error as Error).name.startsWith('jsonld.')) throw error;
    throw new Fault(printable((error as Error).message.slice(0, 300)));
  }
}

async function loadContext(file: FileInfo): Promise<[name: string, document: unknown]> {
  const text = String(await readHead(file, MAX_RECORD_BYTES));
  try {
    return [nameOf(file.location), JSON.parse(text)];
  } catch {
    throw new InputError(`${file.location} is no JSON, and so no JSON-LD context.`, { file: file.location });
  }
}

/** Reads one document, or one from each line. */
export async function* readJsonLd(
  window: ByteWindow,
  { base, blankScope, byLine }: RdfSource,
  listener: Listener,
  copies: FileInfo[],
): AsyncGenerator<Quad[]> {
  const contexts = new Map(await Promise.all(copies.map(loadContext)));

  async function quadsOf(start: number, end: number): Promise<Quad[]> {
    const { at, skip } = window.position(start);
    const document = new DocumentQuads(
      byLine ? `${blankScope}d${Math.floor(8 * at)}s${skip}` : blankScope,
      listener,
      window.file,
    );
    try {
      for (const node of await expand(
        window.bytes.subarray(start, end),
        base,
        contexts,
        listener,
        window.file,
      ))
        document.node(node, '');
      return document.quads;
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      listener.skip(window.error(start, error.message));
      return [];
    }
  }

  if (byLine) {
    const lines: [number, number][] = [];
    const onLine = (start: number, end: number): void => {
      if (window.bytes.subarray(start, end).some((byte) => byte > 0x20)) lines.push([start, end]);
    };
    for await (const _ of readLines(window, onLine))
      for (const [start, end] of lines.splice(0)) yield await quadsOf(start, end);
    return;
  }
  while (await window.more(0));
  yield await quadsOf(0, window.bytes.length);
  window.finish(window.bytes.length);
}
