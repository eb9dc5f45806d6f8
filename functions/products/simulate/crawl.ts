import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Random } from '../../../shared/base/random.ts';
import type { Demo, DemoRequest } from '../../../shared/engine/api/job.ts';
import { cleanGtin } from '../offers/identifiers.ts';
import { type Product, productPage } from './pages.ts';

const WEEKS = 52;
const FIRST_MONDAY = Date.UTC(2024, 11, 30);
const WEEK = 7 * 86_400_000;
const DEFAULT_PAGES = 3200;
const PRODUCTS_PER_SHOP = 5;

const TRADES = {
  kitchen: ['Kettle', 'Toaster', 'Blender', 'Oven'],
  garden: ['Mower', 'Hose', 'Spade', 'Trimmer'],
  sound: ['Speaker', 'Turntable', 'Amplifier', 'Radio'],
};
const TREES = ['alder', 'birch', 'cedar', 'elm', 'fir', 'hazel', 'larch', 'maple', 'oak', 'rowan', 'willow'];
const BRANDS = ['Norvik', 'Altera', 'Kuusk', 'Brisa'];

type Priced = Product & { price: number };

interface Shop {
  id: string;
  host: string;
  /** In the order in which it takes them on. */
  range: Priced[];
  /** Of its range over the year: −1 is to nothing, 1 to double. */
  growth: number;
}

function makeProduct(number: number, kind: string, random: Random): Priced {
  const brand = random.pick(BRANDS);
  // GS1 keeps the prefix 20 for use inside a company, so no real product has these.
  const stem = `20${String(number).padStart(10, '0')}`;
  const gtin = [...'0123456789'].map((digit) => stem + digit).find(cleanGtin) ?? '';
  const sku = `${brand.slice(0, 2).toUpperCase()}${1000 + number}X`;
  return { name: `${brand} ${kind} ${100 + number}`, brand, sku, gtin, price: 20 + random.below(400) };
}

/** Shops keep mostly to one trade, so that the graph has clusters with a few bridges. */
function makeShops(count: number, random: Random): Shop[] {
  const trades = Object.entries(TRADES);
  const size = Math.max(2 * PRODUCTS_PER_SHOP, count);
  const catalogues = trades.map(([, kinds], trade) =>
    Array.from({ length: size }, (_, i) => makeProduct(trade * size + i, random.pick(kinds), random)),
  );
  return Array.from({ length: count }, (_, i) => {
    const trade = i % trades.length;
    const picks = Array.from({ length: 4 * PRODUCTS_PER_SHOP }, () =>
      random.pick(random.chance(0.9) ? catalogues[trade] : random.pick(catalogues)),
    );
    const name = `${TREES[i % TREES.length]}-${trades[trade][0]}${Math.floor(i / (TREES.length * trades.length)) || ''}`;
    return { id: name, host: `${name}.example`, range: [...new Set(picks)], growth: 2 * random.next() - 1 };
  });
}

function warcRecord(url: string, date: string, page: string): Buffer {
  const response = `HTTP/1.1 200 OK\r\nContent-Type: text/html; charset=utf-8\r\n\r\n${page}`;
  const header = [
    'WARC/1.1',
    'WARC-Type: response',
    `WARC-Record-ID: <urn:simulated:${date}:${encodeURIComponent(url)}>`,
    `WARC-Date: ${date}`,
    `WARC-Target-URI: ${url}`,
    'Content-Type: application/http; msgtype=response',
    `Content-Length: ${Buffer.byteLength(response)}`,
  ];
  return gzipSync(`${header.join('\r\n')}\r\n\r\n${response}\r\n\r\n`, { level: 1 });
}

function crawlWeek(shops: Shop[], week: number, random: Random): Buffer {
  const date = new Date(FIRST_MONDAY + week * WEEK).toISOString().replace('.000', '');
  const records = shops.flatMap(({ host, range, growth }, shop) => {
    const isDown = shop > 0 && random.chance(0.02);
    const size = Math.round(PRODUCTS_PER_SHOP * (1 + (growth * week) / WEEKS) + 0.6 * random.normal());
    return range.slice(0, isDown ? 0 : Math.max(1, size)).map((product) => {
      const price = Math.round(product.price * (0.9 + 0.2 * random.next())) - 0.5;
      const page = productPage({ ...product, price, inStock: random.chance(0.9) }, shop);
      return warcRecord(
        `https://shop.${host}/${product.name.toLowerCase().replaceAll(' ', '-')}`,
        date,
        page,
      );
    });
  });
  return Buffer.concat(records);
}

/** A year of weekly crawls of made-up shops, with about `size` pages in all, and the list of their companies. */
export async function simulateCrawl({ folder, size = DEFAULT_PAGES, seed }: DemoRequest): Promise<Demo> {
  const random = new Random(seed);
  const shops = makeShops(Math.max(2, Math.round(size / WEEKS / PRODUCTS_PER_SHOP)), random);
  const inputs: string[] = [];
  for (let week = 0; week < WEEKS; week++) {
    inputs.push(join(folder, `week-${String(week + 1).padStart(2, '0')}.warc.gz`));
    await writeFile(inputs[week], crawlWeek(shops, week, random));
  }
  const companies = join(folder, 'companies.csv');
  await writeFile(companies, `id,url\n${shops.map(({ id, host }) => `${id},www.${host}\n`).join('')}`);
  return { inputs, options: { companies } };
}
