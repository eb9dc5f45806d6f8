import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished } from 'vitest';
import { products } from '../../../functions/products/job.ts';
import { requestOf } from '../../../functions/trigger/request.ts';
import { fileInfo, scratch, scratchFile } from '../../support/files.ts';
import { readTable, runJob } from '../../support/runs.ts';
import { gzipEach, httpResponse, pageRecord, productPage, warcRecord } from '../../support/warc.ts';

const PAGES = Array.from({ length: 12 }, (_, i) => [
  `https://shop${i % 3}.example/p/${10 + i}.html`,
  productPage({
    name: `Kettle ${i % 5} ü`,
    sku: `MQD3${i % 5}`,
    offers: { price: 1 + i, priceCurrency: 'EUR' },
  }),
]).sort();
const RECORDS = PAGES.map(([url, html]) => pageRecord(url, html));
const HALVES = [RECORDS.slice(0, 5), RECORDS.slice(5)];

function folderOf(files) {
  const root = scratch();
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), contents);
  }
  return root;
}

async function rowsOf(input, options = {}) {
  const { out } = await runJob(products, input, { format: 'csv', ...options });
  return Promise.all(['offers', 'matches', 'metrics'].map((name) => readTable(out, name)));
}

const plain = scratchFile('crawl.warc', Buffer.concat(RECORDS));
const expected = await rowsOf(plain);
const zstd = (input) => execFileSync('zstd', ['-c'], { input });

function zipOf(name, files, ...args) {
  const path = join(scratch(), name);
  execFileSync('7z', ['a', '-tzip', ...args, path, '.'], { cwd: folderOf(files) });
  return path;
}

it('has rows to compare with', () => expect(expected.map((rows) => rows.length)).toEqual([12, 12, 3]));

describe('a crawl gives the rows of its plain WARC file', () => {
  it('in Zstandard, whole or by record', async () => {
    for (const bytes of [zstd(Buffer.concat(RECORDS)), Buffer.concat(RECORDS.map(zstd))]) {
      expect(await rowsOf(scratchFile('crawl.warc.zst', bytes), { partitionSize: 1024 })).toEqual(expected);
    }
  });

  it('with its pages coded in Zstandard, each after interim responses', async () => {
    const interim = 'HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103 Early Hints\r\nLink: </a.css>\r\n\r\n';
    const records = PAGES.map(([url, html]) => {
      const response = httpResponse(zstd(html), ['Content-Type: text/html', 'Content-Encoding: zstd']);
      return warcRecord(Buffer.concat([Buffer.from(interim), response]), { 'WARC-Target-URI': url });
    });
    expect(await rowsOf(scratchFile('crawl.warc', Buffer.concat(records)))).toEqual(expected);
  });

  const CONTENTS = {
    'archive/a.warc.gz': gzipEach(HALVES[0]),
    'archive/b.warc': Buffer.concat(HALVES[1]),
    'datapackage.json': '{}',
  };

  it.each(['-mx0', '-mx5'])('in a WACZ packed with %s', async (level) => {
    expect(await rowsOf(zipOf('a.wacz', CONTENTS, level), { partitionSize: 1024 })).toEqual(expected);
  });

  it('in a WACZ inside another', async () => {
    const inner = readFileSync(zipOf('a.wacz', CONTENTS, '-mx0'));
    expect(await rowsOf(zipOf('all.wacz', { 'a.wacz': inner }, '-mx0'))).toEqual(expected);
  });

  it('unless its WACZ is cut short or holds no crawl', async () => {
    const cut = scratchFile('a.wacz', readFileSync(zipOf('a.wacz', CONTENTS)).subarray(0, -30));
    await expect(rowsOf(cut)).rejects.toThrow(/a.wacz is a zip archive .* looks cut short/);
    await expect(rowsOf(zipOf('a.wacz', { 'a.txt': 'a' }))).rejects.toThrow('with no WARC file');
  });
});

describe('a list of paths', () => {
  const PATHS = ['1', '2'].map((segment) => `crawl-data/CC-MAIN-2024-10/segments/${segment}/warc/a.warc.gz`);
  const LIST = 'crawl-data/CC-MAIN-2024-10/warc.paths.gz';
  const MIRROR = {
    [PATHS[0]]: gzipEach(HALVES[0]),
    [PATHS[1]]: gzipEach(HALVES[1]),
    [LIST]: gzipSync(`${PATHS.join('\n')}\n`),
  };

  async function serve() {
    const asked = [];
    const server = createServer(({ url }, response) => {
      const body = MIRROR[url.slice(1)];
      asked.push(url);
      response.writeHead(body ? 200 : 404, { 'content-length': body?.length ?? 0 }).end(body);
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => server.close().closeAllConnections());
    return { origin: `http://127.0.0.1:${server.address().port}`, asked };
  }

  it('names files below the root that it lies in, each once', async () => {
    const root = folderOf(MIRROR);
    for (const input of [join(root, LIST), root, `${(await serve()).origin}/${LIST}`]) {
      expect(await rowsOf(input)).toEqual(expected);
    }
  });

  it('needs --mirror once it is copied elsewhere, in any line ending', async () => {
    const list = scratchFile('some.txt', `\ufeff${PATHS.join('\r\n')}\r\n\r\n`);
    await expect(rowsOf(list)).rejects.toThrow(/some.txt lists .* which is not there.*--mirror/);
    expect(await rowsOf(list, { mirror: `${(await serve()).origin}/` })).toEqual(expected);
  });

  it('is refused at a line that is no path, and if it is cut short', async () => {
    await expect(rowsOf(scratchFile('a.paths', `${PATHS[0]}\n<b>\n`))).rejects.toThrow(
      'a.paths, line 2: "<b>"',
    );
    const long = gzipSync(Array.from({ length: 9000 }, (_, i) => `${i}.warc\n`).join(''));
    await expect(rowsOf(scratchFile('warc.paths.gz', long.subarray(0, -900)))).rejects.toThrow('cut short');
  });

  it('leads a stack to no server that it may not read', async () => {
    const { origin, asked } = await serve();
    const list = fileInfo(scratchFile('a.paths', `${origin}/${PATHS[0]}\n`));
    const job = { ...products, openInputs: (_, ...rest) => products.openInputs([list], ...rest) };
    const manifest = fileInfo(scratchFile('a.run.json', '{}'));
    const deployment = { inbox: 'inbox', sources: [`${origin}/other`], maxWorkers: 1 };
    await expect(requestOf({ ...job, needsInput: () => false }, manifest, deployment)).rejects.toThrow(
      'may not read',
    );
    expect(asked).toEqual([]);
  });
});

describe('--snapshot-by crawl', () => {
  const snapshotsOf = async (files) =>
    new Set((await rowsOf(folderOf(files), { snapshotBy: 'crawl' }))[0].map(({ snapshot }) => snapshot));
  const [early, late] = ['2024-02-21', '2024-03-04'].map((day) =>
    pageRecord(...PAGES[0], `${day}T10:00:00Z`),
  );
  const info = (crawl) => warcRecord(`software: a\r\nisPartOf: ${crawl}\r\n`, { 'WARC-Type': 'warcinfo' });

  it('keeps segments together by their path, their warcinfo or their folder', async () => {
    const files = {
      'CC-MAIN-2024-10/segments/1/a.warc': early,
      'downloads/CC-MAIN-20240304-1.warc.gz': gzipEach([info('CC-MAIN-2024-10'), late]),
      'downloads/b.warc': Buffer.concat([info('CC-MAIN-2024-18'), late]),
      'spring/segments/1/a.warc': early,
      'spring/segments/2/a.warc': late,
    };
    expect(await snapshotsOf(files)).toEqual(new Set(['CC-MAIN-2024-10', 'CC-MAIN-2024-18', 'spring']));
  });
});

describe('N-Quads', () => {
  const QUADS = PAGES.flatMap(([url], i) => {
    const n = Number(/(\d+)\.html/.exec(url)[1]) - 10;
    const [product, offer] = i % 2 ? ['Product/', 'Offer/'] : ['', ''];
    return [
      '_:n0 <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <https://schema.org/Product>',
      `_:n0 <http://schema.org/${product}name> "\\n Kettle ${n % 5} \\u00FC"@en_US`,
      `_:n0 <http://schema.org/${product}sku> "MQD3${n % 5}"@en`,
      `_:n0 <http://schema.org/${product}offers> _:n1`,
      `_:n1 <http://schema.org/${offer}price> "${1 + n}"`,
      `_:n1 <http://schema.org/${offer}priceCurrency> "EUR"`,
    ].map((triple) => `${triple} <${url}>   .\n`);
  });
  const dated = (contents) => folderOf({ '2024-01-03/part_0.gz': contents });

  it('of Web Data Commons give the rows of the pages, wherever they are cut', async () => {
    expect(await rowsOf(dated(gzipSync(QUADS.join(''))))).toEqual(expected);
    for (const partitionSize of [1024, 1130, 1500]) {
      expect(await rowsOf(dated(QUADS.join('').replaceAll('\n', '\r\n')), { partitionSize })).toEqual(
        expected,
      );
    }
  });

  it("of an earlier run's triples/ do too", async () => {
    const { out } = await runJob(products, plain);
    expect(await rowsOf(dated(readFileSync(join(out, 'triples/part-00000.nq'))))).toEqual(expected);
  });

  it('are read past a bad line only with --skip-bad', async () => {
    const input = dated(QUADS.toSpliced(40, 0, '_:a <http://a.example/> "no page" .\n').join(''));
    await expect(rowsOf(input)).rejects.toThrow(/part_0.gz, byte [\d,]+: .* does not name its page/);
    const { summary } = await runJob(products, input, { skipBad: true, partitionSize: 1024 });
    expect(summary.counts).toMatchObject({ pages: 12, offers: 12, skipped: 1 });
  });
});

describe('saved pages', () => {
  const ADDRESSED = [
    (url) => `<!-- saved from url=(0033)${url} --><link rel="canonical" href="https://other.example/">`,
    (url) =>
      `<!--\n Page saved with SingleFile \n url: ${url} \n saved date: Wed Jan 03 2024 12:00:00 GMT+0200 (EET)\n-->`,
    (url) => `<link rel="canonical" href="${url}">`,
    (url) => `<meta property="og:url" content="${url}">`,
  ];

  it('give the rows of their crawl, by the address that each holds, and their pictures are passed over', async () => {
    const files = PAGES.map(([url, html], i) => [`2024-01-03/${10 + i}.html`, ADDRESSED[i % 4](url) + html]);
    files[2][1] = Buffer.from(`\ufeff<meta charset="latin1">${files[2][1]}`, 'utf16le');
    const beside = {
      '2024-01-03/10_files/frame.html': PAGES[0][1],
      '2024-01-03/10_files/a.png': 'x',
      'notes.txt': 'x',
    };
    const folder = folderOf({ ...Object.fromEntries(files), ...beside });
    expect(await rowsOf(folder, { partitionSize: 1024 })).toEqual(expected);
    expect((await runJob(products, folder)).summary.warnings.join()).toContain('Passed over 3 files');
  });

  it('do so too in the folders that wget makes', async () => {
    const files = PAGES.map(([url, html]) => [url.replace('https:/', '2024-01-03'), html]);
    expect(await rowsOf(folderOf(Object.fromEntries(files)))).toEqual(expected);
  });

  it('with neither address nor date keep their offers, and the summary says what is amiss', async () => {
    const { out, summary } = await runJob(products, folderOf({ 'a b.html': PAGES[0][1] }));
    expect(await readTable(out, 'offers')).toMatchObject([
      { url: 'file:///a%20b.html', snapshot: 'undated', company: null },
    ]);
    expect(summary.warnings.join()).toMatch(/do not tell their address/);
  });
});
