import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { RDF, ROOT, rdfXml } from './documents.ts';
import { readText } from './graphs.ts';

const TRIPLE = '<http://e/s> <http://e/p> <http://e/o> .';
const PREFIX = '@prefix e: <http://e/> .';
const record = (name, value = 'v') =>
  `  <rdf:Description rdf:about="http://e/${name}">\n    <e:p>${value}</e:p>\n  </rdf:Description>`;
const lineOf = (name, value = 'v') => `<http://e/${name}> <http://e/p> "${value}" .`;
const withDtd = (declarations, value) => rdfXml(record('a', value), `<!DOCTYPE rdf:RDF [${declarations}]>\n`);
const trix = (body) => `<TriX xmlns="http://www.w3.org/2004/03/trix/trix-1/">${body}</TriX>`;
const triple = (name) =>
  `<triple><uri>http://e/${name}</uri><uri>http://e/p</uri><plainLiteral>v</plainLiteral></triple>`;

describe('telling the syntax', () => {
  it.each([
    ['N-Triples', 'data', `# note\n${TRIPLE}\n${TRIPLE}\n`],
    ['N-Triples', 'data.rdf', TRIPLE],
    ['N-Quads', 'data.ttl', '<a:s> <a:p> <a:o> <a:g> .\n<a:s> <a:p> "o" .\n'],
    ['TriG', 'data.nt', `${PREFIX}\ne:s e:p e:o .\n`],
    ['TriG', 'data.owl', '<s> <p> 1, 2 .'],
    ['TriG', 'data.ttl', `${PREFIX}\ne:g { e:s e:p e:o }\n`],
    ['Turtle', 'data.TTL', `${TRIPLE}\n${TRIPLE}\n`],
    ['RDF/XML', 'data.nt', rdfXml(record('a'), '\n<!-- <html> -->')],
    ['RDF/XML', 'data.xml', `<e:Book xmlns:e="http://e/" xmlns:rdf="${RDF}" rdf:about="b"/>`],
    ['TriX', 'data.rdf', trix(`<graph>${triple('a')}</graph>`)],
  ])('reads %s in a file named %s', async (syntax, name, text) => {
    const read = await readText(name, text);
    expect(read.syntax).toBe(syntax);
    expect(read.lines).not.toEqual([]);
  });

  it.each([
    [
      'is OWL/XML',
      `<?xml version="1.0"?><Ontology xmlns="http://www.w3.org/2002/07/owl#" xmlns:rdf="${RDF}"/>`,
    ],
    ['is JSON,', '{"error": "not found"}'],
    ['is an HTML page', '<!DOCTYPE html PUBLIC "-//IETF//DTD HTML 2.0//EN">\n<title>404</title>'],
    ['is an HTML page', '<html>\r\n<head><title>502 Bad Gateway</title></head>'],
    ['is an HTML page', '<?xml version="1.0"?><!-- x --><HTML lang=en>'],
    ["is in OWL's functional syntax", 'Prefix(:=<http://e/>)\nOntology()'],
    ['is XML, but neither RDF/XML nor TriX: its root is "Error"', '<Error><Code>AccessDenied</Code></Error>'],
    ['is in no RDF syntax that Winnower reads: it starts with "name,age', 'name,age\nAda,36\n'],
    ['is in no RDF syntax', 'Error: not found\n'],
  ])('says that a file %s', async (what, text) => {
    await expect(readText('saved.rdf', text)).rejects.toThrow(`saved.rdf ${what}`);
  });
});

describe('encodings and line ends', () => {
  const xml = rdfXml(record('é', 'Zoë\nzwei'), '<?xml version="1.0" encoding="ENCODING"?>\n');
  const texts = {
    'a.rdf': xml.replace('ENCODING', 'UTF-8'),
    'a.nt': `# note\n${lineOf('é', 'Zoë\\nzwei')}\n`,
    'a.ttl': `${PREFIX}\n# note\ne:é e:p "Zoë\\nzwei" .\n`,
  };
  const expected = [lineOf('é', 'Zoë\\nzwei')];

  it.each(Object.entries(texts))('reads %s alike however it was saved', async (name, text) => {
    const marked = `\ufeff${text}`;
    const variants = [
      text,
      marked,
      Buffer.from(marked, 'utf16le'),
      gzipSync(marked),
      text.trimEnd(),
      text.replaceAll('\n', '\r\n'),
      text.replaceAll('\n', '\r'),
    ];
    for (const variant of variants) expect((await readText(name, variant)).lines).toEqual(expected);
  });

  it('follows the encoding that XML declares', async () => {
    expect(
      (await readText('a.rdf', Buffer.from(xml.replace('ENCODING', 'ISO-8859-1'), 'latin1'))).lines,
    ).toEqual(expected);
  });

  it.each(Object.entries(texts))('refuses %s in an undeclared code page', async (name, text) => {
    await expect(readText(name, Buffer.from(text, 'latin1'))).rejects.toThrow(/byte \d+: .*not UTF-8/);
  });
});

describe('RDF/XML', () => {
  it('expands entities within entities, and those that a parameter entity declares', async () => {
    const dtd = `<!-- it's <!ENTITY b "no"> --><!ENTITY a "x&#38;amp;&b;"><!ENTITY % more '<!ENTITY b "y>">'>%more;<!ENTITY b "later">`;
    expect((await readText('a.rdf', withDtd(dtd, '&a;&#x41;'))).lines).toEqual([lineOf('a', 'x&y>A')]);
  });

  it('reads a DTD that is longer than the head of the file', async () => {
    const dtd = Array.from({ length: 8000 }, (_, i) => `<!ENTITY e${i} "value ${i}">`).join('\n');
    expect((await readText('a.rdf', withDtd(dtd, '&e7999;'))).lines).toEqual([lineOf('a', 'value 7999')]);
  });

  const laughs = Array.from({ length: 12 }, (_, i) => `<!ENTITY l${i + 1} "${`&l${i};`.repeat(10)}">`).join(
    '',
  );
  it.each([
    ['entities expand past the limit', withDtd(`<!ENTITY l0 "ha">${laughs}`, '&l12;')],
    [
      'entities expand past the limit',
      withDtd(`<!ENTITY big "${'x'.repeat(50_000)}">`, '&big;'.repeat(10_000)),
    ],
    ['refers to itself', withDtd('<!ENTITY a "&b;"><!ENTITY b "&a;">', '&a;')],
    ['is external, and Winnower never fetches', withDtd('<!ENTITY other SYSTEM "other.txt">', '&other;')],
    ['holds markup', withDtd('<!ENTITY a "<b/>">', '&a;')],
    ['line 1: the DTD gives attributes a default', withDtd('<!ATTLIST e:p xml:lang CDATA "en">', 'v')],
    ['"&nbsp;" is not declared', rdfXml(record('a', '&nbsp;'))],
    ['must be written as &amp;', rdfXml(record('a', 'AT&T'))],
    ['nest past the limit of 2,000', rdfXml('<e:a><e:p>'.repeat(5000))],
    ['byte 139: expected "</e:p>", and found "</e:q>"', rdfXml(record('a', 'v</e:q>'))],
    ['the prefix of "x:y" is not declared', rdfXml('<x:y/>')],
    ['It looks cut short', `${ROOT}\n${record('a')}`],
    ['line 2: the file ends before', '<?xml version="1.0"?>\n<rdf:RDF xmlns:rdf="'],
    ['more follows the end of the root', rdfXml(record('a')).repeat(2)],
    ['this is RDF-star', rdfXml('<e:a><e:p rdf:parseType="Triple"><e:b/></e:p></e:a>')],
  ])('says "%s"', async (cause, text) => {
    await expect(readText('a.rdf', text)).rejects.toThrow(cause);
  });

  it('reads elements nested up to the limit', async () => {
    const { lines } = await readText(
      'a.rdf',
      rdfXml(`${'<e:a><e:p>'.repeat(999)}${'</e:p></e:a>'.repeat(999)}`),
    );
    expect(lines).toHaveLength(2 * 999);
  });

  it('writes an XML literal in exclusive canonical form', async () => {
    const literal = `<e:b z='"' e:y="1" a="2"><e:c/><!--n--></e:b><![CDATA[<&]]><?pi  x?>`;
    const { lines } = await readText(
      'a.rdf',
      rdfXml(
        `<rdf:Description rdf:about="a:s"><e:p rdf:parseType="Literal">${literal}</e:p></rdf:Description>`,
      ),
    );
    const canonicalXml =
      '<e:b xmlns:e="http://e/" a="2" z="&quot;" e:y="1"><e:c></e:c><!--n--></e:b>&lt;&amp;<?pi x?>';
    expect(lines).toEqual([`<a:s> <http://e/p> ${JSON.stringify(canonicalXml)}^^<${RDF}XMLLiteral> .`]);
  });

  it('mends a space in an IRI and an underscore in a language, and says so', async () => {
    const { lines, warnings } = await readText(
      'a.rdf',
      rdfXml('<rdf:Description rdf:about="a b" xml:lang="en_GB" e:p="v"/>'),
    );
    expect(lines).toEqual(['<http://base.example/dir/a%20b> <http://e/p> "v"@en-gb .']);
    expect(warnings).toEqual([
      expect.stringContaining('percent-encoded'),
      expect.stringContaining('read as "en-GB"'),
    ]);
  });
});

describe('going on past a fault', () => {
  async function expectOneSkipped(name, text, cause, expected = [lineOf('a'), lineOf('c')]) {
    const { lines, skipped } = await readText(name, text, { skipBad: true });
    expect(lines).toEqual(expected);
    expect(skipped).toEqual([expect.stringContaining(cause)]);
  }

  it.each([
    ['<http://e/b> <http://e/p> "v .', 'byte 32: the literal "v ." has no closing quote'],
    ['<http://e/ b> <http://e/p> "v" .', 'may not hold " "'],
    ['<http://e/b> <http://e/p> "v"', 'expected a dot to end the statement, and found the end of the line'],
    ['<< <a:s> <a:p> <a:o> >> <a:p> "v" .', 'RDF-star'],
  ])('leaves out the line %s', (line, cause) =>
    expectOneSkipped('dump', [lineOf('a'), line, lineOf('c')].join('\n'), cause),
  );

  const broken = [
    ['a wrong end tag', record('b').replace('</e:p>', '</e:q>'), 'expected "</e:p>"'],
    [
      'no end tag of its own',
      record('b').replace('</rdf:Description>', ''),
      'cannot stand as a property element',
    ],
    ['an unclosed quote', record('b').replace('/b"', '/b'), 'closing quote'],
    [
      'a fault after good statements',
      record('b', 'v</e:p><e:p rdf:about="x">'),
      'cannot stand as an attribute',
    ],
    ['a misspelt name', record('b').replace('rdf:Description', 'e:Thing'), 'expected "</e:Thing>"'],
    ['stray text in its place', '  oops', 'found the text "oops"'],
  ];
  it.each(broken)(
    'leaves out a record with %s, whether or not the XML is indented',
    async (_, middle, cause) => {
      const text = rdfXml([record('a'), middle, record('c')].join('\n'));
      await expectOneSkipped('a.rdf', text, cause);
      await expectOneSkipped('a.rdf', text.replace(/\n */g, ''), cause);
    },
  );

  it('keeps the whole records of XML that is cut short', () =>
    expectOneSkipped('a.rdf', `${ROOT}${record('a')}${record('c')}${record('d').slice(0, 70)}`, 'cut short'));

  it.each([
    ['a.rdf', `${ROOT}${record('a')}<!-- ${record('b').repeat(3000)}</rdf:RDF>`],
    ['a.ttl', `${lineOf('a')}\n<a:s> <a:p> '''${`${lineOf('b')}\n`.repeat(8000)}`],
  ])('warns when one fault takes much of %s with it', async (name, text) => {
    const { lines, warnings } = await readText(name, text, { skipBad: true });
    expect(lines).toEqual([lineOf('a')]);
    expect(warnings).toEqual([expect.stringMatching(/^2\d\d KB were left out for one fault/)]);
  });

  it('leaves out a triple of TriX, and never moves one to another graph', () =>
    expectOneSkipped(
      'a.trix',
      trix(
        `<graph>${triple('a')}${triple('b').replace('</triple>', '')}</graph><graph><uri>a:g</uri>${triple('c')}</graph>`,
      ),
      'expected "</triple>"',
      [lineOf('a'), lineOf('c').replace(' .', ' <a:g> .')],
    ));

  it.each([
    ['e:b e:p "first" ;\n  e:p oops ;\n  e:p """not.\n the end""" .', 'on line 4, unexpected "oops"'],
    ['e:b e:p x:undeclared . # note', 'on line 3, undefined prefix "x:"'],
    ['e:b e:p ^^e:type .', 'a datatype follows no literal'],
    ['e:b e:p "unclosed .', 'on line 3'],
    ['e:b e:p e:o {| e:q 1 |} .', 'RDF-star'],
    ['x:g {\n e:b e:p 1 .\n e:b e:p 2 .\n}', 'undefined prefix'],
  ])('leaves out the statement %j of TriG', (middle, cause) =>
    expectOneSkipped(
      'a.trig',
      `${PREFIX} @base <http://e/> .\ne:a e:p "v" .\n${middle}\n<c> e:p "v" .`,
      cause,
    ),
  );

  it('stays in a graph of TriG after a fault, and leaves it where it ends', async () => {
    const text = `${PREFIX}\ne:g {\n e:b oops .\n e:a e:p "v" .\n e:b oops }\ne:c e:p "v" .\n`;
    const { lines, skipped } = await readText('a.trig', text, { skipBad: true });
    expect(lines).toEqual([lineOf('a').replace(' .', ' <http://e/g> .'), lineOf('c')]);
    expect(skipped).toEqual([
      expect.stringContaining('byte 31: on line 3'),
      expect.stringContaining('line 5'),
    ]);
  });

  it('numbers the lines of Turtle rightly across many faults and megabytes', async () => {
    const statements = Array.from(
      { length: 20_000 },
      (_, i) => `e:s e:p ${i % 5000 === 4999 ? '?' : `"${i}"`} . # ${'-'.repeat(100)}\r\n`,
    );
    const { lines, skipped } = await readText('a.ttl', `${PREFIX}\r\n${statements.join('')}`, {
      skipBad: true,
    });
    expect(lines).toHaveLength(19_996);
    expect(skipped.map((reason) => /line ([\d,]+),/.exec(reason)[1])).toEqual([
      '5,001',
      '10,001',
      '15,001',
      '20,001',
    ]);
  });
});
