import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../shared/base/random.ts';
import { diffEntities } from '../../../shared/formats/wikibase/diff.ts';
import { dumpXml } from '../../shared/formats/mediawiki/dumps.ts';
import { histories } from '../../shared/formats/wikibase/entities.ts';
import { dataFile, describeWithData, scratchFile } from '../../support/files.ts';
import { readTable } from '../../support/runs.ts';
import { chain, entity, labelled, run, runPages } from './support.ts';

const changesIn = async ({ out }) =>
  (await readTable(out, 'changes')).map(({ revision_id, item_id, ...change }) => [
    Number(revision_id),
    ...Object.values(change),
  ]);

it('has the changes of the plain comparison, at any partition size and in any order of revisions and files', async () => {
  const size = fc.constantFrom('1KB', '3KB', '10KB', '1MB');
  await fc.assert(
    fc.asyncProperty(
      histories,
      size,
      fc.nat(),
      fc.boolean(),
      async (texts, partitionSize, seed, isShuffled) => {
        const revisions = chain(...texts.map((text) => ({ text })));
        const expected = revisions.flatMap(({ id, text }, i) =>
          diffEntities(texts[i - 1] ?? null, text).map((change) => [id, ...Object.values(change), 'text']),
        );
        if (isShuffled) new Random(seed).shuffle(revisions);
        const cut = 1 + (seed % (revisions.length - 1));
        const files = [revisions.slice(cut), revisions.slice(0, cut)].map((Q1) =>
          scratchFile('dump.xml', dumpXml({ Q1 })),
        );
        expect(await changesIn(await run(files, { partitionSize }))).toEqual(expected);
      },
    ),
    { numRuns: 6, endOnFailure: true },
  );
});

it('takes the changes from the comment where a text or the parent is missing', async () => {
  const Q1 = [
    { id: 5, parent: 4, comment: '/* wbsetlabel-set:1|de */ Käse', text: labelled('Käse', 'de') },
    { id: 6, parent: 5, comment: '/* wbremoveclaims-remove:1| */ [[Property:P27]]: [[Q34]]' },
  ];
  expect(await changesIn(await runPages({ Q1 }))).toEqual([
    [5, 'label', 'change', 'de', null, null, null, 'Käse', 'comment'],
    [6, 'statement', 'remove', 'P27', null, null, 'Q34', null, 'comment'],
  ]);
});

it('spells a creation out with --changes all, and writes no table with --changes none', async () => {
  const pages = { Q1: chain({ text: labelled('Tom') }) };
  expect((await changesIn(await runPages(pages, { changes: 'all' }))).map(([, part]) => part)).toEqual([
    'entity',
    'label',
  ]);
  expect(existsSync(join((await runPages(pages, { changes: 'none' })).out, 'changes'))).toBe(false);
});

it('tells what became of each edit by the end of the input', async () => {
  const terms = (label, description) =>
    entity({
      labels: { en: { language: 'en', value: label } },
      descriptions: { en: { language: 'en', value: description } },
    });
  const edits = [
    ['a', 'x'],
    ['b', 'x'],
    ['a', 'x'],
    ['c', 'x'],
    ['d', 'y'],
    ['e', 'y'],
    ['e', 'y'],
  ];
  const { revisions } = await runPages({
    Q1: chain(...edits.map((pair, i) => ({ user: `User ${i}`, text: terms(...pair) }))),
  });
  expect(
    [...revisions.values()]
      .slice(1)
      .map(({ status, revert_kind, reverted_by }) => [status, revert_kind, reverted_by]),
  ).toEqual([
    ['overwritten', 'manual', 103],
    ['overwritten', null, null],
    ['overwritten', null, null],
    ['partly', null, null],
    ['standing', null, null],
    [null, null, null],
  ]);
});

describe.each([
  ['no valid JSON', () => labelled('Tom').slice(0, -1), 'broken JSON'],
  ['too large', () => labelled('x'.repeat(12e6)), 'larger than the limit'],
  [
    'of too many statements',
    () => entity({ claims: { P1: Array(100_001).fill({}) } }),
    'more parts than the limit',
  ],
  [
    'of too many qualifiers, in the layout of 2014',
    () => JSON.stringify({ label: [], claims: [{ m: [], q: Array(100_001).fill([]) }] }),
    'more parts than the limit',
  ],
  [
    'nested too deep',
    () => labelled('Tom').replace('"Tom"', `${'['.repeat(65)}${']'.repeat(65)}`),
    'nests deeper than the limit',
  ],
])('an entity that is %s', (_what, text, cause) => {
  it('is refused with its revision, or skipped on request, at any partition size', async () => {
    const bad = text();
    const dump = scratchFile(
      'dump.xml',
      dumpXml({ Q1: chain({ text: labelled('a') }, { text: bad }, { text: labelled('b') }) }),
    );
    const small = `${Math.ceil(bad.length / 7000)}KB`;
    for (const partitionSize of [small, '64MB']) {
      await expect(run(dump, { partitionSize })).rejects.toMatchObject({
        name: 'InputError',
        message: expect.stringMatching(new RegExp(`dump.xml.*revision 102.*${cause}`, 'i')),
      });
    }
    expect((await run(dump, { partitionSize: small, skipBad: true })).summary.counts).toMatchObject({
      revisions: 2,
      skipped: 1,
    });
  });
});

describeWithData('a much-edited item', () => {
  it('has the rows of changes.csv.gz', async () => {
    const { out } = await run(dataFile('wikidata/popular/Q586025.xml.7z'), { format: 'csv', rawCsv: true });
    const ids = new Set((await readTable(out, 'revisions')).map((row) => row.revision_id));
    const lines = (rows) => rows.map((row) => JSON.stringify(row)).sort();
    const expected = parse(gunzipSync(readFileSync(dataFile('wikidata/popular/changes.csv.gz'))), {
      columns: true,
    });
    const [creation, ...found] = (await readTable(out, 'changes')).map(({ item_id, source, ...row }) => row);
    expect(creation).toMatchObject({ part: 'entity', action: 'add' });
    expect(found.length).toBeGreaterThan(1000);
    expect(lines(found)).toEqual(lines(expected.filter((row) => ids.has(row.revision_id))));
  });
});
