import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { links } from '../../../functions/links/job.ts';
import { scratch, scratchFile } from '../../support/files.ts';
import { readTable, runJob, winnower } from '../../support/runs.ts';
import { dumpFile, dumpOf, resultsOf } from './wiki.ts';

const day = (time) => time.replace(/(-01-01)?T00:00:00Z$/, '');
const run = (inputs, options = {}) => runJob(links, inputs, { format: 'csv', ...options });
const vectorsOf = ({ out }) => readFileSync(join(out, 'vectors.txt'), 'utf8');

async function livesOf(inputs, options = {}) {
  const rows = await readTable((await run(inputs, options)).out, 'links');
  return rows.map((row) => `${row.source} > ${row.target} ${day(row.ts_from)}..${day(row.ts_to)}`).sort();
}

describe('links/', () => {
  it('has a row for each unbroken life of a link', async () => {
    const A = [
      ['2001', '[[B]] [[C]] [[A]]'],
      ['2002', '[[C]] moves [[b|and]] repeats [[B]]'],
      ['2003', '[[C]] [[[[ {{{'],
      ['2004', '[[B]]'],
    ];
    expect(await livesOf(dumpFile({ A }))).toEqual(['A > B 2001..2003', 'A > B 2004..', 'A > C 2001..2004']);
  });

  it('follows redirects as they stood at the time', async () => {
    const R = [
      ['2002', '#REDIRECT [[B]]'],
      ['2003', '#REDIRECT [[C]]'],
      ['2004', 'An article.'],
    ];
    expect(await livesOf(dumpFile({ A: [['2001', '[[R]]']], R }))).toEqual([
      'A > B 2002..2003',
      'A > C 2003..2004',
      'A > R 2001..2002',
      'A > R 2004..',
      'R > B 2002..2003',
      'R > C 2003..2004',
    ]);
  });

  it('joins a link through a redirect with the direct one that replaces it', async () => {
    const A = [
      ['2001', '[[R]]'],
      ['2002', '[[B]]'],
    ];
    expect(await livesOf(dumpFile({ A, R: [['2000', '#REDIRECT [[B]]']] }))).toEqual([
      'A > B 2001..',
      'R > B 2000..',
    ]);
  });

  it('follows a chain, stops at a loop, and drops what leads back or out of the articles', async () => {
    const redirects = {
      One: 'Two',
      Two: 'Three',
      Three: 'End',
      Ping: 'Pong',
      Pong: 'Ping',
      Back: 'A',
      Out: 'Help:X',
    };
    const pages = Object.entries(redirects).map(([title, target]) => [
      title,
      [['2000', `#REDIRECT [[${target}]]`]],
    ]);
    const lives = await livesOf(
      dumpFile({ A: [['2001', '[[One]] [[Ping]] [[Back]] [[Out]]']], ...Object.fromEntries(pages) }),
    );
    expect(lives.filter((life) => life.startsWith('A '))).toEqual(['A > End 2001..', 'A > Ping 2001..']);
  });

  it('follows a chain whose pages are in different tasks', async () => {
    const filler = Array.from({ length: 2000 }, (_, i) => `[[Page ${i}]]`).join(' ');
    const chain = ['One', 'Two', 'Three', 'Four', 'End'];
    const redirects = chain
      .slice(0, -1)
      .map((title, i) => [title, [['2000', `#REDIRECT [[${chain[i + 1]}]]`]]]);
    const dump = dumpFile({
      A: [['2001', '[[One]]']],
      B: [['2001', filler]],
      ...Object.fromEntries(redirects),
    });
    expect(await livesOf(dump, { partitionSize: '1KB', epochs: 1 })).toContain('A > End 2001..');
  });

  it('orders a history that is spread over files, and counts a revision that two of them hold once', async () => {
    const history = [
      ['2001', '[[B]]'],
      ['2002', '[[C]]'],
      ['2003', '[[B]]'],
    ];
    const files = [dumpFile({ A: history.slice(1) }, 2), dumpFile({ A: history.slice(0, 2) })];
    expect(await livesOf(files)).toEqual(['A > B 2001..2002', 'A > B 2003..', 'A > C 2002..2003']);
    expect((await run(files)).summary.counts).toMatchObject({ pages: 1, revisions: 3, links: 3 });
  });

  it('keeps the later of two copies of a revision, also where a cut parts it from its page header', async () => {
    const first = ['2001', 'filler '.repeat(400)];
    const [early, late] = [dumpOf({ A: [first, ['2002', '[[B]]']] }), dumpOf({ A: [['2002', '[[C]]']] }, 2)];
    const joined = (a, b) =>
      scratchFile('dump.xml', a.replace('</mediawiki>\n', b.replace('<mediawiki>\n', '')));
    for (const options of [{}, { partitionSize: '1KB' }]) {
      expect(await livesOf(joined(early, late), options)).toEqual(['A > C 2002..']);
      expect(await livesOf(joined(late, early), options)).toEqual(['A > B 2002..']);
    }
  });

  it('passes over a deleted text, and over a revision that is replaced within its second', async () => {
    const A = [
      ['2001', '[[B]]'],
      ['2002', null],
      ['2003', '[[C]]'],
      ['2003', '[[B]]'],
      ['2004', ''],
    ];
    expect(await livesOf(dumpFile({ A }))).toEqual(['A > B 2001..2004']);
    expect((await run(dumpFile({ A }))).summary.warnings).toEqual([
      expect.stringMatching(/No text is given for 1 revision/),
    ]);
  });

  it('leaves out the links of other namespaces under --articles-only', async () => {
    const dump = dumpFile({ A: [['2001', '[[B]]']], 'Talk:A': [['2001', '[[C]]']] });
    expect(await livesOf(dump)).toEqual(['A > B 2001..', 'Talk:A > C 2001..']);
    expect(await livesOf(dump, { articlesOnly: true })).toEqual(['A > B 2001..']);
  });
});

describe('similarity/', () => {
  const vectors = scratchFile('glove.txt', 'east 1 0\nNorth 0 1\nEast 9 9\nwest -1 0\nunused 5 5\n');

  async function similaritiesOf(pages, options = {}) {
    const rows = await readTable((await run(dumpFile(pages), { vectors, ...options })).out, 'similarity');
    return rows.map((row) => [
      `${day(row.ts_from)}..${day(row.ts_to)}`,
      `${day(row.source_timestamp)} with ${day(row.target_timestamp)}`,
      row.similarity && Number(Number(row.similarity).toFixed(4)),
    ]);
  }

  it('compares the two revisions that were current together', async () => {
    const A = [
      ['2001', 'east [[B]]'],
      ['2003', 'east east east north north north north [[B]]'],
      ['2006', 'east'],
    ];
    const B = [
      ['2002', 'north [[Z]]'],
      ['2004', '{{Infobox|west=}}'],
      ['2005', 'east, with no link and so no token'],
    ];
    expect(await similaritiesOf({ A, B })).toEqual([
      ['2002..2003', '2001 with 2002', 0],
      ['2003..2004', '2003 with 2002', 0.8],
      ['2004..2005', '2003 with 2004', -0.6],
      ['2005..2006', '2003 with 2005', ''],
    ]);
  });

  it('counts a word once for each context that holds it', async () => {
    const A = [['2001', `north [[B]] ${'x '.repeat(8)} east [[Z]]`]];
    expect(await similaritiesOf({ A, B: [['2001', 'east [[Z]]']] })).toEqual([
      ['2001..', '2001 with 2001', 0.8944],
    ]);
  });

  it("keeps each period's last value under --every, for the times when the link stood", async () => {
    const A = [
      ['2001-03-05', 'east [[B]]'],
      ['2001-03-20', 'north [[B]]'],
      ['2001-04-01', 'west [[B]]'],
      ['2002-02-02', 'east [[B]]'],
      ['2002-02-03', '#REDIRECT [[B]]'],
    ];
    const pages = { A, B: [['2000', 'east [[Z]]']] };
    const last = ['2002-02-02..2002-02-03', '2002-02-02 with 2000', 1];
    expect(await similaritiesOf(pages, { every: 'day' })).toHaveLength(4);
    expect(await similaritiesOf(pages, { every: 'month' })).toEqual([
      ['2001-03-05..2001-04-01', '2001-03-20 with 2000', 0],
      ['2001-04-01..2002-02-02', '2001-04-01 with 2000', -1],
      last,
    ]);
    expect(await similaritiesOf(pages, { every: 'year' })).toEqual([
      ['2001-03-05..2002-02-02', '2001-04-01 with 2000', -1],
      last,
    ]);
  });

  it('keeps of pretrained vectors those that occur, a lower-case one before one with capitals', async () => {
    const dump = dumpFile({ A: [['2001', 'North by EAST [[B]]']] });
    expect(vectorsOf(await run(dump, { vectors }))).toBe('2 2\neast 1 0\nnorth 0 1\n');
    const limited = await run(dump, { vectors, maxWords: 1 });
    expect([vectorsOf(limited), limited.summary.warnings]).toEqual([
      '1 2\neast 1 0\n',
      [expect.stringMatching(/--max-words/)],
    ]);
  });

  it('trains on what a revision changed, not on all that it repeats', async () => {
    const text = 'one two three four five six seven eight nine ten [[link]] a b c d e f g h i';
    const A = Array.from({ length: 100 }, (_, i) => [`${1901 + i}`, `${text} word${i}`]);
    // The first revision's 21 words, then each new word with the four before it.
    expect((await run(dumpFile({ A }))).summary.metrics.trainedTokens).toBe(21 + 99 * 5);
  });
});

describe('bad input', () => {
  it('refuses a stub dump, with the reason', async () => {
    const stub = dumpOf({ A: [['2001', 'x']] }).replace('<text>x</text>', '<text bytes="9" id="4" />');
    const { status, stderr } = await winnower(['links', scratchFile('stub.xml', stub), '--out', scratch()]);
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/stub\.xml is a stub dump: .* without their text/),
    ]);
  });

  it('refuses a file that holds no vectors before it reads the dump', async () => {
    const cut = scratchFile('cut.xml', dumpOf({ A: [['2001', '[[B]]']] }).slice(0, -40));
    await expect(run(cut, { vectors: scratchFile('a.vec', '<html>') })).rejects.toThrow(/a\.vec, line 1/);
  });

  it('uses the complete revisions of a dump that is cut short only under --skip-bad', async () => {
    const cut = scratchFile(
      'cut.xml',
      dumpOf({
        A: [
          ['2001', '[[B]]'],
          ['2002', '[[C]]'],
        ],
      }).slice(0, -40),
    );
    await expect(run(cut)).rejects.toThrow(/revision 2 is cut short/);
    expect(await livesOf(cut, { skipBad: true })).toEqual(['A > B 2001..']);
  });

  it('finishes a dump with no pages, and says that it found no links', async () => {
    const { summary } = await run(dumpFile({}));
    expect([summary.counts.pages, summary.warnings]).toEqual([
      0,
      [expect.stringMatching(/no wikitext that links/)],
    ]);
  });
});

describe('a simulated wiki', () => {
  const simulated = async (size, seed) => (await links.simulate({ folder: scratch(), size, seed })).inputs[0];

  it('gives the same results at any partition size, compressed, and with Windows line ends', async () => {
    const dump = await simulated(150, 1);
    const xml = readFileSync(dump, 'utf8');
    const expected = await resultsOf(await run(dump));
    expect(expected.counts.similarities).toBeGreaterThan(100);
    for (const contents of [gzipSync(xml), xml.replaceAll('\n', '\r\n')]) {
      expect(await resultsOf(await run(scratchFile('dump', contents)))).toEqual(expected);
    }
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 1024, max: 50_000 }), async (partitionSize) => {
        expect(await resultsOf(await run(dump, { partitionSize }))).toEqual(expected);
      }),
      { numRuns: 4, examples: [[1024]] },
    );
  });

  it('gives the same results on two workers with every stage cut up, also from a sample of the text', async () => {
    const dump = await simulated(600, 2);
    const here = await run(dump, {
      trainSize: '8KB',
      every: 'year',
      at: '2015-01-01',
      minLife: '1h',
      neo4jOutside: true,
    });
    const out = scratch();
    const flags =
      '--train-size 8KB --every year --at 2015-01-01 --min-life 1h --neo4j-outside --format csv --workers 2 --partition-size 2KB --json'.split(
        ' ',
      );
    const summary = JSON.parse((await winnower(['links', dump, '--out', out, ...flags])).stdout);
    expect(summary.stages.find(({ name }) => name === 'compare').tasks).toBeGreaterThan(3);
    expect(summary.warnings).toEqual([expect.stringMatching(/--train-size/)]);
    expect(await resultsOf({ out, summary })).toEqual(await resultsOf(here));
  });
});
