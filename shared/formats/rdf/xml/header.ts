import { excerpt } from '../../../base/wording.ts';
import { Fault, OtherFormat, type RdfSource, type XmlHeader } from '../source.ts';
import { RDF } from '../terms.ts';
import { documentAt, type Element } from './elements.ts';
import { Entities } from './entities.ts';
import { layoutOf } from './outline.ts';
import { readProlog } from './prolog.ts';
import { INCOMPLETE, XmlTokenizer } from './tokenizer.ts';

const TRIX = 'http://www.w3.org/2004/03/trix/trix-1/';
const OWL = 'http://www.w3.org/2002/07/owl';

const RDF_EXTENSIONS = ['rdf', 'rdfs', 'owl'];

function syntaxOf({ name, attributes }: Element, looksLikeRdf: boolean): 'RDF/XML' | 'TriX' {
  const { namespace, local, keyword, written } = name;
  if (keyword) return 'RDF/XML';
  if (local.toLowerCase() === 'trix' && (namespace === TRIX || !namespace)) return 'TriX';
  const hasRdfAttribute = attributes.some((attribute) => attribute.name.keyword);
  if (local === 'Ontology' && namespace.startsWith(OWL) && !hasRdfAttribute) {
    throw new OtherFormat('is OWL/XML, which is not RDF. Save the ontology as RDF/XML or Turtle.');
  }
  // RDF/XML lets a single node element stand as the root.
  const allQualified = attributes.every((attribute) => attribute.name.namespace);
  if (hasRdfAttribute || (namespace && allQualified && looksLikeRdf)) return 'RDF/XML';
  const where = namespace ? `the namespace ${excerpt(namespace, 80)}` : 'no namespace';
  throw new OtherFormat(
    `is XML, but neither RDF/XML nor TriX: its root is ${excerpt(written)}, in ${where}.`,
  );
}

/** Undefined if `head` ends before the root's start tag does. Throws a `Fault` or an `OtherFormat`. */
export function readXmlHeader(
  head: Buffer,
  base: string,
  extension: string,
): Pick<RdfSource, 'syntax' | 'xml'> | undefined {
  const prolog = readProlog(head);
  if (!prolog) return undefined;
  const { length, entities, stylesheet } = prolog;
  const tokenizer = new XmlTokenizer(new Entities(entities));
  tokenizer.load(head, length);
  let root: Element;
  try {
    root = tokenizer.child(documentAt(base)) as Element;
  } catch (thrown) {
    if (thrown === INCOMPLETE) return undefined;
    throw thrown;
  }
  const { view, at } = tokenizer;
  const syntax = syntaxOf(root, view.includes(RDF) || RDF_EXTENSIONS.includes(extension));
  if (syntax === 'TriX' && stylesheet !== undefined) {
    const cause = `this TriX is to be read through the XSLT stylesheet ${excerpt(stylesheet, 80)}`;
    throw new Fault(`${cause}, which Winnower does not run. Apply it first, as with xsltproc.`, length);
  }
  const xml: XmlHeader =
    syntax === 'TriX' || root.name.keyword === 'RDF'
      ? {
          entities,

          rootTag: head.toString('utf8', length, at),
          bodyStart: at,
          ...layoutOf(view, at),
        }
      : { entities, bodyStart: length, longestRecord: 0 };
  // Triples stand out by name, and an indent says nothing of the graph that one is in.
  return { syntax, xml: syntax === 'TriX' ? { ...xml, indent: undefined } : xml };
}
