import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { links } from '../../../functions/links/job.ts';
import { escapeText } from '../../../shared/formats/mediawiki/escapes.ts';
import { scratch, scratchFile } from '../../support/files.ts';
import { readTable, runJob } from '../../support/runs.ts';
import { at } from './wiki.ts';

/** A page as a dump of today has it. Its revisions are of 2001, 2002 and so on, and have no ids. */
function page(title, texts, { mark = '', ns = 0 } = {}) {
  const revisions = [texts]
    .flat()
    .map(
      (text, i) =>
        `<revision><timestamp>${at(`${2001 + i}`)}</timestamp><text>${escapeText(text)}</text></revision>\n`,
    );
  return `<page><title>${title}</title><ns>${ns}</ns><id>1</id>${mark}${revisions.join('')}</page>\n`;
}

const marked = (title) => ({ mark: `<redirect title="${title}" />` });
const dump = (database, ...pages) =>
  scratchFile(
    'dump.xml',
    `<mediawiki version="0.11"><siteinfo><dbname>${database}</dbname></siteinfo>\n${pages.join('')}</mediawiki>`,
  );
const run = (file, options = {}) => runJob(links, file, { format: 'csv', linksOnly: true, ...options });

/** The targets of one page's links, with the years of those that do not span all time. */
async function targetsOf(source, file, options = {}) {
  const rows = (await readTable((await run(file, options)).out, 'links')).filter(
    (row) => row.source === source,
  );
  const years = ({ ts_from, ts_to }) =>
    ` ${ts_from.slice(0, 4)}..${ts_to.slice(0, 4)}`.replace(/ 2001..$/, '');
  return rows.map((row) => row.target + years(row)).sort();
}

it('reads a file made for Special:Import, and leaves its ids empty', async () => {
  const file = scratchFile(
    'import.xml',
    `<mediawiki>${page('A', ['[[B]]', '[[C]]']).replace('<ns>0</ns><id>1</id>', '')}</mediawiki>`,
  );
  const { out, summary } = await run(file);
  expect(summary.counts.revisions).toBe(2);
  expect((await readTable(out, 'links')).find(({ target }) => target === 'B')).toMatchObject({
    ts_to: at('2002'),
    source_page_id: '',
    revision_id_from: '',
  });
});

describe('a link to a page', () => {
  it.each([
    ['that starts with a numbered list', ['#Longest [[B]]', '#NATO [[B]]'], {}, ['R']],
    ["whose list starts with another language's keyword", ['#TAM [[C]]', '#TAM [[B]]'], {}, ['R']],
    ['that was a redirect in German', ['#WEITERLEITUNG [[B]]', 'Text'], {}, ['B 2001..2002', 'R 2002..']],
    [
      'that is marked, whatever its keyword',
      ['#Neu [[C]]', '#neu [[B]] [[D]] alt'],
      marked('B'),
      ['B 2002..', 'C 2001..2002'],
    ],
    ['that is marked, and has no wikitext', '{"redirect":"B"}', marked('B'), ['B']],
    ['that is marked with no target', '#Neu [[B]]', { mark: '<redirect />' }, ['B']],
    ['that is marked with a title that needs escaping', '#Neu [[AT&T]]', marked('AT&amp;T'), ['AT&T']],
    ["that is marked with the wiki's own capital", '#REDIRECT [[izmir]]', marked('İzmir'), ['İzmir']],
    ['that is marked as leading out of the articles', '#REDIRECT [[H:B]]', marked('Help:B'), []],
    ['that became a redirect after its export ends', 'See [[B]] and [[C]].', marked('B'), ['R']],
    ['that led elsewhere where its export ends', '#REDIRECT [[Cairo]]', marked('Berlin'), ['Cairo']],
  ])('%s', async (_, texts, header, targets) => {
    expect(await targetsOf('A', dump('testwiki', page('A', '[[R]]'), page('R', texts, header)))).toEqual(
      targets,
    );
  });
});

it("takes a translated keyword for a redirect on a wiki in another language, where today's page is none", async () => {
  const file = dump(
    'dewiki',
    page('A', '[[R]] [[S]]'),
    page('R', '#WEITERLEITUNG [[B]]'),
    page('S', '#Erstens [[C]]'),
  );
  expect(await targetsOf('A', file)).toEqual(['B', 'S']);
});

describe('relative links', () => {
  const TEXT = '[[/Leek/]] [[../Breads#Rye|rye]] [[../]] [[../../Nowhere]] [[:/Root]]';

  it('start from their page on Wikibooks, also where a cut parts them from its title', async () => {
    const file = dump('frwikibooks', page('Book/Soups', ['filler '.repeat(400), TEXT]));
    for (const options of [{}, { partitionSize: '1KB' }]) {
      expect(await targetsOf('Book/Soups', file, options)).toEqual(
        ['/Root', 'Book', 'Book/Breads', 'Book/Soups/Leek'].map((title) => `${title} 2002..`),
      );
    }
  });

  it('are plain titles in the articles of Wikipedia, and lead to no article from its talk pages', async () => {
    const file = dump('enwiki', page('AC/DC', TEXT), page('Talk:AC/DC', TEXT, { ns: 1 }));
    expect(await targetsOf('AC/DC', file)).toEqual(['/Leek/', '/Root']);
    expect(await targetsOf('Talk:AC/DC', file)).toEqual(['/Root']);
  });
});

it.each([
  ['dewikivoyage', ['WB:A', 'WQ:A']],
  ['enwikibooks', ['WQ:A', 'WV:A']],
  ['enwiki', ['WB:A', 'WQ:A', 'WV:A']],
])("knows the short name of %s's project pages", async (database, targets) => {
  expect(await targetsOf('A', dump(database, page('A', '[[WV:A]] [[WB:A]] [[WQ:A]]')))).toEqual(targets);
});

describe('--siteinfo', () => {
  const file = dump(
    'dewiki',
    page('A', '[[Benutzerin:Ada]] [[bild_diskussion:B]] [[WP:C]] [[/D]] [[Film: E.ogg]]'),
  );
  const query = {
    general: { wikiid: 'dewiki' },
    namespaces: { 0: { id: 0, case: 'first-letter', subpages: '', '*': '' } },
    namespacealiases: [
      { id: 2, '*': 'Benutzerin' },
      { id: 7, '*': 'Bild Diskussion' },
    ],
  };
  const json = JSON.stringify({ batchcomplete: '', query });
  const RIGHT = ['A/D', 'Film: E.ogg', 'WP:C'];

  it.each([
    ['compressed', gzipSync(json)],
    ['in UTF-16', Buffer.from(`\ufeff${json}`, 'utf16le')],
    ['with its numbers as text', json.replace(/"id":(\d+)/g, '"id":"$1","canonical":null')],
    ['without its wrapper', JSON.stringify(query, null, 2)],
  ])("takes the wiki's own rules in place of the usual ones, %s", async (_, contents) => {
    expect(await targetsOf('A', file, { siteinfo: scratchFile('siteinfo', contents) })).toEqual(RIGHT);
  });

  it("needs no flag for the file in a dump's folder", async () => {
    const folder = scratch();
    copyFileSync(file, join(folder, 'dewiki-20260101-pages-articles.xml'));
    writeFileSync(join(folder, 'dewiki-20260101-siteinfo-namespaces.json.gz'), gzipSync(json));
    expect(await targetsOf('A', folder)).toEqual(RIGHT);
  });

  it("warns of another wiki's file", async () => {
    const { summary } = await run(file, {
      siteinfo: scratchFile('siteinfo.json', json.replace('dewiki', 'frwiki')),
    });
    expect(summary.warnings).toEqual([
      expect.stringMatching(/describes frwiki, and is used for a dump of dewiki/),
    ]);
  });

  it.each([
    ['<!DOCTYPE html>', /it starts with "<!DOCTYPE html>"/],
    [json.slice(0, -9), /damaged or cut short/],
    ['{"error":{"code":"readapidenied"}}', /lists neither namespaces nor their aliases/],
    ['{"namespacealiases":[{"id":"two"}]}', /namespacealiases\.0\.id is not as the API writes it/],
  ])('refuses %s', async (contents, message) => {
    await expect(run(file, { siteinfo: scratchFile('siteinfo.json', contents) })).rejects.toThrow(message);
  });
});
