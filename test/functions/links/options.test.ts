import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { links } from '../../../functions/links/job.ts';
import { parseElement } from '../../../shared/formats/mediawiki/any-layout.ts';
import { scratchFile } from '../../support/files.ts';
import { readTable, runJob } from '../../support/runs.ts';
import { dumpFile } from './wiki.ts';

const ODD = `Q&A "it's"`;
const vectors = scratchFile('glove.txt', 'east 1 0\nnorth 0 1\n');
/** The pages have the ids 1 to 3, and their revisions those from 1, 1001 and 2001. */
const dump = dumpFile({
  A: [
    ['2001', 'east [[R]]'],
    ['2004-01-01T00:00Z', 'east [[R]] [[Spam]]'],
    ['2004-01-01T00:10Z', `east [[R]] [[${ODD}]]`],
    ['2005', `north [[${ODD}]]`],
  ],
  B: [
    ['2000', 'east east east north north north north [[A]]'],
    ['2004-06', 'north [[A]]'],
  ],
  R: [['2002', '#REDIRECT [[B]]']],
});
const run = (options) => runJob(links, dump, { format: 'csv', ...options });
const cells = async ({ out }, table, names) =>
  (await readTable(out, table))
    .map((row) =>
      names
        .split(' ')
        .map((name) => row[name])
        .join(),
    )
    .sort();

it('gives the ids of the pages, and of the revisions that began and ended each life', async () => {
  const done = await run({ vectors });
  expect(
    await cells(done, 'links', 'source target source_page_id target_page_id revision_id_from revision_id_to'),
  ).toEqual([
    'A,B,1,2,2001,4',
    `A,${ODD},1,,3,`,
    'A,R,1,3,1,2001',
    'A,Spam,1,,2,3',
    'B,A,2,1,1001,',
    'R,B,3,2,2001,',
  ]);
  const compared = await cells(
    done,
    'similarity',
    'source_page_id source_revision_id target_page_id target_revision_id',
  );
  expect(compared.filter((row) => row.startsWith('1,'))).toEqual([
    '1,1,2,1001',
    '1,2,2,1001',
    '1,3,2,1001',
    '1,3,2,1002',
  ]);
});

describe('--min-life', () => {
  it.each([
    ['10m', 0],
    [601, 1],
    ['1 hour', 1],
    ['400d', 2],
    ['9999w', 3],
  ])('of %s leaves out %i lives, and none that stands', async (minLife, shortLives) => {
    const done = await run({ linksOnly: true, minLife });
    expect(done.summary.counts).toMatchObject({ links: 6 - shortLives, standingLinks: 3, shortLives });
    expect((await cells(done, 'links', 'target')).includes('Spam')).toBe(shortLives === 0);
  });

  it('refuses what is no length of time', async () => {
    await expect(run({ minLife: '2 months' })).rejects.toThrow(/--min-life: expected a length of time/);
  });
});

describe('--links-only', () => {
  it('gives the same links, no vectors, and Neo4j a relationship for each life', async () => {
    const [quick, whole] = [await run({ linksOnly: true }), await run({ vectors })];
    expect(await readTable(quick.out, 'links')).toEqual(await readTable(whole.out, 'links'));
    expect(['vectors.txt', 'similarity'].filter((name) => existsSync(join(quick.out, name)))).toEqual([]);
    expect(await cells(quick, 'neo4j/links', 'source target similarity')).toEqual([
      'A,B,',
      'A,R,',
      'B,A,',
      'R,B,',
    ]);
  });

  it('takes no --vectors', async () => {
    await expect(run({ linksOnly: true, vectors })).rejects.toThrow(/--links-only: .* takes no --vectors/);
  });
});

it('gives Neo4j the targets outside the input only under --neo4j-outside', async () => {
  const inside = ['A,1,false', 'B,2,false', 'R,3,false'];
  expect(await cells(await run({ vectors }), 'neo4j/pages', 'title page_id outside')).toEqual(inside);
  const done = await run({ vectors, neo4jOutside: true });
  expect(await cells(done, 'neo4j/pages', 'title page_id outside')).toEqual(
    [...inside, `${ODD},,true`, 'Spam,,true'].sort(),
  );
  expect(await cells(done, 'neo4j/links', 'target ts_to similarity')).toContain('Spam,2004-01-01T00:10:00Z,');
});

describe('--at', () => {
  const below = (element, name) =>
    element.name === name ? [element] : element.children.flatMap((child) => below(child, name));

  function graphIn(out, name) {
    const root = parseElement(readFileSync(join(out, 'snapshots', name)));
    const valuesOf = (element) =>
      Object.fromEntries([
        ...below(element, 'data').map(({ attributes, text }) => [attributes.key, text]),
        ...below(element, 'attvalue').map(({ attributes }) => [attributes.for, attributes.value]),
      ]);
    return {
      nodes: Object.fromEntries(below(root, 'node').map((node) => [node.attributes.id, valuesOf(node).kind])),
      edges: Object.fromEntries(
        below(root, 'edge').map((edge) => [
          `${edge.attributes.source} > ${edge.attributes.target}`,
          valuesOf(edge).similarity ?? null,
        ]),
      ),
    };
  }

  it('writes the graph of each date in both formats, with the similarity of that moment whatever --every', async () => {
    const { out } = await run({ vectors, every: 'year', at: ['2001-06-01', '2004-01-01T01:10:00+01:00'] });
    expect(readdirSync(join(out, 'snapshots'))).toHaveLength(4);
    for (const ending of ['graphml', 'gexf']) {
      expect(graphIn(out, `2001-06-01.${ending}`)).toEqual({
        nodes: { A: 'page', B: 'page', R: 'outside' },
        edges: { 'A > R': null, 'B > A': '0.6' },
      });
      expect(graphIn(out, `2004-01-01T001000Z.${ending}`)).toEqual({
        nodes: { A: 'page', B: 'page', R: 'redirect', [ODD]: 'outside' },
        edges: { 'A > B': '0.6', [`A > ${ODD}`]: null, 'B > A': '0.6', 'R > B': null },
      });
    }
  });

  it('warns of a date with no links, and refuses one that is none', async () => {
    expect((await run({ linksOnly: true, at: '1999-01-01' })).summary.warnings).toEqual([
      expect.stringMatching(/No link stood on 1999-01-01/),
    ]);
    await expect(run({ at: '01/02/2009' })).rejects.toThrow(/--at: expected a date such as/);
  });
});
