import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Random } from '../../shared/base/random.ts';
import type { Demo, DemoRequest } from '../../shared/engine/api/job.ts';
import { RDF, XSD } from '../../shared/formats/rdf/terms.ts';

const DEFAULT_STATEMENTS = 100_000;
const STATEMENTS_PER_BOOK = 14;
const LIBRARY = 'https://library.example/';

const WORDS = {
  en: ['Winter', 'Harvest', 'River', 'Letters', 'Salt &amp; Iron', 'Orchard'],
  de: ['Mühle', 'Ernte', 'Straße', 'Briefe'],
  fr: ['Été', 'Moisson', 'Rivière', 'Forêt'],
  el: ['Θέρος', 'Ποτάμι', 'Γράμματα'],
  ja: ['収穫', '川', '手紙'],
};
const LANGUAGES = ['en', 'en', 'en', 'en', 'de', 'de', 'fr', 'fr', 'el', 'ja'] as const;
const KINDS = ['Book', 'Book', 'Book', 'Book', 'Article', 'Article', 'Map', 'Thesis'];
const BRANCHES = ['central', 'harbour', 'north', 'university'];

/** A record with what makes RDF/XML hard to cut: nested nodes, an entity, and a comment and CDATA that hold tags. */
function book(id: number, books: number, random: Random): string {
  const language = random.pick(LANGUAGES);
  const kind = random.pick(KINDS);
  const withdrawn = random.chance(0.02) ? `  <!-- withdrawn: <schema:Book rdf:about="old/${id}"/> -->\n` : '';
  const quotation = random.chance(0.05)
    ? '<![CDATA[Replaces <schema:Book rdf:about="lost"/>.]]>'
    : 'In fair condition.';
  const author = random.below(books / 4);
  return `${withdrawn}  <schema:${kind} rdf:about="book/${id}">
    <dcterms:title xml:lang="${language}">${random.pick(WORDS[language])}, ${random.pick(WORDS[language])}</dcterms:title>
    <dcterms:issued rdf:datatype="&xsd;gYear">${1800 + random.below(225)}</dcterms:issued>
    <dcterms:creator>
      <schema:Person rdf:about="author/${author}" schema:name="Author ${author}"/>
    </dcterms:creator>
    <schema:review rdf:parseType="Resource">
      <schema:ratingValue rdf:datatype="&xsd;integer">${1 + random.below(5)}</schema:ratingValue>
    </schema:review>
    <dcterms:references rdf:resource="book/${random.below(books)}"/>
    <dcterms:description xml:lang="en">${quotation}</dcterms:description>
  </schema:${kind}>
`;
}

function* catalogue(books: number, random: Random): Generator<string> {
  yield `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE rdf:RDF [<!ENTITY xsd "${XSD}">]>
<rdf:RDF xmlns:rdf="${RDF}" xmlns:dcterms="http://purl.org/dc/terms/"
         xmlns:schema="http://schema.org/" xml:base="${LIBRARY}">
`;
  for (let id = 0; id < books; id++) yield book(id, books, random);
  yield '</rdf:RDF>\n';
}

/** Each branch's copies, as a named graph. */
function* holdings(books: number, random: Random): Generator<string> {
  yield `@base <${LIBRARY}> .\n@prefix schema: <http://schema.org/> .\n`;
  for (const [i, branch] of BRANCHES.entries()) {
    yield `<branch/${branch}> {\n`;
    for (let copy = 0; copy < books * (0.4 - 0.1 * i); copy++) {
      const shelf = `${random.pick('ABCDEFG')}${random.below(100)}`;
      yield `  <book/${random.below(books)}> schema:offers [ a schema:Offer ; schema:sku "${shelf}" ; schema:inventoryLevel ${1 + random.below(3)} ] .\n`;
    }
    yield '}\n';
  }
}

/** A library's catalogue in RDF/XML and its holdings in TriG, of about `size` statements together. */
export async function simulate({ folder, size = DEFAULT_STATEMENTS, seed }: DemoRequest): Promise<Demo> {
  const books = Math.ceil(size / STATEMENTS_PER_BOOK);
  const random = new Random(seed);
  const inputs = [join(folder, 'catalogue.rdf'), join(folder, 'holdings.trig')];
  await pipeline(catalogue(books, random), createWriteStream(inputs[0]));
  await pipeline(holdings(books, random), createWriteStream(inputs[1]));
  return { inputs };
}
