import { createServer } from 'node:http';
import jsonld from 'jsonld';
import { expect, it, onTestFinished } from 'vitest';
import { graphOf } from '../../shared/formats/rdf/graphs.ts';
import { scratchFile } from '../../support/files.ts';
import { BASE, convert } from './conversions.ts';

const context = {
  '@vocab': 'http://e/',
  steps: { '@container': '@list' },
  name: { '@container': '@language' },
  data: { '@type': '@json' },
};
const fileOf = (document, name = 'a.json') => scratchFile(name, JSON.stringify(document, null, 1));

it("gives the graph that the jsonld package's own conversion gives", async () => {
  const document = {
    '@context': context,
    '@id': 'g',
    size: [1, 2.5, 1e21, true, { '@value': 3, '@type': 'http://www.w3.org/2001/XMLSchema#double' }],
    '@graph': [
      {
        '@id': '_:a',
        '@type': ['T', 'U'],
        name: { en: 'x', 'de-AT': 'y' },
        steps: ['a', ['b'], []],
        data: { b: [1], a: null },
      },
      {
        '@id': '../b',
        knows: { '@id': '_:a' },
        '@reverse': { child: { age: 7 } },
        '@included': [{ '@id': 'c', age: 8 }],
      },
    ],
  };
  const expected = await jsonld.toRDF(document, { base: BASE, format: 'application/n-quads' });
  const { lines } = await convert(fileOf(document));
  expect(lines.length).toBeGreaterThan(20);
  expect(graphOf(lines)).toEqual(graphOf(expected.trim().split('\n')));
});

it('fetches no context, and takes a copy of one', async () => {
  let requests = 0;
  const server = createServer((_request, response) => response.end(String(requests++)));
  await new Promise((done) => server.listen(0, '127.0.0.1', done));
  onTestFinished(() => server.close());
  const url = `http://127.0.0.1:${server.address().port}/terms.jsonld`;
  const path = fileOf({ '@context': url, '@id': 'a:s', age: 'x' });
  await expect(convert(path)).rejects.toThrow(`the context "${url}" is not in the file`);
  expect((await convert(path, { context: fileOf({ '@context': context }, 'terms.jsonld') })).lines).toEqual([
    '<a:s> <http://e/age> "x" .',
  ]);
  expect(requests).toBe(0);
});

it("knows schema.org's names, and warns of keys that mean nothing", async () => {
  expect((await convert(fileOf({ '@context': 'https://schema.org', id: 'a:s', name: 'x' }))).lines).toEqual([
    '<a:s> <http://schema.org/name> "x" .',
  ]);
  const { summary } = await convert(fileOf({ '@id': 'a:s', 'a:p': 1, name: 'x' }));
  expect(summary.warnings).toEqual([expect.stringContaining('keys that its context does not define')]);
});

it('reads a document from each line, with blank nodes of its own, wherever the file is cut', async () => {
  const line = `${JSON.stringify({ '@context': context, '@id': '_:a', age: 1 })}\n`;
  const path = scratchFile('a.json', `${line.repeat(15)}{"@id": 7}\n${line.repeat(15)}`);
  await expect(convert(path)).rejects.toThrow(/a\.json, byte [\d,]+: Invalid JSON-LD syntax/);
  const { lines } = await convert(path, { skipBad: true });
  expect(new Set(lines).size).toBe(30);
  expect((await convert(path, { skipBad: true, partitionSize: '1KB' })).lines).toEqual(lines);
});

it.each([
  ['{"@id": "a:s", "a:p": [', 'broken or cut short'],
  [`{"@id": "a:s", "a:p": ${'['.repeat(5000)}${']'.repeat(5000)}}`, 'nests deeper than the limit of 200'],
])('refuses a bad document', (text, message) =>
  expect(convert(scratchFile('a.jsonld', text))).rejects.toThrow(message),
);
