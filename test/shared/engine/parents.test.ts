import { execFileSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { Random } from '../../../shared/base/random.ts';
import { defineJob } from '../../../shared/engine/api/job.ts';
import { byPage } from '../../../shared/engine/api/pages.ts';
import { mediawiki } from '../../../shared/engine/api/sources/mediawiki.ts';
import { reportStage, stage } from '../../../shared/engine/api/stage.ts';
import { layout } from '../../../shared/formats/rows.ts';
import { scratchFile } from '../../support/files.ts';
import { runJob } from '../../support/runs.ts';
import { revisionXml } from '../formats/mediawiki/dumps.ts';

const pairLayout = layout.row({ id: layout.number, text: layout.string, parentText: layout.stringOrNull });

/** Each revision as `[title, id, text, its parent's text]`, by id, and how many were paired in the second pass. */
async function pairsIn(files, options, withParent = true) {
  const dump = mediawiki({ withParent });
  const pages = byPage('pages', pairLayout, {
    page: layout.string,
    unknown: '',
    key: (title) => title,
    order: (a, b) => a.id - b.id,
    distinct: (a, b) => (a.parentText === null ? b : a),
  });
  const found = { pairs: [], late: 0 };
  const send = (revisions, out, onSent = () => {}) =>
    revisions.each({
      onPage: ({ title }) => out.begin(title),
      onRevision({ id, escapedText }, parent) {
        out.add({ id, text: String(escapedText), parentText: parent && String(parent.escapedText) });
        onSent();
      },
    });
  const stages = [
    stage('read', { from: dump, to: pages }, (input, out) => send(input, out)),
    stage('late', { from: dump.late, to: pages }, (input, out) => send(input, out, () => found.late++)),
    stage('join', { from: pages }, async (input) => {
      for (const { page, rows } of await input.pages()) {
        for (const { id, text, parentText } of rows) found.pairs.push([page, id, text, parentText]);
      }
    }),
    reportStage(async () => ({ counts: {}, metrics: {}, page: () => '' })),
  ];
  await runJob(
    defineJob({ name: 'pairs', url: import.meta.url, options: z.object({}), stages }),
    files,
    options,
  );
  found.pairs.sort((a, b) => a[1] - b[1] || (a[0] < b[0] ? -1 : 1));
  return found;
}

/** A page element for each run of revisions with one title. */
function xmlOf(revisions, wiki = 'one') {
  const pages = revisions.map((revision, i) => {
    const { title } = revision;
    const opening = `<page>\n<title>${title}</title>\n<ns>0</ns>\n<id>${title.slice(1)}</id>\n`;
    const [starts, ends] = [revisions[i - 1]?.title !== title, revisions[i + 1]?.title !== title];
    return `${starts ? opening : ''}${revisionXml(revision)}${ends ? '</page>\n' : ''}`;
  });
  return `<mediawiki version="0.10">\n<siteinfo><base>https://${wiki}.example/wiki/Main</base></siteinfo>\n${pages.join('')}</mediawiki>\n`;
}

/** In order of time. A few revisions are missing, and a few start from an older one than the latest. */
function historyOf(random, count, textLength) {
  const idsOf = { Q1: [], Q2: [], Q3: [] };
  const revisions = Array.from({ length: count }, (_, i) => {
    const title = `Q${1 + Math.floor(3 * random.next())}`;
    const parent = idsOf[title].at(random.next() < 0.1 ? -2 : -1);
    idsOf[title].push(i + 1);
    const text = Array.from({ length: textLength / 10 }, () => random.next().toString(36).slice(2)).join(' ');
    return { title, id: i + 1, parent: parent ?? idsOf[title].at(-2), text };
  });
  return revisions.filter(() => random.next() > 0.05);
}

const expectedOf = (revisions) =>
  revisions.map(({ title, id, text, parent }) => [
    title,
    id,
    text,
    revisions.find((other) => other.id === parent)?.text ?? null,
  ]);
const byTitle = (revisions) => revisions.toSorted((a, b) => a.title.localeCompare(b.title));

const ORDERS = {
  'by page': byTitle,
  'newest first': (revisions) => byTitle(revisions.toReversed()),
  'by time': (revisions) => revisions,
};

it("hands each revision its parent's text, in any order, over any files and wherever they are cut", async () => {
  const arrangement = fc.record({
    seed: fc.nat(),
    order: fc.constantFrom(...Object.keys(ORDERS)),
    partitionSize: fc.integer({ min: 1024, max: 6000 }),
    cut: fc.nat(30),
    overlap: fc.nat(3),
    packed: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(arrangement, async ({ seed, order, partitionSize, cut, overlap, packed }) => {
      const revisions = historyOf(new Random(seed), 30, 200);
      // A revision that names no parent follows the one listed before it, so each page starts with a missing one.
      for (const revision of revisions) revision.parent ??= 999;
      const listed = ORDERS[order](revisions);
      const [first, second] = [listed.slice(0, cut + overlap), listed.slice(cut)].map((part) => xmlOf(part));
      const files = [scratchFile('b.xml', second), scratchFile('a.xml', packed ? gzipSync(first) : first)];
      expect((await pairsIn(files, { partitionSize })).pairs).toEqual(expectedOf(revisions));
    }),
    { numRuns: 15 },
  );
});

it('reads only the revisions at the edges of partitions again, from their bzip2 blocks', async () => {
  const revisions = historyOf(new Random(1), 120, 20_000).map((own, i, all) => ({
    ...own,
    title: 'Q1',
    parent: all[i - 1]?.id,
  }));
  const file = scratchFile(
    'dump.xml.bz2',
    execFileSync('bzip2', ['-1'], { input: xmlOf(revisions), maxBuffer: 1 << 26 }),
  );
  const { pairs, late } = await pairsIn([file], { partitionSize: '300KB' });
  expect(pairs).toEqual(expectedOf(revisions));
  expect(late).toBeGreaterThan(3);
  expect(late).toBeLessThan(8);
});

it.each([
  ['where an old export names no parents', true, undefined],
  ['by the rule "listed", past a deleted parent', 'listed', 999],
])('takes the revision listed before %s', async (_when, rule, parent) => {
  const listed = byTitle(historyOf(new Random(2), 30, 600)).map((own) => ({ ...own, parent }));
  const { pairs } = await pairsIn([scratchFile('dump.xml', xmlOf(listed))], { partitionSize: '1KB' }, rule);
  const linked = listed.map((own, i) => ({
    ...own,
    parent: listed[i - 1]?.title === own.title && listed[i - 1].id,
  }));
  expect(pairs).toEqual(expectedOf(linked.sort((a, b) => a.id - b.id)));
});

it('takes no parent from another wiki or another page with the same revision id', async () => {
  const child = scratchFile('child.xml', xmlOf([{ title: 'Q1', id: 2, parent: 1, text: 'child' }]));
  const ofOtherWiki = scratchFile('wiki.xml', xmlOf([{ title: 'Q1', id: 1, text: 'a' }], 'two'));
  const ofOtherPage = scratchFile('page.xml', xmlOf([{ title: 'Q2', id: 1, text: 'b' }]));
  expect((await pairsIn([child, ofOtherWiki, ofOtherPage], {})).pairs.at(-1)).toEqual([
    'Q1',
    2,
    'child',
    null,
  ]);
});
