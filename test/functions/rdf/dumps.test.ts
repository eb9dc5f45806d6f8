import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { rdf } from '../../../functions/rdf/job.ts';
import { Outliner } from '../../../shared/formats/rdf/entities/outline.ts';
import { Fault } from '../../../shared/formats/rdf/source.ts';
import { PREFIXES } from '../../../shared/formats/rdf/terms.ts';
import { dataFile, describeWithData, scratchFile, unpacked } from '../../support/files.ts';
import { runJob } from '../../support/runs.ts';
import { convert } from './conversions.ts';
import { claim, dumpOf, entity, link, sitelinks, snak, terms, WD } from './entities.ts';

const prefixed = (line) =>
  Object.entries(PREFIXES).reduce(
    (text, [prefix, start]) => text.replace(new RegExp(`<${start}([\\w-]+)>`, 'g'), `${prefix}:$1`),
    line.slice(0, -2),
  );
const fileOf = (entities) => scratchFile('dump.json', dumpOf(entities));
const triplesOf = async (entities, options) => (await convert(fileOf(entities), options)).lines.map(prefixed);

async function kept(input, options) {
  const { out, summary } = await runJob(rdf, input, { ...options, format: 'json' });
  const text = readdirSync(join(out, 'entities'))
    .sort()
    .map((part) => readFileSync(join(out, 'entities', part), 'utf8'))
    .join('');
  const entities = text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
  return { entities, ids: entities.map(({ id }) => id).join(' '), summary };
}

describe('the triples of an entity', () => {
  it('has its terms and sitelinks as Wikibase exports them', async () => {
    const links = sitelinks({ nowiki: "L'Été (1/2) & ?", be_x_oldwikiquote: 'A', commonswiki: 'Category:B' });
    links.nowiki.badges = ['Q17437796'];
    const triples = await triplesOf([
      entity(
        'Q1',
        {},
        {
          labels: terms({ 'en-GB': 'a "b"' }),
          descriptions: terms({ de: 'c' }),
          aliases: { fr: [{ value: 'd' }] },
          sitelinks: links,
        },
      ),
    ]);
    const page = '<https://no.wikipedia.org/wiki/L%27%C3%89t%C3%A9_(1/2)_%26_%3F>';
    expect(triples.slice(0, 12)).toEqual([
      'wd:Q1 rdf:type wikibase:Item',
      'wd:Q1 rdfs:label "a \\"b\\""@en-gb',
      'wd:Q1 skos:prefLabel "a \\"b\\""@en-gb',
      'wd:Q1 schema:name "a \\"b\\""@en-gb',
      'wd:Q1 schema:description "c"@de',
      'wd:Q1 skos:altLabel "d"@fr',
      `${page} rdf:type schema:Article`,
      `${page} schema:about wd:Q1`,
      `${page} schema:inLanguage "nb"`,
      `${page} schema:isPartOf <https://no.wikipedia.org/>`,
      `${page} schema:name "L'Été (1/2) & ?"@nb`,
      `${page} wikibase:badge wd:Q17437796`,
    ]);
    expect(triples).toContain('<https://be-tarask.wikiquote.org/wiki/A> schema:about wd:Q1');
    expect(triples).toContain('<https://commons.wikimedia.org/wiki/Category:B> schema:about wd:Q1');
  });

  it('has the statements of the best rank, with unknown and absent values', async () => {
    const claims = {
      P1: ['Q2', claim(link('Q3'), 'preferred')],
      P2: [claim(link('Q4'), 'deprecated')],
      P3: ['Q5', 'Q5', claim(link('Q6'), 'deprecated')],
      P4: [
        claim({ snaktype: 'somevalue' }),
        claim({ snaktype: 'somevalue' }),
        claim({ snaktype: 'novalue' }),
      ],
    };
    expect((await triplesOf([entity('Q1', claims, { labels: [], sitelinks: [] })])).slice(1)).toEqual([
      'wd:Q1 wdt:P1 wd:Q3',
      'wd:Q1 wdt:P3 wd:Q5',
      'wd:Q1 wdt:P4 _:f0_Q1-P4-0',
      'wd:Q1 wdt:P4 _:f0_Q1-P4-1',
      'wd:Q1 rdf:type wdno:P4',
    ]);
  });

  it('has each type of value in its simple form', async () => {
    const time = (text, precision, calendar = 'Q1985727') =>
      snak('time', { time: `${text}T00:00:00Z`, precision, calendarmodel: WD + calendar });
    const date = (text) => `"${text}T00:00:00Z"^^xsd:dateTime`;
    const point = (text) => `"${text}"^^<http://www.opengis.net/ont/geosparql#wktLiteral>`;
    const cases = [
      [snak('wikibase-entityid', { 'entity-type': 'property', 'numeric-id': 7 }), 'wd:P7'],
      [snak('string', '007', 'external-id'), '"007"'],
      [snak('string', 'http://a.example/b c', 'url'), '<http://a.example/b%20c>'],
      [
        snak('string', 'A (b).svg', 'commonsMedia'),
        '<http://commons.wikimedia.org/wiki/Special:FilePath/A%20%28b%29.svg>',
      ],
      [
        snak('string', 'Data:New York.map', 'geo-shape'),
        '<http://commons.wikimedia.org/data/main/Data:New_York.map>',
      ],
      [snak('monolingualtext', { text: 'Belg', language: 'nl' }), '"Belg"@nl'],
      [snak('quantity', { amount: '+1.50', unit: '1' }), '"+1.50"^^xsd:decimal'],
      [
        snak('globecoordinate', { latitude: 51.50722222222222, longitude: -0.1275, globe: `${WD}Q2` }),
        point('Point(-0.1275 51.507222222222)'),
      ],
      [
        snak('globecoordinate', { latitude: 1, longitude: 2, globe: `${WD}Q405` }),
        point('wd:Q405 Point(2 1)'),
      ],
      [time('+00000001952-03-11', 11), date('1952-03-11')],
      [time('+1952-00-00', 9), date('1952-01-01')],
      [time('+2014-02-31', 11), date('2014-02-28')],
      [time('-0200-00-00', 9), date('-0199-01-01')],
      [time('-13798000000-00-00', 3), date('-13798000000-01-01')],
      // The day before the Gregorian calendar began, Newton's birth, and the Ides of March.
      [time('+1582-10-04', 11, 'Q1985786'), date('1582-10-14')],
      [time('+1642-12-25', 11, 'Q1985786'), date('1643-01-04')],
      [time('-0044-03-15', 11, 'Q1985786'), date('-0043-03-13')],
      [time('+0000-02-29', 11), '"+0000-02-29T00:00:00Z"'],
    ];
    const triples = await triplesOf([
      entity('Q1', Object.fromEntries(cases.map(([value], i) => [`P${i + 1}`, [claim(value)]]))),
    ]);
    expect(triples.slice(1)).toEqual(cases.map(([, object], i) => `wd:Q1 wdt:P${i + 1} ${object}`));
  });

  it('links a property to its predicate, and a lexeme to its forms', async () => {
    const forms = [
      { id: 'L1-F1', representations: terms({ en: 'ran' }), grammaticalFeatures: ['Q3'], claims: [] },
    ];
    const lexeme = {
      type: 'lexeme',
      id: 'L1',
      lemmas: terms({ en: 'run' }),
      language: 'Q1860',
      lexicalCategory: 'Q2',
      forms,
    };
    expect(await triplesOf([entity('P5', {}, { datatype: 'external-id' }), lexeme])).toEqual(
      expect.arrayContaining([
        'wd:P5 wikibase:directClaim wdt:P5',
        'wd:P5 wikibase:propertyType wikibase:ExternalId',
        'wd:L1 wikibase:lemma "run"@en',
        'wd:L1 ontolex:lexicalForm wd:L1-F1',
        'wd:L1-F1 ontolex:representation "ran"@en',
      ]),
    );
  });
});

describe('reading a dump', () => {
  const many = Array.from({ length: 40 }, (_, i) => entity(`Q${i + 1}`, { P1: [`Q${i}`] }));
  const whole = dumpOf(many);
  const idsOf = (some) => some.map(({ id }) => id).join(' ');

  it.each([
    ['CRLF and a byte order mark', `\ufeff${whole.replaceAll('\n', '\r\n')}`],
    ['JSON lines', many.map((one) => `${JSON.stringify(one)}\n`).join('')],
    ['one line', JSON.stringify(many)],
    ['indents', JSON.stringify(many, null, 2)],
    ["the API's wrapper", JSON.stringify({ entities: Object.fromEntries(many.map((one) => [one.id, one])) })],
    ['two dumps in a row', dumpOf(many.slice(0, 9)) + dumpOf(many.slice(9))],
  ])('gives the same entities from %s, however it is cut', async (_form, text) => {
    expect((await kept(scratchFile('dump', text), { partitionSize: '1KB' })).entities).toEqual(many);
  });

  it.each([
    ['"Q30",', '"Q30"', /on line 31, the entity Q30 is broken JSON/],
    [
      /"Q30","claims":.*/,
      '"Q30","claims":7},',
      /on line 31, the entity Q30 cannot be read: its "claims" is no object/,
    ],
    ['"id":"Q30",', '', /on line 31, .* has no "id"/],
  ])(
    'names the line of a broken entity in any partition, and skips only that',
    async (good, bad, message) => {
      const path = scratchFile('dump.json', whole.replace(good, bad));
      await expect(convert(path, { partitionSize: '1KB' })).rejects.toThrow(message);
      const { summary, skipped, lines } = await convert(path, { skipBad: true });
      expect(skipped).toEqual([expect.objectContaining({ reason: expect.stringMatching(message) })]);
      expect([summary.counts.entities, lines.length]).toEqual([39, 78]);
    },
  );

  it.each([
    ['before its bracket', whole.slice(0, -2), 40],
    ['before its bracket, with a partition of blank lines', whole.slice(0, -2) + '\n'.repeat(3000), 40],
    ['after a comma', whole.slice(0, whole.lastIndexOf('\n{')), 39],
    ['inside an entity', whole.slice(0, -20), 39],
  ])('refuses a dump that is cut %s, and gives its whole lines with skipBad', async (_where, text, count) => {
    const path = scratchFile('dump.json', text);
    await expect(kept(path, { partitionSize: '1KB' })).rejects.toThrow(/cut short/);
    const { ids, summary } = await kept(path, { partitionSize: '1KB', skipBad: true });
    expect([ids, summary.counts.skipped]).toEqual([idsOf(many.slice(0, count)), 1]);
  });

  it('accepts just the objects that JSON.parse accepts, and finds their fields', () => {
    const outliner = new Outliner();
    const piece = fc.constantFrom(
      '',
      ' ',
      '"',
      '\\',
      ',',
      ':',
      '{',
      '}',
      '[',
      ']',
      '0',
      '-',
      '.',
      'e',
      '\\u12',
      '\t',
      '\0',
    );
    const object = fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 3, stringUnit: 'binary' }), {
      minKeys: 1,
      maxKeys: 4,
    });
    fc.assert(
      fc.property(object, fc.nat(), fc.nat(1), piece, (value, place, removed, added) => {
        const json = JSON.stringify(value);
        const at = 1 + (place % (json.length - 1));
        const bytes = Buffer.from(json.slice(0, at) + added + json.slice(at + removed));
        const attempt = (read, Refusal) => {
          try {
            return read();
          } catch (error) {
            if (!(error instanceof Refusal)) throw error;
          }
        };
        const fields = attempt(() => {
          outliner.load(bytes);
          const outline = outliner.objectAt(0);
          if (/[^ \t]/.test(bytes.subarray(outline.bytes.length).toString())) throw new Fault('');
          return Object.fromEntries(outline.names().map((name) => [name, outline.field(name)]));
        }, Fault);
        expect(JSON.stringify(fields)).toBe(
          JSON.stringify(attempt(() => JSON.parse(bytes.toString()), SyntaxError)),
        );
      }),
      { numRuns: 3000 },
    );
  });
});

describe('filters', () => {
  const all = [
    entity(
      'Q1',
      { P31: ['Q5'], P27: ['Q30'] },
      { labels: terms({ en: 'a', de: 'b' }), sitelinks: sitelinks({ enwiki: 'A', dewiki: 'B' }) },
    ),
    entity('Q2', { P31: ['Q55', claim(link('Q5'), 'deprecated')], P570: [claim({ snaktype: 'somevalue' })] }),
    entity(
      'Q3',
      { P31: ['Q6'], P297: [claim(snak('string', 'B E'))] },
      { sitelinks: sitelinks({ dewiki: 'C' }) },
    ),
    // Q5 stands here only in a qualifier, and under another property.
    entity('Q4', { P1: [{ ...claim(link('Q5')), qualifiers: { P31: [link('Q5')] } }] }),
    entity('P9', { P31: ['Q6'] }),
  ];

  it.each([
    [{ where: 'P31=Q5' }, 'Q1 Q2'],
    [{ where: 'p31 = q55, Q6' }, 'Q2 Q3'],
    [{ where: 'P31=Q5 and not P570' }, 'Q1'],
    [{ where: 'P1 or P31=Q5 AND P27' }, 'Q1 Q4'],
    [{ where: '(P1 | P31:Q5) & ~P27' }, 'Q2 Q4'],
    [{ where: 'P31!=Q5', type: 'all' }, 'Q3 Q4 P9'],
    [{ where: ['P31', 'P297="B E"'] }, 'Q3'],
    [{ sitelink: 'dewiki and not enwiki' }, 'Q3'],
    [{ sitelink: 'enwiki,dewiki', where: 'P27' }, 'Q1'],
    [{ type: 'property' }, 'P9'],
  ])('keeps for %j the entities %s', async (options, ids) => {
    expect((await kept(fileOf(all), options)).ids).toBe(ids);
  });

  it.each([
    [{ where: 'P31=Q5 and' }, '--where: expected a condition, and found the end.'],
    [{ where: 'human' }, '"human" is no condition'],
    [{ where: 'P1&P2|P3' }, 'need parentheses'],
    [{ sitelink: 'en' }, '"en" is no site'],
  ])('refuses %j', (options, message) => expect(kept(fileOf(all), options)).rejects.toThrow(message));

  it('finds a property under an escaped key, and none under a longer one', async () => {
    const path = scratchFile('dump.json', dumpOf(all).replace('"P31":', '"P\\u00331":'));
    expect((await kept(path, { where: 'P31=Q5 and not P3' })).ids).toBe('Q1 Q2');
  });

  it('refuses to look for entities in other RDF', async () => {
    await expect(convert(scratchFile('a.nt', '<a:s> <a:p> <a:o> .\n'), { where: 'P31' })).rejects.toThrow(
      /--where is for the entities .* is N-Triples/,
    );
  });

  it('keeps statements by predicate, language and kind of object, in triples and in JSON', async () => {
    const options = { predicates: ['P27', 'rdfs:label', 'about'], languages: ['DE'] };
    expect(await triplesOf([all[0]], options)).toEqual([
      'wd:Q1 rdfs:label "b"@de',
      'wd:Q1 wdt:P27 wd:Q30',
      '<https://de.wikipedia.org/wiki/B> schema:about wd:Q1',
    ]);
    expect((await kept(fileOf([all[0]]), options)).entities).toEqual([
      entity('Q1', { P27: ['Q30'] }, { labels: terms({ de: 'b' }), sitelinks: sitelinks({ dewiki: 'B' }) }),
    ]);
    expect(Object.keys((await kept(fileOf([all[2]]), { literals: false })).entities[0].claims)).toEqual([
      'P31',
    ]);
  });

  it('filters the statements of any RDF, and warns of a predicate that none has', async () => {
    const path = scratchFile('a.ttl', '@prefix : <http://e/> . :s :p "a"@en, "b"@en-gb, "c", :o ; :q :o .');
    const objects = async (options) =>
      (await convert(path, options)).lines.map((line) => line.split(' ')[2]).join(' ');
    expect(await objects({ predicates: ['http://e/p'], languages: ['en'] })).toBe('"a"@en "c" <http://e/o>');
    expect(await objects({ literals: false })).toBe('<http://e/o> <http://e/o>');
    expect((await convert(path, { predicates: ['q', 'r'] })).summary.warnings).toEqual([
      expect.stringContaining('"r"'),
    ]);
  });
});

describeWithData('real dumps', () => {
  it.each(['opentapioca-sample.json.bz2', 'wdtk-sample-20150815.json.gz'])(
    'keeps the countries of %s as they are, cut at its blocks',
    async (name) => {
      const path = `wikidata/json/${name}`;
      const isCountry = ({ claims }) =>
        claims.P31?.some(({ mainsnak }) => mainsnak.datavalue?.value['numeric-id'] === 6256);
      const countries = readFileSync(unpacked(path), 'utf8')
        .match(/^\{.*\}/gm)
        .map((line) => JSON.parse(line))
        .filter(isCountry);
      expect(countries.length).toBeGreaterThan(1);
      const { entities } = await kept(dataFile(path), { where: 'P31=Q6256', partitionSize: '300KB' });
      expect(JSON.stringify(entities)).toBe(JSON.stringify(countries));
    },
  );
});
