import fc from 'fast-check';
import { expect, it } from 'vitest';
import { escapeText } from '../../../../shared/formats/mediawiki/escapes.ts';
import { compareParts, diffEntities } from '../../../../shared/formats/wikibase/diff.ts';
import { EntityScanner } from '../../../../shared/formats/wikibase/scan.ts';
import { histories, itemSnak, snak, statement } from './entities.ts';

const item = (parts) => ({ type: 'item', ...parts });
const holding = (mainsnak, rest) => item({ claims: { P1: [statement('Q1$a', mainsnak, rest)] } });
const aliases = (...values) => item({ aliases: { en: values.map((value) => ({ language: 'en', value })) } });
const lines = (old, now) =>
  diffEntities(old, now).map(({ part, action, key, oldValue, newValue }) => [
    part,
    action,
    key,
    oldValue,
    newValue,
  ]);

const ENTITY = 'http://www.wikidata.org/entity/';

it.each([
  ['+1946-06-14T00:00:00Z/11', 'time', { time: '+00000001946-06-14T00:00:00Z', precision: 11 }],
  [
    '+1492-03-09T00:00:00Z/11/J',
    'time',
    { time: '+1492-03-09T00:00:00Z', precision: 11, calendarmodel: `${ENTITY}Q1985786` },
  ],
  [
    '+1.9[+1.8,+2.0]U11573',
    'quantity',
    { amount: '+1.9', lowerBound: '+1.8', upperBound: '+2.0', unit: `${ENTITY}Q11573` },
  ],
  ['@43.26/10.92', 'globecoordinate', { latitude: 43.26, longitude: 10.92, globe: `${ENTITY}Q2` }],
  ['en:some text', 'monolingualtext', { language: 'en', text: 'some text' }],
  ['Q5', 'wikibase-entityid', { 'entity-type': 'item', 'numeric-id': 5 }],
  ['{"a":1,"rgb":[1,2,3]}', 'colour', { rgb: [1, 2, 3], a: 1 }],
  ['{"time":7}', 'time', { time: 7 }],
])('writes the value %s', (written, type, value) => {
  expect(lines(item(), holding(snak('P1', type, value)))).toEqual([
    ['statement', 'add', 'P1', null, written],
  ]);
});

it('gives a part of an unknown shape its JSON as the value', () => {
  const odd = item({
    labels: { en: { words: ['a'] } },
    claims: { P1: [{ claim: 7 }] },
    sitelinks: { enwiki: 3 },
  });
  expect(lines(item(), odd)).toEqual([
    ['label', 'add', 'en', null, '{"words":["a"]}'],
    ['sitelink', 'add', 'enwiki', null, '3'],
    ['statement', 'add', 'P1', null, '{"claim":7}'],
  ]);
});

it('takes exactly one alias out and one in for a change', () => {
  expect(lines(aliases('a', 'b'), aliases('c', 'a'))).toEqual([['alias', 'change', 'en', 'b', 'c']]);
  expect(lines(aliases('b'), aliases('c', 'd')).map(([, action]) => action)).toEqual([
    'remove',
    'add',
    'add',
  ]);
});

it('lists the qualifiers and references of a statement that goes, and a rank only of one that stays', () => {
  const details = {
    rank: 'preferred',
    qualifiers: { P2: [itemSnak('P2', 2)] },
    references: [{ snaks: { P813: [snak('P813', 'string', 'x')], P248: [itemSnak('P248', 3)] } }],
  };
  expect(lines(holding(itemSnak('P1', 1), details), item())).toEqual([
    ['statement', 'remove', 'P1', 'Q1', null],
    ['qualifier', 'remove', 'P1', 'Q2', null],
    ['reference', 'remove', 'P1', 'P248=Q3; P813=x', null],
  ]);
  expect(lines(holding(itemSnak('P1', 1)), holding(itemSnak('P1', 1), { rank: 'deprecated' }))).toEqual([
    ['rank', 'change', 'P1', 'normal', 'deprecated'],
  ]);
});

it('sees no change in the move from the layout of 2014', () => {
  const old = {
    label: { en: 'Tom' },
    description: [],
    links: { enwiki: { name: 'Tom', badges: [] } },
    claims: [
      {
        m: ['value', 1, 'wikibase-entityid', { 'entity-type': 'item', 'numeric-id': 5 }],
        q: [],
        g: 'q1$A',
        rank: 1,
        refs: [],
      },
    ],
  };
  const now = {
    ...holding({ ...itemSnak('P1', 5), hash: 'f00' }),
    labels: { en: { language: 'en', value: 'Tom' } },
    sitelinks: { enwiki: { site: 'enwiki', title: 'Tom', badges: [] } },
  };
  expect(lines(old, now)).toEqual([]);
});

it('finds by its walk over the bytes what the plain comparison finds, between any two revisions', () => {
  const scanner = new EntityScanner();
  const parts = new Set();
  fc.assert(
    fc.property(histories, fc.boolean(), fc.array(fc.nat(), { maxLength: 8 }), (texts, isQuoted, jumps) => {
      const escaped = (json) => Buffer.from(escapeText(json).replaceAll('"', isQuoted ? '&quot;' : '"'));
      let [old, ...later] = [...texts, ...jumps.map((jump) => texts[jump % texts.length])];
      scanner.read(escaped(old));
      for (const now of later) {
        const { before, after } = scanner.readAfter(escaped(old), escaped(now));
        const expected = diffEntities(old, now);
        expect(JSON.stringify(compareParts(before, after))).toBe(JSON.stringify(expected));
        for (const { part } of expected) parts.add(part);
        old = now;
      }
    }),
    { numRuns: 200 },
  );
  expect(parts.size).toBe(10);
});
