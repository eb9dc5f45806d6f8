import fc from 'fast-check';
import { Parser } from 'n3';
import sax from 'sax';
import { expect, it } from 'vitest';
import { LineParser } from '../../../../shared/formats/rdf/nquads.ts';
import { Fault } from '../../../../shared/formats/rdf/source.ts';
import { formatQuad } from '../../../../shared/formats/rdf/terms.ts';
import { documentAt } from '../../../../shared/formats/rdf/xml/elements.ts';
import { Entities } from '../../../../shared/formats/rdf/xml/entities.ts';
import { INCOMPLETE, XmlTokenizer } from '../../../../shared/formats/rdf/xml/tokenizer.ts';
import { mutated, rdfXmlDocument, XML_PIECES } from './documents.ts';
import { canonical, graphOf } from './graphs.ts';

const ENTITIES = { ns: 'http://entity/', name: 'Zoë' };
const bodies = rdfXmlDocument.map((text) =>
  text
    .slice(text.indexOf('<rdf:RDF'))
    .replace(/(\s*<rdf:Description rdf:about="decoy">.*?<\/rdf:Description>)+/g, '<e:p>'),
);

/** sax leaves the white space of an attribute's value as it is written. */
const describeTag = (iri, attributes) => `<${iri} ${attributes.join(' ')}`.replace(/\s/g, ' ');

function tokenize(bytes) {
  const xml = new XmlTokenizer(new Entities(Object.entries(ENTITIES)));
  xml.load(bytes, 0);
  const events = [];
  const read = (element) => {
    const attributes = element.attributes.map(({ name, value }) => [name.namespace + name.local, value]);
    events.push(describeTag(element.name.namespace + element.name.local, attributes));
    for (;;) {
      events.push(element.empty ? '' : xml.text());
      const child = xml.child(element);
      if (!child) return;
      read(child);
    }
  };
  read(xml.child(documentAt('http://base/')));
  return { events, length: xml.at };
}

function tokenizeWithSax(text) {
  const parser = sax.parser(true, { xmlns: true, strictEntities: true });
  Object.assign(parser.ENTITIES, ENTITIES);
  const events = [];
  let [depth, run] = [0, ''];
  const rootEnded = Symbol();
  const endRun = () => {
    if (depth > 0) events.push(run);
    run = '';
  };
  parser.onerror = (error) => {
    throw error;
  };
  parser.ontext = parser.oncdata = (piece) => {
    run += piece;
  };
  parser.onopentag = ({ uri, local, attributes }) => {
    endRun();
    depth++;
    const own = Object.values(attributes).filter(({ prefix }) => prefix !== 'xmlns');
    events.push(
      describeTag(
        uri + local,
        own.map((one) => [one.uri + one.local, one.value]),
      ),
    );
  };
  parser.onclosetag = () => {
    endRun();
    if (--depth === 0) throw rootEnded;
  };
  try {
    parser.write(text.replace(/\r\n?/g, '\n'));
  } catch (thrown) {
    return thrown === rootEnded ? events : thrown;
  }
  return new Error('The root never ends.');
}

function attempt(read) {
  try {
    return read();
  } catch (thrown) {
    if (thrown instanceof Fault || thrown === INCOMPLETE) return thrown;
    throw thrown;
  }
}

/** Breaches of XML that sax lets pass. */
const STRICTER = /no XML name|must be &lt;|twice|expected a name|expected a tag/;
/** Breaches that change no statement, and that the tokenizer lets pass. */
const LAXER = /Malformed comment|xml: prefix must be bound/;

it('tokenises XML as sax does, and refuses what sax refuses, however it is mutated', () => {
  const outcomes = { accepted: 0, refused: 0 };
  const property = fc.property(mutated(bodies, XML_PIECES), (text) => {
    const [ours, theirs] = [attempt(() => tokenize(Buffer.from(text))), tokenizeWithSax(text)];
    outcomes[ours.events ? 'accepted' : 'refused']++;
    if (ours.events && theirs instanceof Error) expect(theirs.message).toMatch(LAXER);
    else if (ours.events) expect(ours.events).toEqual(theirs);
    else if (!(theirs instanceof Error)) expect(ours.message).toMatch(STRICTER);
  });
  fc.assert(property, { numRuns: 1000 });
  expect(Math.min(outcomes.accepted, outcomes.refused)).toBeGreaterThan(50);
});

it('asks for more bytes, and finds no fault, wherever good XML is cut short', () => {
  const property = fc.property(bodies, fc.noBias(fc.nat()), (text, place) => {
    const bytes = Buffer.from(text);
    const { length } = tokenize(bytes);
    expect(attempt(() => tokenize(bytes.subarray(0, place % length)))).toBe(INCOMPLETE);
  });
  fc.assert(property, { numRuns: 300 });
});

it('reads a line of N-Quads as n3 does, however it is mutated', () => {
  const lines = fc.constantFrom(
    '<http://e/s> <http://e/p> <http://e/o> .',
    '_:a1 <http://e/p> "te\\"xt \\u00e9\\n"@en-GB <http://e/g> .',
    '<a:s> <a:\\u0070> "1"^^<http://www.w3.org/2001/XMLSchema#string> _:g . # note',
    '_:é.b\t<a:p>\t"x"^^<a:type>\t.',
  );
  const outcomes = { accepted: 0, refused: 0 };
  const property = fc.property(
    mutated(lines, ['<', '>', '"', '\\', ' ', '.', '@', '^', '_:', '#', '-', 'x', 'é']),
    (line) => {
      // The grammar allows two dots in a row inside a label, and n3 does not.
      fc.pre(!line.includes('..'));
      const parser = new LineParser('f0');
      const ours = attempt(() => parser.parse(line));
      // n3 mends no slip in an IRI.
      fc.pre(!parser.encodedIris);
      outcomes[ours instanceof Fault ? 'refused' : 'accepted']++;
      let theirs = null;
      try {
        theirs = canonical(new Parser({ format: 'N-Quads' }).parse(`${line}\n`));
      } catch {}
      expect(ours instanceof Fault ? null : graphOf(ours ? [formatQuad(ours)] : [])).toEqual(theirs);
    },
  );
  fc.assert(property, { numRuns: 2000 });
  expect(Math.min(outcomes.accepted, outcomes.refused)).toBeGreaterThan(100);
});
