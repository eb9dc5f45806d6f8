import { writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { parse } from 'csv-parse/sync';
import { METRICS } from '../../functions/products/graph/metrics.ts';
import { Random } from '../../shared/base/random.ts';
import {
  atMost,
  benchPath,
  cached,
  dataFile,
  inTurns,
  measure,
  measureOnce,
  program,
  pythonWith,
  type Result,
  speedUp,
  WINNOWER,
} from '../measure.ts';
import { scoreOffers } from '../shop-scores.ts';

const COMPANIES = 40_000;
const WEEKS = 52;

/** The peer's figures are those that the pages' benchmark publishes. */
async function scoreShopPages(out: string): Promise<Result[]> {
  const offers = parse<Record<string, string>>(await readFile(`${out}/offers/part-00000.csv`), {
    columns: true,
  });
  const scores = scoreOffers(
    offers,
    await readFile(dataFile('products/shops/shop-pages-truth.jsonl'), 'utf8'),
  );
  const rows = [
    ['price', 0.667, 0.85],
    ['sku', 0.515, 0.65],
    ['availability', 0.615, 0.9],
  ] as const;
  return rows.map(([field, published, least]) => ({
    what: `F1 for ${field} on those pages, on which the cues were developed`,
    ours: scores[field].toFixed(3),
    peer: `extruct ${published} (published)`,
    ratio: '',
    target: `≥ ${least}`,
    met: scores[field] >= least,
  }));
}

async function compareExtraction(): Promise<Result[]> {
  const pages = dataFile('products/shops/shop-pages.warc.gz');
  const python = pythonWith('extruct', 'warcio');
  const out = benchPath('products');
  const [peer, markup, job] = await inTurns(
    [
      [python, 'bench/peers/products_extruct.py', pages],
      program('extract-markup', pages),
      [...WINNOWER, 'products', pages, '--workers', '1', '--format', 'csv', '--out', out],
    ].map((command) => () => measureOnce(command, { cores: 1 })),
  );
  if (markup.stdout !== peer.stdout) throw new Error('The two programs read different numbers of pages.');
  const extruct = { name: 'extruct', seconds: peer.cpuSeconds };
  return [
    speedUp(
      'CPU time to extract four syntaxes from 70 shop pages (42 MB), one core',
      markup.cpuSeconds,
      extruct,
      10,
    ),
    speedUp('CPU time of the whole job on them, with offers, graph and report', job.cpuSeconds, extruct, 5),
    ...(await scoreShopPages(out)),
  ];
}

/** Random walks with a few gaps: whole numbers for the degree, and fractions for the other metrics. */
function writeSeries(path: string): void {
  const random = new Random(1);
  const weeks = Array.from({ length: WEEKS }, (_, week) => week + 1);
  const lines = [['ID', ...METRICS.flatMap((metric) => weeks.map((week) => metric + week))].join()];
  for (let company = 0; company < COMPANIES; company++) {
    const absent = weeks.map(() => random.chance(0.02));
    const cells = METRICS.flatMap((metric) => {
      let level = 5 + 100 * random.next();
      return absent.map((isAbsent) => {
        level *= Math.exp(0.05 * random.normal());
        return isAbsent ? '' : level.toFixed(metric === 'degree' ? 0 : 6);
      });
    });
    lines.push([company, ...cells].join());
  }
  writeFileSync(path, `${lines.join('\n')}\n`);
}

async function timeDerivatives(): Promise<Result> {
  const series = await cached('simulated-series.csv', writeSeries);
  const command = [
    ...WINNOWER,
    'products',
    '--series',
    series,
    '--workers',
    '2',
    '--out',
    benchPath('products'),
  ];
  const { seconds } = await measure(command, { cores: 2, repeats: 1 });
  return atMost(
    'Features of 40,000 simulated companies, 4 metrics over 52 weeks, two cores',
    seconds,
    60,
    's',
  );
}

export async function run(): Promise<Result[]> {
  return [...(await compareExtraction()), await timeDerivatives()];
}
