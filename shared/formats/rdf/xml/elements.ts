import { excerpt } from '../../../base/wording.ts';
import { isValidIri, resolveIri } from '../iri.ts';
import { isXmlName } from '../names.ts';
import { Fault } from '../source.ts';
import { iriTerm, RDF, type Term } from '../terms.ts';

export const XML = 'http://www.w3.org/XML/1998/namespace';

/** The names of RDF's namespace that are syntax, or that its grammar treats apart. */
const KEYWORDS = [
  ...([
    'RDF',
    'Description',
    'ID',
    'about',
    'nodeID',
    'resource',
    'datatype',
    'parseType',
    'li',
    'type',
  ] as const),
  ...(['aboutEach', 'aboutEachPrefix', 'bagID'] as const),
];
export type Keyword = (typeof KEYWORDS)[number];

export interface Name {
  written: string;
  prefix: string;
  local: string;
  /** Empty for a name in no namespace. */
  namespace: string;
  /** Namespace and local name as one IRI, or empty if they make no valid one. */
  term: Term;
  keyword: Keyword | undefined;
}

interface Namespaces {
  declared: Map<string, string>;
  outer: Namespaces | undefined;
}

/** What an element inherits. One that changes nothing shares its parent's object. */
export interface Scope {
  namespaces: Namespaces;
  base: string;
  language: string;
}

export interface Attribute {
  name: Name;
  value: string;
}

export interface Element {
  name: Name;
  /** Without the namespace declarations. */
  attributes: Attribute[];
  scope: Scope;
  /** Whether its start tag ends it too. */
  empty: boolean;
  /** The index of its start tag. */
  start: number;
  depth: number;
}

export function namespaceOf(prefix: string, { namespaces }: Scope): string | undefined {
  for (let level: Namespaces | undefined = namespaces; level; level = level.outer) {
    const namespace = level.declared.get(prefix);
    if (namespace !== undefined) return namespace;
  }
  return undefined;
}

/** A name as a tag spells it. It remembers what it last resolved to, since namespaces seldom change. */
export class Spelling {
  readonly prefix: string;
  readonly local: string;
  /** The prefix that an attribute of this name declares. */
  readonly declares: string | undefined;
  /** Whether an attribute of this name changes the scope. */
  readonly scoping: boolean;
  /** The name in no namespace, which is what an attribute without a prefix has. */
  readonly bare: Name;
  private name: Name;
  private namespaces: Namespaces | undefined;

  constructor(
    readonly written: string,
    index: number,
  ) {
    const parts = written.split(':');
    if (parts.length > 2 || !parts.every(isXmlName))
      throw new Fault(`${excerpt(written)} is no XML name.`, index);
    [this.prefix, this.local] = parts.length === 2 ? parts : ['', written];
    this.declares = written === 'xmlns' ? '' : this.prefix === 'xmlns' ? this.local : undefined;
    this.scoping = this.declares !== undefined || written === 'xml:base' || written === 'xml:lang';
    this.bare = this.nameIn('');
    this.name = this.bare;
  }

  resolve(scope: Scope, index: number): Name {
    if (scope.namespaces === this.namespaces) return this.name;
    const namespace = namespaceOf(this.prefix, scope) ?? '';
    if (this.prefix && !namespace)
      throw new Fault(`the prefix of ${excerpt(this.written)} is not declared.`, index);
    if (namespace !== this.name.namespace) this.name = this.nameIn(namespace);
    this.namespaces = scope.namespaces;
    return this.name;
  }

  private nameIn(namespace: string): Name {
    const { written, prefix, local } = this;
    const term = isValidIri(namespace + local) ? iriTerm(namespace + local) : '';
    const keyword = namespace === RDF ? KEYWORDS.find((word) => word === local) : undefined;
    return { written, prefix, local, namespace, term, keyword };
  }
}

/** The scope inside an element that has some attributes. */
export function scopeWith(outer: Scope, attributes: [Spelling, string][]): Scope {
  let { namespaces, base, language } = outer;
  const declared = new Map<string, string>();
  for (const [{ written, declares }, value] of attributes) {
    if (written === 'xml:base') base = resolveIri(value, outer.base);
    else if (written === 'xml:lang') language = value;
    else if (declares !== undefined && namespaceOf(declares, outer) !== value) declared.set(declares, value);
  }
  if (declared.size > 0) namespaces = { declared, outer: namespaces };
  const same = namespaces === outer.namespaces && base === outer.base && language === outer.language;
  return same ? outer : { namespaces, base, language };
}

/** What stands as the parent of a document's root. */
export function documentAt(base: string): Element {
  const scope = { namespaces: { declared: new Map([['xml', XML]]), outer: undefined }, base, language: '' };
  return { name: new Spelling('document', 0).bare, attributes: [], scope, empty: false, start: 0, depth: 0 };
}
