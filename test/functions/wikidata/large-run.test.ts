// The Lambda's plan steps are the real ones, on a store that counts. The tasks are not run: each says that it sent
// what it would if its rows fell evenly into the buckets, which makes every list as long as it can be.
// `large-paths.test.ts` takes real rows the same way.
import { beforeAll, expect, it, vi } from 'vitest';
import { times } from '../../../functions/wikidata/exchanges.ts';
import { wikidata } from '../../../functions/wikidata/job.ts';
import { ticketsOf } from '../../../shared/engine/cloud/calls.ts';
import { handlerOf } from '../../../shared/engine/cloud/lambda.ts';
import { cloudFiles, DEPLOYMENT_VARIABLE } from '../../../shared/engine/cloud/protocol.ts';
import { workFiles } from '../../../shared/engine/schedule/records.ts';
import { openRun, stageNamed } from '../../../shared/engine/schedule/run.ts';
import { resolveRequest } from '../../../shared/engine/schedule/spec.ts';
import { BANDS, bandWidth } from '../../../shared/engine/shuffle/bands.ts';
import { bucketsOf } from '../../../shared/engine/shuffle/sizes.ts';
import { dumpXml } from '../../shared/formats/mediawiki/dumps.ts';
import { countingStore } from '../../support/counting-store.ts';

/** Of the dump, 512 MiB each. 4,000 make a run of over 20,000 tasks. */
const PARTITIONS = Number(process.env.WINNOWER_PARTITIONS ?? 4000);
const WORKERS = Number(process.env.WINNOWER_WORKERS ?? 1000);
/** For figures of the usual size. A smaller dump is cut finer, to keep 1,000 Lambdas busy. */
const atUsualSize = it.skipIf(process.env.WINNOWER_PARTITIONS);
const DUMP_BYTES = PARTITIONS * 2 ** 29;
const REVISIONS_PER_PARTITION = 60_000;
const REVISIONS = PARTITIONS * REVISIONS_PER_PARTITION;
/** Bytes that each exchange carries for a revision of the scholarly history. Those that are not listed stay empty. */
const BYTES = {
  pages: 630,
  slices: 850,
  keys: 100,
  totals: 25,
  placements: 10,
  'side-rows': 14,
  'placed-rows': 22,
};
const BY_TIME = ['slices', 'totals', 'placed-rows'];
const ASSEMBLED_BYTES = 768;
const LAST_PLANNED = 'sample';

const attempt = {
  name: 'run',
  out: cloudFiles.out('results', 'wikidata', 'run'),
  work: cloudFiles.work('results', 'wikidata', 'run'),
};
const store = countingStore();
const stages = new Map();
const totals = { ranges: 0, bytes: 0, largestState: 0, rounds: 0 };
let spec = null;

/** Of each exchange's bands. */
const widths = new Map();
const location = `${attempt.work}/regroup-slices/shards/10000-sideRows-10`;

function evenly(bytes, first, count) {
  const stretch = Math.ceil(bytes / count);
  return { location, stretches: Array.from({ length: count }, (_, i) => [first + i, 1000, stretch]) };
}

/** Counts the reads of a task, and returns their bytes. */
function read(task) {
  if (typeof task !== 'object' || task === null) return 0;
  if (!task.ranges) return Object.values(task).reduce((sum, part) => sum + read(part), 0);
  const bytes = task.ranges.reduce((sum, { start, end }) => sum + end - start, 0);
  totals.ranges += task.ranges.length;
  totals.bytes += bytes;
  return bytes;
}

function sentTo(name, task, index, buckets) {
  const isIdle = task.kind && (task.kind === 'truth') !== (name === 'side-rows');
  const share = task.partition
    ? (task.partition.end - task.partition.start) / task.partition.file.size
    : 1 / task.tasks;
  if (isIdle) return undefined;
  if (name === 'times') {
    const count = Math.round((REVISIONS * share * ASSEMBLED_BYTES) / 2 ** 18);
    return {
      least: 1.4e9,
      values: Array.from({ length: count }, (_, i) => [1.4e9 + index * count + i, 2 ** 18]),
    };
  }
  if (!BYTES[name]) return undefined;
  const width = bandWidth({ writers: task.tasks, buckets });
  widths.set(name, width);
  const sent = {
    ...evenly(REVISIONS * share * BYTES[name], 0, Math.ceil(buckets / width)),
    banded: width > 1 || undefined,
  };
  return name === 'pages' ? { ...sent, strays: evenly(10_000, 0, 1), last: `Q${index}` } : sent;
}

let slices = 0;

function resultOf({ flow }, all, index) {
  const task = all[index];
  const bytes = read(task);
  const receipt = { pages: 3000, positives: 100, negatives: 60_000, keys: location, frame: location };
  if (task.band !== undefined) {
    const width = widths.get(task.exchange);
    const next =
      all.find(({ exchange, band }) => exchange === task.exchange && band > task.band)?.band ?? BANDS;
    const sent = evenly(bytes, task.band * width, (next - task.band) * width);
    return { receipt: null, sent: { [`${task.exchange}.regrouped`]: sent } };
  }
  const buckets = bucketsOf(openRun(wikidata, spec, new Set()));
  const sent = (flow?.writes ?? []).map(({ name }) => [
    name,
    sentTo(name, task, index, BY_TIME.includes(name) ? slices : buckets),
  ]);
  return { receipt, sent: Object.fromEntries(sent) };
}

/** Takes a stage's plan steps as the state machine does, and between them leaves the pending tasks' receipts. */
async function pass({ name: stage }) {
  const plan = vi.spyOn(stageNamed(wikidata, stage), 'plan');
  const figures = { tasks: 0, calls: 0, mostRequests: 0 };
  for (let last = { pending: 0 }; ; totals.rounds++) {
    const event = { step: 'plan', attempt, stage, last, lambdas: { map: 'map', reduce: 'reduce' } };
    const before = store.requests.get;
    last = await handlerOf(wikidata)(event);
    figures.mostRequests = Math.max(figures.mostRequests, store.requests.get - before);
    totals.largestState = Math.max(totals.largestState, JSON.stringify(event).length);
    if (last.pending === 0) break;

    const tasks = await plan.mock.results[0].value;
    const calls = JSON.parse(store.files.get(cloudFiles.pending(attempt)).bytes);
    figures.calls += calls.length;
    totals.largestState = Math.max(totals.largestState, JSON.stringify({ attempt, ticket: calls[0] }).length);
    for (const ticket of calls.flatMap(ticketsOf)) {
      const { index } = ticket;
      const { partition } = tasks[index] ?? {};
      const span = partition
        ? { start: { at: partition.start, skip: 0 }, end: { at: partition.end, skip: 0 } }
        : {};
      const record = {
        ...resultOf(stageNamed(wikidata, stage), tasks, index),
        span,
        skipped: 0,
        warnings: [],
        worker: 'lambda 123456',
        startedAt: 1.8e12,
        endedAt: 1.8e12,
      };
      store.put(workFiles.receipt(spec, stage, index), JSON.stringify(record));
      figures.tasks++;
    }
  }
  plan.mockClear();
  stages.set(stage, figures);
}

beforeAll(async () => {
  vi.stubEnv(DEPLOYMENT_VARIABLE, JSON.stringify({ largestTask: 20e9 }));
  for (const level of ['info', 'error']) vi.spyOn(console, level).mockImplementation(() => {});
  store.isDiscarded = (file) => file.endsWith('tasks.jsonl') && !file.includes('/extract/');
  store.put('s3://inbox/dump.xml', dumpXml([]), DUMP_BYTES);
  store.put('s3://inbox/truth.csv', 'REVISION_ID,ROLLBACK_REVERTED\n1,F\n', REVISIONS * BYTES['side-rows']);
  const options = { truth: 's3://inbox/truth.csv', split: 'random', workers: WORKERS };
  spec = { ...(await resolveRequest(wikidata, { inputs: ['s3://inbox/dump.xml'], options })), ...attempt };
  store.put(cloudFiles.spec(attempt), JSON.stringify(spec));
  for (const stage of wikidata.stages) {
    await pass(stage);
    slices ||= (await times.starts(openRun(wikidata, spec, new Set()))).length;
    if (stage.name === LAST_PLANNED) break;
  }
  if (process.env.WINNOWER_PARTITIONS) {
    console.table(Object.fromEntries(stages));
    console.log({ ...totals, ...store.requests, largestLoad: store.largestLoad });
  }
}, 600_000);

atUsualSize('plans over 20,000 tasks, each of which holds about 16 MiB of rows', () => {
  expect([...stages.values()].reduce((sum, { tasks }) => sum + tasks, 0)).toBeGreaterThan(20_000);
  for (const [stage, rowBytes] of Object.entries({ link: BYTES.pages, assemble: ASSEMBLED_BYTES })) {
    const taskBytes = (REVISIONS * rowBytes) / stages.get(stage).tasks;
    expect(taskBytes / 2 ** 24, stage).toSatisfy((share) => share > 0.5 && share < 1.05);
  }
  expect(stages.get('sample').tasks).toBeLessThanOrEqual(500);
});

it("stays within Step Functions' 256 KiB of state and 25,000 events", () => {
  const eventsPerRound = 20;
  expect(totals.largestState).toBeLessThan(2000);
  expect((totals.rounds + wikidata.stages.length) * eventsPerRound).toBeLessThan(1000);
});

atUsualSize("keeps each plan step far from a Lambda's 15 minutes and Node's longest string", () => {
  const [requestsAtOnce, secondsPerRequest] = [32, 0.05];
  for (const [stage, { mostRequests }] of stages) {
    expect((mostRequests / requestsAtOnce) * secondsPerRequest, stage).toBeLessThan(120);
  }
  expect(store.largestLoad).toBeLessThan(256e6);
});

it('reads the history of the run without its receipts', async () => {
  const before = store.bytesLoaded;
  const { tasks } = await openRun(wikidata, spec, new Set()).history();
  expect(tasks.length).toBeGreaterThan(3 * PARTITIONS);
  expect((store.bytesLoaded - before) / tasks.length).toBeLessThan(250);
});

atUsualSize('spends less on requests than on the least Lambda time that moves the bytes', () => {
  // us-east-1's prices, and the 78 MB/s at which a Lambda reads S3.
  const { get, put, list } = store.requests;
  const requests = (totals.ranges + get) * 0.4e-6 + (put + list) * 5e-6;
  const gigabyteSeconds = (DUMP_BYTES * 1.73 + 2 * totals.bytes * 2.94) / 78e6;
  expect(requests).toBeLessThan(gigabyteSeconds * 16.7e-6);
  expect(totals.ranges / PARTITIONS).toBeLessThan(600);
});

it('refuses receipts of more than 256 MB before it reads them', async () => {
  await store.remove([workFiles.done(spec, 'sample')]);
  store.put(workFiles.receipt(spec, 'sample', 0), '', 300e6);
  await expect(pass({ name: 'sample' })).rejects.toThrow(
    'The receipts of the stage sample take 300 MB, and may take 256 MB.',
  );
});
