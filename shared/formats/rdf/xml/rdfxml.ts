import { excerpt } from '../../../base/wording.ts';
import { codecNamed } from '../../../codecs/codecs.ts';
import { isXmlName } from '../names.ts';
import { Fault, NO_RDF_STAR } from '../source.ts';
import { iriTerm, labelledBlank, RDF, RDF_TYPE, type Term, typedTerm } from '../terms.ts';
import { type Attribute, type Element, type Keyword, type Name, XML } from './elements.ts';
import { Grammar } from './grammar.ts';
import { readXmlLiteral } from './literal.ts';
import { guessChildOfRoot } from './outline.ts';
import { isBlank } from './tokenizer.ts';

const rdf = (local: string): Term => iriTerm(RDF + local);
const [FIRST, REST, NIL, XML_LITERAL] = ['first', 'rest', 'nil', 'XMLLiteral'].map(rdf);

/** These may stand as attributes without their prefix, as they did in the RDF of 1999. */
const UNPREFIXED: Keyword[] = ['ID', 'about', 'resource', 'parseType', 'type'];

/** An element's attributes, sorted by what they do. */
interface Roles {
  id: string | undefined;
  nodeId: string | undefined;
  /** `rdf:about` on a node, `rdf:resource` on a property. */
  reference: string | undefined;
  datatype: string | undefined;
  parseType: string | undefined;
  properties: Attribute[] | undefined;
}

function misplaced({ written }: Name, where: string, { start }: Element): Fault {
  return new Fault(`${excerpt(written)} cannot stand ${where}.`, start);
}

function rolesOf(element: Element, isNode: boolean): Roles {
  let id: Roles['id'],
    nodeId: Roles['id'],
    reference: Roles['id'],
    datatype: Roles['id'],
    parseType: Roles['id'];
  let properties: Roles['properties'];
  for (const attribute of element.attributes) {
    const { name, value } = attribute;
    const keyword = name.namespace ? name.keyword : UNPREFIXED.find((word) => word === name.local);
    if (keyword === (isNode ? 'about' : 'resource')) reference = value;
    else if (keyword === 'datatype' && !isNode) datatype = value;
    else if (keyword === 'nodeID') nodeId = value;
    else if (keyword === 'ID') id = value;
    else if (keyword === 'parseType' && !isNode) parseType = value;
    else if (keyword !== undefined && keyword !== 'type') {
      throw misplaced(name, `as an attribute of a ${isNode ? 'node' : 'property'} element`, element);
    } else if (name.namespace !== XML && !/^xml/i.test(name.written)) {
      properties ??= [];
      properties.push(keyword ? { name: { ...name, keyword, term: RDF_TYPE }, value } : attribute);
    }
  }
  return { id, nodeId, reference, datatype, parseType, properties };
}

/** The grammar of RDF 1.1 XML Syntax, section 7. A record is a child of the root. */
export class RdfXmlGrammar extends Grammar {
  private ids: [iri: Term, index: number][] = [];

  guess(text: string): number | undefined {
    const { window, header, root } = this.reading;
    const { start, end, codec } = window.partition;
    return guessChildOfRoot(text, root.name.written, header, (end - start) * codecNamed(codec).expansion);
  }

  canHandOver(): boolean {
    return this.xml.toStartTag();
  }

  readRecord(): boolean {
    const element = this.xml.child(this.parent);
    if (!element) return false;
    this.ids = [];
    this.node(element);
    for (const [iri, index] of this.ids) this.reading.listener.onId?.(iri, index);
    return this.parent.depth > 0;
  }

  private node(element: Element): Term {
    const { name, start } = element;
    const { keyword } = name;
    if (keyword !== undefined && keyword !== 'Description' && keyword !== 'type') {
      throw misplaced(name, 'as a node element', element);
    }
    const { id, nodeId, reference, properties } = rolesOf(element, true);
    if (id !== undefined && (reference ?? nodeId) !== undefined) {
      throw new Fault('rdf:ID cannot stand with rdf:about or rdf:nodeID.', start);
    }
    const subject = id === undefined ? this.resource(reference, nodeId, element) : this.declare(id, element);
    if (keyword !== 'Description') this.add(subject, RDF_TYPE, this.termOf(name, element));
    if (properties) this.addProperties(subject, properties, element);
    this.propertiesOf(subject, element);
    return subject;
  }

  private propertiesOf(subject: Term, parent: Element): void {
    let items = 0;
    for (let element = this.xml.child(parent); element; element = this.xml.child(parent)) {
      const { name } = element;
      const { keyword } = name;
      if (keyword !== undefined && keyword !== 'type' && keyword !== 'li') {
        throw misplaced(name, 'as a property element', element);
      }
      const predicate = keyword === 'li' ? rdf(`_${++items}`) : this.termOf(name, element);
      const roles = rolesOf(element, false);
      const object =
        roles.parseType === undefined ? this.object(element, roles) : this.parsed(element, roles);
      this.add(subject, predicate, object);
      if (roles.id !== undefined) this.reify(this.declare(roles.id, element), subject, predicate, object);
    }
  }

  /** The object of a property element without `rdf:parseType`. */
  private object(element: Element, { nodeId, reference, datatype, properties }: Roles): Term {
    const { xml } = this;
    const text = element.empty || xml.toStartTag() ? '' : xml.text();
    const child = xml.child(element);
    const namesResource = (reference ?? nodeId ?? properties) !== undefined;
    if (!child && !namesResource) {
      return datatype === undefined
        ? this.literal(text, element)
        : typedTerm(text, this.iri(datatype, element));
    }
    if (datatype !== undefined) throw this.clash(element, 'has rdf:datatype, and so must hold text alone');
    if (namesResource && (child || (text && !isBlank(text)))) {
      throw this.clash(element, 'has attributes that describe a resource, and so must be empty');
    }
    if (!child) {
      const object = this.resource(reference, nodeId, element);
      if (properties) this.addProperties(object, properties, element);
      return object;
    }
    if (text && !isBlank(text))
      throw this.clash(element, 'mixes text and elements, which needs rdf:parseType="Literal"');
    const object = this.node(child);
    if (xml.child(element)) throw this.clash(element, 'holds more than one node element');
    return object;
  }

  private parsed(element: Element, { nodeId, reference, datatype, parseType, properties }: Roles): Term {
    if ((reference ?? nodeId ?? datatype ?? properties) !== undefined) {
      throw this.clash(element, 'has rdf:parseType, which allows no other attribute but rdf:ID');
    }
    if (parseType === 'Triple') throw new Fault(NO_RDF_STAR, element.start);
    if (parseType === 'Collection') return this.collection(element);
    if (parseType !== 'Resource') return typedTerm(readXmlLiteral(this.xml, element), XML_LITERAL);
    const object = this.blankAt(element);
    this.propertiesOf(object, element);
    return object;
  }

  private collection(parent: Element): Term {
    const cells: Term[] = [];
    for (let element = this.xml.child(parent); element; element = this.xml.child(parent)) {
      // The item may be a blank node of the same place.
      const cell = `${this.blankAt(element)}c`;
      this.add(cell, FIRST, this.node(element));
      cells.push(cell);
    }
    for (const [i, cell] of cells.entries()) this.add(cell, REST, cells[i + 1] ?? NIL);
    return cells[0] ?? NIL;
  }

  private resource(reference: string | undefined, nodeId: string | undefined, element: Element): Term {
    if (nodeId === undefined)
      return reference === undefined ? this.blankAt(element) : this.iri(reference, element);
    if (reference !== undefined) throw this.clash(element, 'has both an IRI and an rdf:nodeID');
    if (!isXmlName(nodeId))
      throw new Fault(`the rdf:nodeID ${excerpt(nodeId)} is no XML name.`, element.start);
    return labelledBlank(this.reading.source.blankScope, nodeId);
  }

  private declare(id: string, element: Element): Term {
    if (!isXmlName(id)) throw new Fault(`the rdf:ID ${excerpt(id)} is no XML name.`, element.start);
    const iri = this.iri(`#${id}`, element);
    this.ids.push([iri, element.start]);
    return iri;
  }

  private addProperties(subject: Term, properties: Attribute[], element: Element): void {
    for (const { name, value } of properties) {
      const object = name.keyword === 'type' ? this.iri(value, element) : this.literal(value, element);
      this.add(subject, this.termOf(name, element), object);
    }
  }

  private reify(statement: Term, subject: Term, predicate: Term, object: Term): void {
    this.add(statement, RDF_TYPE, rdf('Statement'));
    this.add(statement, rdf('subject'), subject);
    this.add(statement, rdf('predicate'), predicate);
    this.add(statement, rdf('object'), object);
  }

  private termOf({ term, namespace, local, written }: Name, element: Element): Term {
    if (term) return term;
    if (!namespace)
      throw new Fault(`${excerpt(written)} is in no namespace, and so names no IRI.`, element.start);
    return this.iri(namespace + local, element);
  }

  private clash({ name, start }: Element, cause: string): Fault {
    return new Fault(`the element ${excerpt(name.written)} ${cause}.`, start);
  }

  private add(subject: Term, predicate: Term, object: Term): void {
    this.quads.push({ subject, predicate, object, graph: '' });
  }
}
