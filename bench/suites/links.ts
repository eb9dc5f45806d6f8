import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Summary } from '../../shared/engine/outputs/summary.ts';
import {
  atMost,
  benchPath,
  cached,
  dataFile,
  type Measurement,
  measure,
  needProgram,
  program,
  type Result,
  speedUp,
  unpackedSample,
  WINNOWER,
} from '../measure.ts';

const OUT = benchPath('links-out');
const LEAST_MEGABYTES_PER_SECOND = 20;

/** The whole job with its defaults, pinned to one core. */
async function job(input: string, repeats: number): Promise<Measurement & { summary: Summary }> {
  const command = [...WINNOWER, 'links', input, '--out', OUT, '--workers', '1', '--json'];
  const measured = await measure(command, { cores: 1, repeats });
  return { ...measured, summary: JSON.parse(measured.stdout) };
}

async function wtfWikipedia(nth: number, input: string): Promise<{ name: string; seconds: number }> {
  const { stdout } = await measure(program('wtf-wikipedia', String(nth), input), { cores: 1, repeats: 1 });
  return {
    name: `wtf_wikipedia${nth > 1 ? `, scaled from every ${nth}th revision,` : ''}`,
    seconds: Number(stdout),
  };
}

/** The same histories under ten times as many titles. At 2.6 GB they are not kept. */
async function tenfold(history: string): Promise<Measurement> {
  const folder = benchPath('links-tenfold');
  mkdirSync(folder, { recursive: true });
  try {
    for (const name of readdirSync(history)) {
      const xml = readFileSync(join(history, name));
      const lastLetterOfTitle = xml.indexOf('</title>') - 1;
      for (let copy = 0; copy < 10; copy++) {
        xml.write(String(copy), lastLetterOfTitle);
        writeFileSync(join(folder, `${copy}-${name}`), xml);
      }
    }
    return await job(folder, 1);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** From starting Chromium to a page whose graph is laid out. */
async function secondsToOpenViewer(dump: string): Promise<number> {
  needProgram('chromium', 'chromium');
  await job(dump, 1);
  const flags = [
    '--headless',
    '--no-sandbox',
    '--disable-background-networking',
    '--window-size=1300,800',
    '--dump-dom',
  ];
  const { seconds, stdout } = await measure([
    'chromium',
    ...flags,
    pathToFileURL(join(OUT, 'graph.html')).href,
  ]);
  if (!/\d+ links among \d+/.test(stdout)) throw new Error('graph.html drew no graph.');
  return seconds;
}

export async function run(): Promise<Result[]> {
  needProgram('7z', 'p7zip-full');
  const history = await cached('links-history', (folder) =>
    execFileSync('7z', ['x', '-y', `-o${folder}`, join(dataFile('links/history'), '*.7z')]),
  );
  const articles = await unpackedSample(
    'links/dumps/enwiki-latest-pages-articles1.xml-p000000010p000030302-shortened.bz2',
  );

  const once = await job(history, 3);
  const rate = once.summary.stages[0].bytes / 1e6 / once.seconds;
  const tenTimes = await tenfold(history);
  const megabytes = [once, tenTimes].map(({ peakMegabytes }) => peakMegabytes.toFixed(0)).join(' MB, then ');
  return [
    speedUp(
      'Extract stage on 263 MB of history, one core',
      once.summary.stages[0].seconds,
      await wtfWikipedia(25, history),
      20,
    ),
    speedUp(
      'The same on 6 MB of articles, where nothing can be reused',
      (await job(articles, 1)).summary.stages[0].seconds,
      await wtfWikipedia(1, articles),
      1,
    ),
    {
      what: 'Whole job on the history, with training, one core',
      ours: `${rate.toFixed(0)} MB/s`,
      peer: '',
      ratio: '',
      target: `≥ ${LEAST_MEGABYTES_PER_SECOND} MB/s`,
      met: rate >= LEAST_MEGABYTES_PER_SECOND,
    },
    atMost(
      `Peak memory at ten times the input (${megabytes} MB)`,
      tenTimes.peakMegabytes / once.peakMegabytes,
      1.5,
      'times',
    ),
    atMost(
      "Starting Chromium and opening the Greek Wikivoyage's graph",
      await secondsToOpenViewer(dataFile('links/dumps/elwikivoyage-pages-articles.xml.bz2')),
      3,
      's',
    ),
  ];
}
