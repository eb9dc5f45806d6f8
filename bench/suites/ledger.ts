// WINNOWER_BENCH_DAY and WINNOWER_BENCH_PAST set the revisions of a day and of the past before it.
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { takeInventory } from '../../functions/wikidata/ledger/inventory.ts';
import { sum } from '../../shared/base/sums.ts';
import { formatBytes, formatCount } from '../../shared/base/wording.ts';
import type { Summary } from '../../shared/engine/outputs/summary.ts';
import {
  atMost,
  benchPath,
  dataFile,
  inTurns,
  type Measurement,
  measureOnce,
  program,
  type Result,
  WINNOWER,
} from '../measure.ts';
import type { Traffic } from '../programs/ledger-traffic.ts';
import { DailyHistory } from '../scale/daily-history.ts';

const REVISIONS_PER_DAY = Number(process.env.WINNOWER_BENCH_DAY ?? 50_000);
const PAST_DAYS = Math.ceil(Number(process.env.WINNOWER_BENCH_PAST ?? 5_000_000) / REVISIONS_PER_DAY);
/** In the second case, so few items take all of a smaller day's edits. */
const BUSY = { items: 20, shareOfDay: 0.1 };

const folder = benchPath('ledger');
const [dump, out, past, trial] = ['day.xml', 'out', 'past', 'trial'].map((name) => join(folder, name));

function addTo(ledger: string, input = dump): Promise<Measurement> {
  rmSync(out, { recursive: true, force: true });
  const flags = ['--ledger', ledger, '--model', 'starter', '--workers', '1', '--json', '--out', out];
  return measureOnce([...WINNOWER, 'wikidata', input, ...flags], {});
}

/** A ledger to spoil. Its files never change, so links to them will do. */
function copyOf(ledger?: string): string {
  rmSync(trial, { recursive: true, force: true });
  if (ledger) execFileSync('cp', ['-al', ledger, trial]);
  return trial;
}

const mergeSeconds = ({ stdout }: Measurement): number =>
  (JSON.parse(stdout) as Summary).stages.find(({ name }) => name === 'merge-ledger')?.seconds ?? Number.NaN;

async function trafficOf(ledger: string): Promise<Traffic> {
  return JSON.parse((await measureOnce(program('ledger-traffic', dump, ledger, out), {})).stdout);
}

const figure = (what: string, ours: string, peer = ''): Result => ({
  what,
  ours,
  peer,
  ratio: '',
  target: '',
  met: true,
});

async function sizesOf(ledger: string, what: string): Promise<Result[]> {
  const { tables, pages, revisions, bytes } = await takeInventory(ledger, false);
  const texts = tables.find(({ name }) => name === 'texts')?.bytes ?? Number.NaN;
  return [
    figure(`Texts, per entity, ${what}`, `${formatCount(texts / pages)} bytes`),
    figure(`All else, per revision, ${what}`, `${formatCount((bytes - texts) / revisions)} bytes`),
  ];
}

/** Builds a past day by day, and then times the next day after it and after none. */
async function dayAfterPast(history: DailyHistory, where: string): Promise<Result[]> {
  rmSync(past, { recursive: true, force: true });
  const days: Measurement[] = [];
  for (let day = 0; day < PAST_DAYS; day++) {
    await history.writeNextDay(dump);
    days.push(await addTo(past));
  }
  await history.writeNextDay(dump);
  const [alone, after] = await inTurns([() => addTo(copyOf()), () => addTo(copyOf(past))], 2);
  const merging = sum([...days, after].map(mergeSeconds)) / (PAST_DAYS + 1);
  const seconds = after.seconds - mergeSeconds(after) + merging;
  const [first, later] = [await trafficOf(copyOf()), await trafficOf(copyOf(past))];
  const compared = <Value>(what: string, [ours, peer]: Value[], show: (value: Value) => string): Result =>
    figure(what, show(ours), `after none ${show(peer)}`);
  const { revisionsPerDay } = history;
  return [
    {
      what: `${formatCount(revisionsPerDay)} simulated revisions ${where}, after ${formatCount(PAST_DAYS * revisionsPerDay)}`,
      ours: `${seconds.toFixed(1)} s, of which ${merging.toFixed(1)} s merging`,
      peer: `after none ${alone.seconds.toFixed(1)} s`,
      ratio: `${(seconds / alone.seconds).toFixed(2)}×`,
      target: '≤ 1.5×',
      met: seconds <= 1.5 * alone.seconds,
    },
    compared('Its CPU time', [after, alone], ({ cpuSeconds }) => `${cpuSeconds.toFixed(1)} s`),
    atMost(
      'Peak memory on any day, one worker',
      Math.max(...[...days, after].map((day) => day.peakMegabytes)),
      600,
      'MB',
    ),
    compared('Read from the ledger, on S3', [later, first], ({ bytesRead }) => formatBytes(bytesRead)),
    compared(
      'S3 requests to the ledger',
      [later, first],
      ({ reads, writes }) => `${formatCount(reads)} reads, ${formatCount(writes)} writes`,
    ),
  ];
}

export async function run(): Promise<Result[]> {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  try {
    const busy = new DailyHistory(Math.ceil(BUSY.shareOfDay * REVISIONS_PER_DAY), BUSY.items);
    const results = [
      ...(await dayAfterPast(new DailyHistory(REVISIONS_PER_DAY), 'all over the wiki')),
      ...(await sizesOf(past, 'simulated')),
      ...(await dayAfterPast(busy, `of ${BUSY.items} items`)),
    ];
    const { cpuSeconds } = await addTo(copyOf(), dataFile('wikidata/history/scholarly-history.xml.bz2'));
    return [
      ...results,
      figure('CPU time to add the real scholarly history', `${cpuSeconds.toFixed(1)} s`),
      ...(await sizesOf(trial, 'real')),
    ];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
