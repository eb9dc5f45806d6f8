// An entity as Wikibase's RDF export has it, less the full statements: see docs/wikidata-json.md.
import { excerpt } from '../../../base/wording.ts';
import type { ByteWindow } from '../../../codecs/window.ts';
import { encodeIri, isAbsoluteIri } from '../iri.ts';
import { Fault, type Listener, type RdfSource } from '../source.ts';
import { iriTerm, labelledBlank, literalTerm, type Quad, RDF_TYPE, type Term } from '../terms.ts';
import { type Entity, readEntities } from './dump.ts';
import { EVERYTHING, type Selection, wantsSite } from './selection.ts';
import { encodeTitle, siteOf } from './sites.ts';
import { entityTerm, listOf, mainSnakOf, objectOf, taggedTerm, textOf, valueTerm } from './snaks.ts';
import { LABEL, SITELINK, TERM_PREDICATES, term, WDNO, WDT, WIKIBASE } from './vocabulary.ts';

const CLASSES = {
  item: [term('wikibase:Item')],
  property: [term('wikibase:Property')],
  lexeme: [term('wikibase:Lexeme'), term('ontolex:LexicalEntry')],
};
const ARTICLE = term('schema:Article');

const LEXEME_PARTS = [
  {
    field: 'forms',
    link: term('ontolex:lexicalForm'),
    classes: [term('wikibase:Form'), term('ontolex:Form')],
    texts: 'representations',
    predicates: [term('ontolex:representation'), LABEL],
  },
  {
    field: 'senses',
    link: term('ontolex:sense'),
    classes: [term('wikibase:Sense'), term('ontolex:LexicalSense')],
    texts: 'glosses',
    predicates: [term('skos:definition'), LABEL],
  },
];

const parsed = (text: Buffer): unknown => JSON.parse(text.toString());

/** Those of preferred rank if there are any, and otherwise those of normal rank. */
function bestOf(statements: unknown[]): unknown[] {
  const rankOf = (statement: unknown): unknown => objectOf(statement, 'a statement').rank ?? 'normal';
  const best = statements.some((statement) => rankOf(statement) === 'preferred') ? 'preferred' : 'normal';
  return statements.filter((statement) => rankOf(statement) === best);
}

/** Parses only the parts of an entity that the selection may keep something of. */
class TruthyTriples {
  private quads: Quad[] = [];

  constructor(
    private readonly blankScope: string,
    private readonly wants: Selection,
    private readonly warn: (message: string) => void,
  ) {}

  of({ id, type, json }: Entity): Quad[] {
    const { wants } = this;
    const subject = entityTerm(id);
    this.quads = [];
    for (const own of CLASSES[type]) this.add(subject, RDF_TYPE, own);
    for (const [section, predicates] of Object.entries(TERM_PREDICATES)) {
      if (!wants.literals || !predicates.some(wants.predicate)) continue;
      for (const [language, text] of json.section(section, wants.language))
        this.addTerms(subject, predicates, language, parsed(text));
    }
    // That a property has no value is said with rdf:type.
    const isWanted = (property: string): boolean =>
      wants.predicate(RDF_TYPE) || wants.predicate(iriTerm(WDT + property));
    for (const [property, text] of json.section('claims', isWanted))
      this.addStatements(id, property, parsed(text));
    if ([RDF_TYPE, ...Object.values(SITELINK)].some(wants.predicate)) {
      for (const [site, text] of json.section('sitelinks', (own) => wantsSite(wants, own)))
        this.addSitelink(subject, site, parsed(text));
    }
    if (type === 'property') this.addProperty(id, json.field('datatype'));
    if (type === 'lexeme') this.addLexeme(subject, objectOf(parsed(json.bytes), 'it'));
    return this.quads;
  }

  private add(subject: Term, predicate: Term, object: Term): void {
    this.quads.push({ subject, predicate, object, graph: '' });
  }

  private addTerms(subject: Term, predicates: Term[], language: string, terms: unknown): void {
    for (const one of Array.isArray(terms) ? terms : [terms]) {
      const object = taggedTerm(typeof one === 'string' ? one : objectOf(one, 'a term').value, language);
      for (const predicate of predicates) this.add(subject, predicate, object);
    }
  }

  private addStatements(id: string, property: string, statements: unknown): void {
    if (!/^P\d+$/.test(property)) throw new Fault(`${excerpt(property)} is no id of a property.`);
    const [subject, predicate] = [entityTerm(id), iriTerm(WDT + property)];
    const objects = new Set<Term>();
    let hasNone = false;
    for (const snak of bestOf(listOf(statements, `the list of ${property}`)).map(mainSnakOf)) {
      if (snak.snaktype === 'novalue') hasNone = true;
      else if (snak.snaktype === 'somevalue')
        objects.add(labelledBlank(this.blankScope, `${id}-${property}-${objects.size}`));
      else {
        const object = valueTerm(snak);
        if (object) objects.add(object);
        else this.warn(`Values of ${property} were left out: they are of a type that has no RDF.`);
      }
    }
    for (const object of objects) this.add(subject, predicate, object);
    if (hasNone) this.add(subject, RDF_TYPE, iriTerm(WDNO + property));
  }

  private addSitelink(entity: Term, siteId: string, link: unknown): void {
    const site = siteOf(siteId);
    if (!site) {
      this.warn(
        `Sitelinks to ${excerpt(siteId)} were left out: it is no Wikimedia site that Winnower knows.`,
      );
      return;
    }
    const { title, badges, url } = objectOf(link, 'a sitelink');
    const name = textOf(title, `the title on ${siteId}`);
    const page = iriTerm(
      typeof url === 'string' && isAbsoluteIri(url) ? encodeIri(url) : `${site.url}wiki/${encodeTitle(name)}`,
    );
    this.add(page, RDF_TYPE, ARTICLE);
    this.add(page, SITELINK.about, entity);
    this.add(page, SITELINK.inLanguage, literalTerm(site.language));
    this.add(page, SITELINK.isPartOf, iriTerm(site.url));
    this.add(page, SITELINK.name, literalTerm(name, site.language));
    for (const badge of listOf(badges, 'a list of badges')) this.add(page, SITELINK.badge, entityTerm(badge));
  }

  private addProperty(id: string, datatype: unknown): void {
    this.add(entityTerm(id), term('wikibase:directClaim'), iriTerm(WDT + id));
    if (typeof datatype !== 'string') return;
    const name = datatype.replace(/(?:^|\W+)(\w?)/g, (_, letter: string) => letter.toUpperCase());
    this.add(entityTerm(id), term('wikibase:propertyType'), iriTerm(WIKIBASE + name));
  }

  private addLexeme(lexeme: Term, json: Record<string, unknown>): void {
    this.add(lexeme, term('dcterms:language'), entityTerm(json.language));
    this.add(lexeme, term('wikibase:lexicalCategory'), entityTerm(json.lexicalCategory));
    for (const { field, link, classes, texts, predicates } of LEXEME_PARTS) {
      for (const part of listOf(json[field], `"${field}"`).map((one) =>
        objectOf(one, `one of its ${field}`),
      )) {
        const subject = entityTerm(part.id);
        const entriesOf = (name: string): [string, unknown][] =>
          Object.entries(objectOf(part[name] ?? {}, `"${name}"`));
        this.add(lexeme, link, subject);
        for (const own of classes) this.add(subject, RDF_TYPE, own);
        for (const [language, text] of entriesOf(texts)) this.addTerms(subject, predicates, language, text);
        for (const feature of listOf(part.grammaticalFeatures, 'a list of features'))
          this.add(subject, term('wikibase:grammaticalFeature'), entityTerm(feature));
        for (const [property, statements] of entriesOf('claims'))
          this.addStatements(part.id as string, property, statements);
      }
    }
  }
}

/** A broken entity gives no triple at all. */
export async function* readTruthyTriples(
  window: ByteWindow,
  source: RdfSource,
  listener: Listener,
  wants: Selection = EVERYTHING,
): AsyncGenerator<Quad[]> {
  const triples = new TruthyTriples(source.blankScope, wants, listener.warn);
  const batches: Quad[][] = [];
  const onEntity = (entity: Entity): void => {
    if (!wants.entity(entity)) return;
    batches.push(triples.of(entity));
    wants.onKept?.();
  };
  for await (const _ of readEntities(window, source, listener, onEntity)) yield* batches.splice(0);
}
