import { decodeHTMLStrict } from 'entities';
import type { Syntax, Triple } from '../../../shared/formats/html-data/page-graph.ts';
import { partsOf, RDF_TYPE, type Term } from '../../../shared/formats/rdf/terms.ts';
import { tidy } from './offer.ts';

/** The vocabularies in which shops describe products. */
const KNOWN =
  /^<https?:\/\/(?:schema\.org|opengraphprotocol\.org|(?:[\w.]+\.)?data-vocabulary\.org|purl\.org\/goodrelations|ogp\.me)\//;

/** The older vocabularies' words, and Open Graph's, as schema.org has them. */
const SYNONYMS = new Map(
  Object.entries({
    offerdetails: 'offers',
    offer: 'offers',
    includes: 'itemoffered',
    offeredby: 'seller',
    hasstockkeepingunit: 'sku',
    retailer_item_id: 'sku',
    'hasean_ucc-13': 'gtin',
    'hasgtin-14': 'gtin',
    gtin8: 'gtin',
    gtin12: 'gtin',
    gtin13: 'gtin',
    gtin14: 'gtin',
    ean: 'gtin',
    upc: 'gtin',
    isbn: 'gtin',
    hasmpn: 'mpn',
    mfr_part_no: 'mpn',
    haspricespecification: 'pricespecification',
    hascurrencyvalue: 'price',
    'price:amount': 'price',
    hascurrency: 'pricecurrency',
    currency: 'pricecurrency',
    'price:currency': 'pricecurrency',
  }),
);

const localName = (term: Term): string =>
  term.slice(Math.max(term.lastIndexOf('/'), term.lastIndexOf('#')) + 1, -1).toLowerCase();

/** A subject of a page's triples. Types and properties go by their last word, in lower case. */
export class Thing {
  readonly types = new Set<string>();
  /** The properties by which others refer to it. */
  readonly roles = new Set<string>();
  private readonly values = new Map<string, (Term | Thing)[]>();
  private readonly read = new Map<string, string[]>();

  constructor(
    readonly term: Term,
    readonly syntax: Syntax,
    readonly place: number,
  ) {}

  add(property: string, value: Term | Thing): void {
    if (!this.values.get(property)?.push(value)) this.values.set(property, [value]);
    if (value instanceof Thing && value !== this) value.roles.add(property);
  }

  has(property: string): boolean {
    return this.values.has(property);
  }

  things(property: string): Thing[] {
    return (this.values.get(property) ?? []).filter((value) => value instanceof Thing);
  }

  /** The literals and IRIs of a property, in the page's order. */
  texts(property: string): string[] {
    const texts = this.read.get(property) ?? (this.values.get(property) ?? []).map(plainText).filter(Boolean);
    this.read.set(property, texts);
    return texts;
  }

  /** The first value that `clean` accepts, of the first property that has one. */
  first<Value>(properties: string[], clean: (text: string) => Value | null): Value | null {
    for (const text of properties.flatMap((property) => this.texts(property).slice(0, MAX_VALUES))) {
      const value = clean(text);
      if (value !== null) return value;
    }
    return null;
  }
}

/** Of one property of one thing, past which no good value is looked for. */
const MAX_VALUES = 20;

/** Templates escape JSON-LD and Open Graph as if they were HTML, so entities are read once more. */
function plainText(value: Term | Thing): string {
  const { kind, value: text } = partsOf(value instanceof Thing ? value.term : value);
  return kind === 'blank' ? '' : tidy(kind === 'literal' ? decodeHTMLStrict(text) : text);
}

/** In the order of the page. Open Graph's is one thing of its own, though others may have the page's IRI too. */
export function thingsOf(triples: Triple[]): Thing[] {
  const things = new Map<Term, Thing>();
  const keyOf = (term: Term, syntax: Syntax): string => (syntax === 'opengraph' ? syntax : syntax + term);
  for (const { subject, syntax, place } of triples) {
    if (!things.has(keyOf(subject, syntax)))
      things.set(keyOf(subject, syntax), new Thing(subject, syntax, place));
  }
  for (const { subject, predicate, object, syntax } of triples) {
    const thing = things.get(keyOf(subject, syntax));
    if (predicate === RDF_TYPE && KNOWN.test(object)) thing?.types.add(localName(object));
    else if (KNOWN.test(predicate)) {
      const name = localName(predicate);
      const linked = object[0] !== '"' && things.get(keyOf(object, syntax));
      thing?.add(SYNONYMS.get(name) ?? name, linked || object);
    }
  }
  return [...things.values()].sort((a, b) => a.place - b.place);
}
