import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { Parser } from 'n3';
import sax from 'sax';
import { describe, expect, it } from 'vitest';
import { products } from '../../../functions/products/job.ts';
import { snapshotAt } from '../../../functions/products/snapshots.ts';
import { describeWithBrowser, openPage } from '../../support/browser.ts';
import { scratch, scratchFile } from '../../support/files.ts';
import { readTable, runJob, winnower } from '../../support/runs.ts';
import { gzipEach, httpResponse, pageRecord, productPage, warcRecord } from '../../support/warc.ts';

const [JANUARY_3, JANUARY_10, FEBRUARY_7] = ['01-03', '01-10', '02-07'].map((day) => `2024-${day}T10:00:00Z`);
const HOSTILE = '=1+"><img src=x onerror=alert(1)>';

const CRAWL = [
  warcRecord('software: test', { 'WARC-Type': 'warcinfo' }),
  pageRecord('https://pood.ross.ee/oven', productPage({ sku: 'EON3430AOX / EHA6041XOK' }), JANUARY_3),
  pageRecord('https://kas.ee/oven one', productPage({ sku: '"EHA6041XOK"@et', name: HOSTILE }), JANUARY_3),
  pageRecord('https://pihlakas.ee/13', productPage({ sku: '13' }), JANUARY_3),
  // A page that shows a WARC record, where a task may guess that one starts.
  pageRecord(
    'https://ross.ee/13',
    productPage({ sku: '13' }) + ' '.repeat(1500) + warcRecord('x'),
    JANUARY_10,
  ),
  pageRecord('https://kas.ee/13', productPage({ sku: '13' }), FEBRUARY_7),
];

const run = (bytes, options = {}) => runJob(products, scratchFile('crawl.warc', bytes), options);
const textOf = (out, folder) =>
  readdirSync(join(out, folder))
    .sort()
    .map((name) => readFileSync(join(out, folder, name), 'utf8'))
    .join('');

async function contentsOf({ out, summary }) {
  const tables = await Promise.all(
    ['offers', 'matches', 'metrics', 'features'].map((name) => readTable(out, name)),
  );
  return JSON.stringify(
    [tables, textOf(out, 'triples'), textOf(out, 'graphs'), summary.counts],
    (_, value) => (typeof value === 'bigint' ? Number(value) : value),
  );
}

describe('a crawl', () => {
  it('becomes triples, offers, matches, graphs, metrics and features', async () => {
    const companies = scratchFile(
      'companies.csv',
      '\ufeff007;http://www.ross.ee/\r\n010;kas.ee\r\n011;unseen.ee\r\n',
    );
    const { out, summary } = await run(gzipEach(CRAWL), { companies, format: 'csv' });
    expect(summary.counts).toMatchObject({ records: 6, pages: 5, offers: 5, companies: 2, snapshots: 3 });
    expect(summary.warnings.join(' ')).toMatch(/Left 1 offer out of the graph.*no offer of 1 listed company/);

    const quads = new Parser({ format: 'N-Quads' }).parse(textOf(out, 'triples'));
    expect(new Set(quads.map(({ graph }) => graph.value))).toContain('https://kas.ee/oven%20one');
    expect(new Set(quads.map(({ subject }) => subject.value)).size).toBe(5);
    expect((await readTable(out, 'offers')).map(({ company }) => company)).toEqual([
      '007',
      '010',
      '',
      '007',
      '010',
    ]);
    expect(await readTable(out, 'matches')).toMatchObject([
      { snapshot: '2024-W01', key_type: 'sku', key: 'EHA6041XOK', company: '007' },
      { snapshot: '2024-W01', key_type: 'sku', key: 'EHA6041XOK', company: '010', name: `'${HOSTILE}` },
    ]);
    expect(
      (await readTable(out, 'metrics')).map(
        (row) => `${row.snapshot} ${row.company} ${row.nearest_neighbour_degree}`,
      ),
    ).toEqual(['2024-W01 007 2', '2024-W01 010 2', '2024-W02 007 1', '2024-W06 010 1']);
    const slopes = (await readTable(out, 'features')).map((row) => [
      row.company,
      row.LINREG_LONG_TREND_nearest_neighbour_degree,
    ]);
    expect(Object.fromEntries(slopes)).toEqual({ '007': '-1', '010': '-0.5' });

    const tags = [];
    const parser = Object.assign(sax.parser(true), { onopentag: ({ name }) => tags.push(name) });
    parser.write(readFileSync(join(out, 'graphs/2024-W01.graphml'), 'utf8')).close();
    expect(tags.filter((name) => /node|edge|img/.test(name))).toEqual([
      'node',
      'node',
      'node',
      'edge',
      'edge',
    ]);
  });

  it('gives the same rows however it is packed and cut, damaged records and all', async () => {
    const records = CRAWL.toSpliced(3, 0, warcRecord('wrong', { 'Content-Length': 70 }));
    const expected = await contentsOf(await run(Buffer.concat(records), { skipBad: true }));
    expect(expected).toContain('"offers":5,');
    expect(expected).toContain('"skipped":1');
    const packings = [Buffer.concat(records), gzipEach(records), gzipSync(Buffer.concat(records))];
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 1024, max: 2000 }), async (partitionSize) => {
        for (const bytes of packings) {
          expect(await contentsOf(await run(bytes, { skipBad: true, partitionSize }))).toBe(expected);
        }
      }),
      { numRuns: 2 },
    );
  });

  it('is read past a damaged gzip member only with --skip-bad', async () => {
    const members = CRAWL.map((record) => gzipSync(record));
    members[2].fill(255, 30, 60);
    await expect(run(Buffer.concat(members))).rejects.toThrow(/crawl.warc, byte \d+: the gzip member/);
    const { summary } = await run(Buffer.concat(members), { skipBad: true });
    expect(summary.counts).toMatchObject({ records: 5, offers: 4, skipped: 1 });
  });

  it('has its broken pages and blocks counted, and no offer from an error page', async () => {
    const { summary } = await run(
      Buffer.concat([
        pageRecord('https://a.example/', `<p itemscope>${'<div>'.repeat(3000)}`),
        pageRecord('https://b.example/', `<script type="application/ld+json">{oops</script>${productPage()}`),
        warcRecord(httpResponse(productPage(), undefined, '404 Not Found')),
      ]),
    );
    expect(summary.counts).toMatchObject({ pages: 3, brokenPages: 1, brokenBlocks: 1, offers: 1 });
    expect(summary.warnings).toContain('Passed over 1 broken page: elements nested more than 2000 deep.');
  });

  it('links companies by what they sell, and not by what they recommend or a template prints', async () => {
    const page = (host, name, price, more) =>
      pageRecord(`https://${host}.example/${price}`, productPage({ name, offers: { price }, ...more }));
    const { out, summary } = await run(
      Buffer.concat([
        ...['Oak stool', 'Brass lamp', 'Wool rug'].map((name, i) =>
          page('a', name, 1 + i, { sku: 'TH-7741' }),
        ),
        page('b', 'Garden hose', 4, { sku: 'TH-7741', isSimilarTo: { '@type': 'Product', sku: 'MQD32ZE' } }),
        ...['Kettle', 'Veekeetja', 'Чайник'].map((name) => page('c', name, 5, { sku: 'MQD32ZE' })),
        page('d', 'Wasserkocher', 6, { sku: 'MQD32ZE' }),
      ]),
    );
    const metrics = await readTable(out, 'metrics');
    expect(metrics.map((row) => `${row.company[0]} ${row.degree} ${row.nearest_neighbour_degree}`)).toEqual([
      'a 3 1',
      'b 1 1',
      'c 1 2',
      'd 1 2',
    ]);
    expect(summary.warnings.join()).toContain('unlike products, such as "sku:TH-7741"');
  });

  it('keeps a snapshot with no offer as a gap in the series', async () => {
    const empty = pageRecord('https://kas.ee/', '<p>Closed', JANUARY_10);
    const { out, summary } = await run(Buffer.concat([CRAWL[2], empty, CRAWL[5]]));
    expect(summary.metrics.graphs.map(({ companies }) => companies)).toEqual([1, 0, 1]);
    expect(readdirSync(join(out, 'graphs'))).toHaveLength(3);
  });

  it('with no page gives empty tables', async () => {
    const { out, summary } = await run(CRAWL[0]);
    expect(summary.warnings).toEqual(['The crawl holds no HTML page.']);
    for (const table of ['offers', 'matches', 'metrics', 'features'])
      expect(await readTable(out, table)).toEqual([]);
  });

  it.each([
    ['a file that is no WARC', '<html>', {}, /is not a WARC file: it starts with "<html>"/],
    [
      'a page with no date',
      pageRecord('https://a.example/', '', 'soon'),
      {},
      /WARC-Date, "soon", is no date/,
    ],
    [
      'a company with no address',
      CRAWL[0],
      { companies: scratchFile('c.csv', 'id,url\n1,a.ee\n2,ask us\n') },
      /"ask us" is not a web address/,
    ],
    [
      'more than 1,000 snapshots',
      Buffer.concat(
        Array.from({ length: 1001 }, (_, i) => pageRecord('https://a.example/', '', `${1000 + i}-06-01`)),
      ),
      {},
      /1,001 snapshots, more than the limit of 1,000/,
    ],
    ['--series beside a crawl', CRAWL[0], { series: scratchFile('s.csv', 'ID,a1\n') }, /neither a crawl nor/],
  ])('is refused for %s', (_, bytes, options, cause) => expect(run(bytes, options)).rejects.toThrow(cause));
});

describe('snapshots', () => {
  it.each([
    ['2021-01-03T23:59:59.999999Z', 'week', '2020-W53'],
    ['2021-01-04T00:00:00Z', 'week', '2021-W01'],
    ['2024-12-30T00:00:00Z', 'week', '2025-W01'],
    ['2024-03-01T00:30:00+02:00', 'month', '2024-02'],
  ])('put %s by %s in %s', (date, by, name) => expect(snapshotAt(date, by).name).toBe(name));

  it('by folder are in the order of the numbers in their names', async () => {
    const root = scratch();
    for (const folder of ['2024/week10', '2024/week9', '2025/week1']) {
      mkdirSync(join(root, folder), { recursive: true });
      writeFileSync(join(root, folder, 'a.warc'), CRAWL[1]);
    }
    const { out } = await runJob(products, root, { snapshotBy: 'folder' });
    expect((await readTable(out, 'metrics')).map(({ snapshot }) => snapshot)).toEqual([
      '2024/week9',
      '2024/week10',
      '2025/week1',
    ]);
    expect(readdirSync(join(out, 'graphs'))).toContain('2024%2Fweek9.graphml');
  });
});

describeWithBrowser('the report', () => {
  it('of the demo shows a year of crawls and 1,840 features or more', async () => {
    const out = scratch();
    const { stdout } = await winnower([
      'demo',
      'products',
      '--size',
      '1000',
      '--workers',
      '2',
      '--out',
      out,
      '--json',
    ]);
    const { counts, warnings } = JSON.parse(stdout);
    expect(counts).toMatchObject({ snapshots: 52, companies: 4, offers: counts.pages });
    expect(warnings).toEqual([]);
    expect(Object.keys((await readTable(out, 'features'))[0]).length).toBeGreaterThan(1840);

    const { page, errors, requests } = await openPage(join(out, 'report.html'));
    expect(await page.locator('h2').allTextContents()).toEqual([
      'Network',
      'Over time',
      'Markup',
      'Features',
      'The run',
    ]);
    expect(await page.locator('.network .company').count()).toBe(4);
    expect([errors, requests]).toEqual([[], []]);
  });

  const shop = (i, sku) => pageRecord(`https://shop${i}.example/`, productPage({ sku }));

  it('says what the graph shows when no product is shared, and which companies are left out', async () => {
    const { out } = await run(Buffer.concat(Array.from({ length: 40 }, (_, i) => shop(i, `MQD3${i}`))));
    const { page } = await openPage(join(out, 'report.html'));
    const network = await page.locator('#network').innerText();
    expect(network).toContain('Blue dots are 30 of the 40 companies, those with the most products.');
    expect(network).toContain('No product is sold by two companies. Grey dots are 30 of the 40 products');
    expect(await page.locator('.network .company').count()).toBe(30);
    expect(await page.locator('.network .product:not(.shared)').count()).toBe(30);
    expect(await page.locator('#over-time').innerText()).toMatch(
      /the 12 largest companies of 40\. The rest are in metrics/,
    );

    await page.setViewportSize({ width: 375, height: 700 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
    expect((await page.locator('.network text').first().boundingBox()).height).toBeGreaterThan(9);
  });

  it('says how many pairs of companies it lists', async () => {
    const { out } = await run(Buffer.concat(Array.from({ length: 25 }, (_, i) => shop(i, 'MQD32ZE'))));
    const { page } = await openPage(join(out, 'report.html'));
    const network = await page.locator('#network').innerText();
    expect(network).toContain('Orange dots are the 1 product that several companies sell.');
    expect(network).toContain('These are the 200 closest pairs of 300. The rest are in matches/');
    expect(await page.locator('.network .product.shared').count()).toBe(1);
  });

  it("shows a page's text as text", async () => {
    const { out } = await run(Buffer.concat(CRAWL.slice(2, 3).concat(CRAWL[1])));
    const { page } = await openPage(join(out, 'report.html'));
    expect(await page.locator('.network .product title').allTextContents()).toEqual([HOSTILE]);
    expect(await page.locator('img').count()).toBe(0);
  });
});
