import { excerpt } from '../../../base/wording.ts';
import { encodeIri } from '../iri.ts';
import { Fault, INHERITED_GRAPH, NO_RDF_STAR } from '../source.ts';
import { iriTerm, labelledBlank, RDF, type Term, typedTerm, XSD } from '../terms.ts';
import { type Element, namespaceOf } from './elements.ts';
import { Grammar } from './grammar.ts';
import { readXmlLiteral } from './literal.ts';
import { tagsOf } from './outline.ts';

const XML_LITERAL = iriTerm(`${RDF}XMLLiteral`);

/** TriX (Carroll and Stickler, 2004). A record is a triple, or the start of a graph with its name. */
export class TrixGrammar extends Grammar {
  private graph: Term = '';

  guess(text: string): number | undefined {
    for (const { kind, name, start } of tagsOf(text, 0)) {
      if (kind !== 'end' && (name === this.spelt('triple') || name === this.spelt('graph'))) return start;
    }
    return undefined;
  }

  override takeOver(): void {
    if (!this.isAt('triple')) return;
    const { root } = this.reading;
    this.parent = { ...root, name: { ...root.name, written: this.spelt('graph') }, depth: root.depth + 1 };
    this.graph = INHERITED_GRAPH;
  }

  /** A task that takes over inside a graph knows only the root, so the graph's tag must add nothing to that. */
  canHandOver(): boolean {
    const { parent } = this;
    const { root } = this.reading;
    if (parent === root || parent.empty) return this.isAt('graph');
    return parent.scope === root.scope && parent.name.written === this.spelt('graph') && this.isAt('triple');
  }

  readRecord(): boolean {
    const { root } = this.reading;
    const inGraph = this.parent !== root;
    const element = this.xml.child(this.parent);
    if (!element) {
      this.parent = root;
      return inGraph;
    }
    const expected = inGraph ? 'triple' : 'graph';
    if (this.kindOf(element) !== expected) throw this.unexpected(element, `<${expected}>`);
    if (inGraph) this.triple(element);
    else this.openGraph(element);
    return true;
  }

  private openGraph(graph: Element): void {
    const { xml } = this;
    const contentStart = xml.at;
    const first = xml.child(graph);
    const named = first !== undefined && this.kindOf(first) !== 'triple';
    this.graph = named ? (this.node(first) ?? this.refuse(first, 'the name of the graph or <triple>')) : '';
    if (!named) xml.at = contentStart;
    this.parent = graph;
    this.reading.listener.onGraph?.(this.graph);
  }

  private triple(triple: Element): void {
    const next = (): Element => {
      const element = this.xml.child(triple);
      if (!element) throw new Fault('this triple has fewer than three terms.', triple.start);
      return element;
    };
    let element = next();
    const subject = this.node(element) ?? this.refuse(element, '<uri> or <id> as the subject');
    element = next();
    const predicate = this.uri(element) ?? this.refuse(element, '<uri> as the predicate');
    element = next();
    const object =
      this.node(element) ?? this.value(element) ?? this.refuse(element, 'a TriX term as the object');
    if (this.xml.child(triple)) throw new Fault('this triple has more than three terms.', triple.start);
    this.quads.push({ subject, predicate, object, graph: this.graph });
  }

  private node(element: Element): Term | undefined {
    if (this.kindOf(element) !== 'id') return this.uri(element);
    return labelledBlank(this.reading.source.blankScope, this.textOf(element).trim());
  }

  private uri(element: Element): Term | undefined {
    const kind = this.kindOf(element);
    if (kind !== 'uri' && kind !== 'qname') return undefined;
    const text = this.textOf(element).trim();
    if (kind === 'uri') return this.strictIri(text, element);
    const colon = text.indexOf(':');
    const namespace = namespaceOf(text.slice(0, Math.max(0, colon)), element.scope);
    if (!namespace) throw new Fault(`the prefix of ${excerpt(text)} is not declared.`, element.start);
    return this.strictIri(namespace + text.slice(colon + 1), element);
  }

  private value(element: Element): Term | undefined {
    const kind = this.kindOf(element);
    if (kind === 'plainLiteral') return this.literal(this.textOf(element), element);
    // Like <qname>, a short form from the TriX paper.
    if (kind === 'integer') return typedTerm(this.textOf(element).trim(), iriTerm(`${XSD}integer`));
    if (kind !== 'typedLiteral') return undefined;
    const written = element.attributes.find(({ name }) => name.local === 'datatype')?.value;
    if (written === undefined) throw new Fault('this typedLiteral has no datatype.', element.start);
    const datatype = this.strictIri(written, element);
    return typedTerm(datatype === XML_LITERAL ? this.markupOf(element) : this.textOf(element), datatype);
  }

  /** Some writers nest an XML literal's markup, and others escape it as text. */
  private markupOf(element: Element): string {
    const { xml } = this;
    const contentStart = xml.at;
    const text = element.empty ? '' : xml.text();
    if (!xml.child(element)) return text;
    xml.at = contentStart;
    // Markup without a prefix falls into TriX's namespace by accident, and Jena leaves that out too.
    const { prefix, namespace } = element.name;
    return readXmlLiteral(xml, element, new Map(prefix ? [] : [['', namespace]]));
  }

  private textOf(element: Element): string {
    const text = element.empty ? '' : this.xml.text();
    const child = this.xml.child(element);
    if (child) throw this.unexpected(child, 'text alone');
    return text;
  }

  private strictIri(reference: string, element: Element): Term {
    if (encodeIri(reference) !== reference)
      throw new Fault(`${excerpt(reference)} is no valid IRI.`, element.start);
    return this.iri(reference, element);
  }

  private kindOf({ name }: Element): string | undefined {
    return name.namespace === this.reading.root.name.namespace ? name.local : undefined;
  }

  /** A TriX name with the root's prefix. */
  private spelt(local: string): string {
    const { prefix } = this.reading.root.name;
    return prefix ? `${prefix}:${local}` : local;
  }

  private isAt(local: string): boolean {
    const { view, at } = this.xml;
    const opening = `<${this.spelt(local)}`;
    return view.startsWith(opening, at) && /[\s/>]/.test(view[at + opening.length]);
  }

  private refuse(element: Element, expected: string): never {
    throw this.kindOf(element) === 'triple'
      ? new Fault(NO_RDF_STAR, element.start)
      : this.unexpected(element, expected);
  }

  private unexpected({ name, start }: Element, expected: string): Fault {
    return new Fault(`expected ${expected}, and found the element ${excerpt(name.written)}.`, start);
  }
}
