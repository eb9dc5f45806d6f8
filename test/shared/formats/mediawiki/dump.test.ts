import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InputError } from '../../../../shared/base/errors.ts';
import { parseElement, revisionFrom } from '../../../../shared/formats/mediawiki/any-layout.ts';
import { readSiteInfo } from '../../../../shared/formats/mediawiki/site-info.ts';
import { usualRevision } from '../../../../shared/formats/mediawiki/usual-layout.ts';
import { dataFile, describeWithData, fileInfo, scratchFile, unpacked } from '../../../support/files.ts';
import { dumpXml, readWithReader, readWithSax, revisionXml } from './dumps.ts';

const xml = dumpXml({
  Q1: [
    {
      id: 2204511873,
      time: 1e9,
      user: 'Zoë & co',
      comment: '/* a */ <b> 日本',
      text: '{"a":"x < y"}',
      sha1: 'abc',
    },
    { id: 2204511874, parent: 2204511873, time: 1e9 + 5, user: '192.0.2.1', text: 'two\nlines' },
  ],
  'Property:P2': [{ id: 7 }],
});
const read = (text, skip) => readWithReader(scratchFile('dump.xml', text), skip);

it.each([
  ['as MediaWiki writes it', xml],
  ['with CRLF', xml.replaceAll('\n', '\r\n')],
  ['on one line', xml.replace(/>\s+</g, '><')],
  [
    'with a declaration and comments',
    `<?xml version="1.0"?>\n${xml.replace(/<(id|page|revision)>/g, '<!-- <revision> --><$1>')}`,
  ],
  ['with CDATA', xml.replace('{"a":"x &lt; y"}', '<![CDATA[{"a":"x < y"}]]>')],
  ['with numeric entities', xml.replace('ë', '&#235;').replace('{"a"', '&#x7b;&quot;a&#34;')],
  ['with decomposed accents', xml.normalize('NFD')],
  ['with decomposed accents and single quotes', xml.normalize('NFD').replaceAll('"preserve"', "'preserve'")],
  ['with single quotes', xml.replaceAll('"preserve"', "'preserve'")],
  ['with namespace prefixes', xml.replace(/<(\/?)(\w)/g, '<$1ns0:$2')],
  ['with indented values', xml.replace(/<(id|title|username|comment|timestamp)>(.*?)</g, '<$1>\n   $2\n  <')],
])('reads a dump %s', async (_form, text) => {
  expect(await read(text)).toEqual(readWithSax(xml));
});

it('reads dumps joined end to end', async () => {
  expect(await read(xml + xml)).toEqual([...readWithSax(xml), ...readWithSax(xml)]);
});

it.each([
  ['<text deleted="deleted" />', null],
  ['<text id="5" bytes="90" />', null],
  ['<text bytes="90" sha1="a" location="tt:5" id="5" />', null],
  ['<text bytes="0" id="5" />', ''],
  ['<text xml:space="preserve" />', ''],
])('tells a missing text from a blanked page in %s', (element, expected) => {
  const bytes = Buffer.from(revisionXml({ id: 5 }).trim().replace('<text id="5" />', element));
  const revision = revisionFrom(parseElement(bytes));
  expect(revision.escapedText?.toString() ?? null).toBe(expected);
  expect(usualRevision(bytes, 0)?.record ?? revision).toEqual(revision);
});

const variant = (from, to) => Buffer.from(revisionXml({ id: 5, comment: 'why' }).trim().replace(from, to));
const [STUB, ADDRESS] = ['<text id="5" />', 'es:DB://cluster27/81?flags=utf-8,gzip'];

it.each([
  ['an unknown origin', '<model>', '<origin>-1</origin><model>', { id: 5, hidden: false }],
  [
    'a stub with an address',
    STUB,
    `<text bytes="90" sha1="a" location="${ADDRESS}" />`,
    { escapedText: null },
  ],
  [
    'a stub with an address and a row',
    STUB,
    `<text bytes="90" location="${ADDRESS}" id="5" />`,
    { statedBytes: 90 },
  ],
  ['an address in place of its text', STUB, `<text bytes="90">${ADDRESS}</text>`, { escapedText: null }],
  [
    'a text that reads like an address',
    STUB,
    `<text bytes="37">${ADDRESS}</text>`,
    { escapedText: Buffer.from(ADDRESS) },
  ],
  ['a deleted comment', '<comment>why</comment>', '<comment deleted="deleted" />', { hidden: true }],
  [
    'a deleted editor',
    /<contributor>.*<\/contributor>/,
    '<contributor deleted="deleted" />',
    { hidden: true },
  ],
  [
    'an IP address for a name',
    /Ann<.*<\/id>/,
    '192.0.2.7</username><id>0</id>',
    { ip: '192.0.2.7', userName: null, userId: Number.NaN },
  ],
])('reads a revision with %s on the fast path, as sax does', (_, from, to, expected) => {
  const bytes = variant(from, to);
  expect(usualRevision(bytes, 0)?.record).toMatchObject(expected);
  expect(usualRevision(bytes, 0).record).toEqual(revisionFrom(parseElement(bytes)));
});

it('marks a revision whose text is deleted as hidden', () => {
  expect(revisionFrom(parseElement(variant(STUB, '<text deleted="deleted" />'))).hidden).toBe(true);
});

it.each([
  [xml.slice(0, xml.indexOf('two')), /byte 4\d\d: revision 2204511874 is cut short/],
  [xml.replace('</mediawiki>', ''), /the dump is cut short/],
  [xml.replace('</comment>', '</coment>'), /revision 2204511873 is not well-formed XML/],
  [xml.replace('Zoë &amp;', 'Zoë &'), /an "&" that starts no XML entity/],
  [xml.replace('2001-09-09', '2001-19-09'), /"2001-19-09T01:46:40Z" in <timestamp>/],
  [xml.replace('</revision>', ''), /is not closed before the next <revision>/],
  [xml.replace('<sha1 />', '<a>'.repeat(100)), /nests deeper than the limit/],
  [Buffer.from(xml, 'latin1'), /revision 2204511873 is not UTF-8/],
])('names the place and cause of damage %#', async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});

it('goes on after a skipped record, and gives the revisions of a broken page to no other page', async () => {
  const skipped = [];
  const broken = xml.replace('</comment>', '').replace('P2</title>', 'P2</titel>');
  const rows = await read(broken, (error) => skipped.push(error));
  expect(rows.map(({ title, id }) => [title, id])).toEqual([
    ['Q1', 2204511874],
    ['', 7],
  ]);
  expect(skipped).toHaveLength(2);
});

it.each([
  [
    'a hole in a comment',
    (text) => text.replace(/two.*?four/s, '\0'.repeat(50)),
    [
      ['Q1', 1],
      ['', 5],
    ],
  ],
  [
    'a broken end of a page',
    (text) => text.replace(/<\/page>\s*<page>/, '</pag <pa'),
    [
      ['Q1', 1],
      ['Q1', 2],
      ['', 3],
      ['', 4],
      ['', 5],
    ],
  ],
  [
    'a missing end of a page',
    (text) => text.replace('</page>', ''),
    [
      ['Q1', 1],
      ['Q1', 2],
      ['Q2', 3],
      ['Q2', 4],
      ['Q2', 5],
    ],
  ],
])('reports %s, and gives no revision to the wrong page', async (_what, damage, expected) => {
  const skipped = [];
  const pages = {
    Q1: [{ id: 1 }, { id: 2, comment: 'two' }],
    Q2: [{ id: 3 }, { id: 4, comment: 'four' }, { id: 5 }],
  };
  const rows = await read(damage(dumpXml(pages)), (error) => skipped.push(error));
  expect(rows.map(({ title, id }) => [title, id])).toEqual(expected);
  expect(skipped).toHaveLength(1);
});

it("gives sax's rows or a clean error for mutated dumps", async () => {
  const insertion = fc.constantFrom(
    '',
    '<',
    '>',
    '&',
    '"',
    '/',
    ' ',
    'x',
    '9',
    '<!--',
    '<![CDATA[',
    '</page>',
    '<revision>',
  );
  let accepted = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 28, max: xml.length }),
      fc.nat(12),
      insertion,
      async (at, length, inserted) => {
        const mutated = xml.slice(0, at) + inserted + xml.slice(at + length);
        const rows = await read(mutated).catch(
          (error) => expect(error).toBeInstanceOf(InputError) && undefined,
        );
        if (!rows) return;
        expect(rows).toEqual(readWithSax(mutated));
        accepted++;
      },
    ),
    { numRuns: 600 },
  );
  expect(accepted).toBeGreaterThan(20);
});

it.each([
  ['', 'it is empty'],
  ['<!DOCTYPE html><html><body>404', 'it is an HTML page'],
  ['[\n{"type":"item"}', 'it is JSON'],
  ['<?xml version="1.0"?><rss/>', 'its root element is <rss>'],
])('refuses %j as no dump', async (text, cause) => {
  await expect(readSiteInfo(fileInfo(scratchFile('x.xml', text)))).rejects.toThrow(cause);
});

describeWithData('real dumps', () => {
  it.each([
    'wikidata/dumps/wdtk-daily-20140220.xml',
    'wikidata/dumps/wdtk-mock.xml',
    'wikidata/dumps/wdvd-dump-test.xml',
    'wikidata/dumps/dbpedia-minidump.xml.bz2',
    'wikidata/labelled/reverted-edits.xml.bz2',
    'links/history/NGC_4457.xml',
    'links/dumps/stub-history-sample.xml.gz',
  ])('reads %s as sax does', async (path) => {
    const file = unpacked(path);
    expect(await readWithReader(file)).toEqual(readWithSax(readFileSync(file, 'utf8')));
  });

  it('reads the site and its namespaces', async () => {
    const site = await readSiteInfo(fileInfo(dataFile('wikidata/dumps/wdvd-dump-test.xml')));
    expect(site).toMatchObject({ name: 'Wikidata', database: 'wikidatawiki', caseSensitive: false });
  });
});
