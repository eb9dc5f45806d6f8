// The Lambda's plan steps are the real ones, on a store that counts. The tasks are not run: each leaves the
// receipt that it would if its rows fell evenly into the buckets, which makes every list as long as it can be.
import { beforeAll, expect, it, vi } from 'vitest';
import { wikidata } from '../../../functions/wikidata/job.ts';
import { handlerOf } from '../../../shared/engine/cloud/lambda.ts';
import { cloudFiles, DEPLOYMENT_VARIABLE } from '../../../shared/engine/cloud/protocol.ts';
import { workFiles } from '../../../shared/engine/schedule/records.ts';
import { openRun, stageNamed } from '../../../shared/engine/schedule/run.ts';
import { resolveRequest } from '../../../shared/engine/schedule/spec.ts';
import { bandWidth } from '../../../shared/engine/shuffle/bands.ts';
import { dumpXml } from '../../shared/formats/mediawiki/dumps.ts';
import { countingStore } from '../../support/counting-store.ts';

/** Of the dump, 512 MiB each. 4,000 make a run of over 20,000 tasks. */
const PARTITIONS = Number(process.env.WINNOWER_PARTITIONS ?? 4000);
/** For figures of the usual size. A smaller dump is cut finer, to keep 1,000 Lambdas busy. */
const atUsualSize = it.skipIf(process.env.WINNOWER_PARTITIONS);
const DUMP_BYTES = PARTITIONS * 2 ** 29;
const REVISIONS_PER_PARTITION = 60_000;
/** Bytes that each exchange carries for a revision. */
const BYTES = { page: 256, slice: 400, tally: 100, total: 25, placement: 10, truth: 14, assembled: 512 };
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

function sent(exchange, bytes, spread) {
  const width = bandWidth(spread);
  widths.set(exchange, width);
  return { ...evenly(bytes, 0, Math.ceil(spread.buckets / width)), banded: width > 1 || undefined };
}

function read(...deliveries) {
  const ranges = deliveries.flatMap((delivery) => delivery.ranges);
  const bytes = ranges.reduce((sum, { start, end }) => sum + end - start, 0);
  totals.ranges += ranges.length;
  totals.bytes += bytes;
  return bytes;
}

function regrouped(stage) {
  return ({ exchange, band, ranges }) => {
    const width = widths.get(`${stage} ${exchange}`);
    return { exchange, written: evenly(read({ ranges }), band * width, width) };
  };
}

let slices = 0;
const RECEIPTS = {
  extract({ kind, partition, spread }, index) {
    const { buckets } = spread;
    if (kind === 'truth')
      return { buckets, byId: sent('keys sideRows', partition.end - partition.start, spread) };
    const bytes = REVISIONS_PER_PARTITION * BYTES.page;
    const samples = Math.round((REVISIONS_PER_PARTITION * BYTES.assembled) / 2 ** 18);
    return {
      buckets,
      byPage: sent('pages revisions', bytes, spread),
      ofEarlierPage: evenly(10_000, 0, 1),
      lastTitle: `Q${index}`,
      times: Array.from({ length: samples }, (_, i) => [1.4e9 + index * samples + i, 2 ** 18]),
      earliest: 1.4e9,
    };
  },
  async survey(task) {
    const survey = await stageNamed(wikidata, 'survey').work(task, openRun(wikidata, spec, new Set()));
    slices = survey.sliceStarts.length;
    return survey;
  },
  'regroup-pages': regrouped('pages'),
  link({ deliveries, buckets, tasks: writers }) {
    const revisions = read(...deliveries.map(({ delivery }) => delivery)) / BYTES.page;
    return {
      pages: 3000,
      bySlice: sent('slices rows', revisions * BYTES.slice, { writers, buckets: slices }),
      tallies: sent('keys tallies', revisions * BYTES.tally, { writers, buckets }),
      placements: sent('keys placements', revisions * BYTES.placement, { writers, buckets }),
    };
  },
  'regroup-keys': regrouped('keys'),
  tally: ({ delivery, spread }) =>
    sent('slices totals', (read(delivery) / BYTES.tally) * BYTES.total, spread),
  join({ placements, sideRows, spread }) {
    read(placements);
    return sent('slices sideRows', read(sideRows), spread);
  },
  'regroup-slices': regrouped('slices'),
  assemble({ rows, totals: earlier, sideRows }) {
    read(rows, earlier, sideRows);
    return { positives: 100, negatives: 60_000, keys: location, frame: location };
  },
  sample: () => ({ keys: location, frame: location }),
};

/** Takes a stage's plan steps as the state machine does, and between them leaves the pending tasks' receipts. */
async function pass({ name: stage }) {
  const plan = vi.spyOn(stageNamed(wikidata, stage), 'plan');
  const figures = { tasks: 0, mostRequests: 0 };
  for (let last = { pending: 0 }; ; totals.rounds++) {
    const event = { step: 'plan', attempt, stage, last, lambdas: { map: 'map', reduce: 'reduce' } };
    const before = store.requests.get;
    last = await handlerOf(wikidata)(event);
    figures.mostRequests = Math.max(figures.mostRequests, store.requests.get - before);
    totals.largestState = Math.max(totals.largestState, JSON.stringify(event).length);
    if (last.pending === 0) break;

    const tasks = await plan.mock.results[0].value;
    for (const ticket of JSON.parse(store.files.get(cloudFiles.pending(attempt)).bytes)) {
      const { index } = ticket;
      const { partition } = tasks[index] ?? {};
      const span = partition
        ? { start: { at: partition.start, skip: 0 }, end: { at: partition.end, skip: 0 } }
        : {};
      const receipt = await RECEIPTS[stage](tasks[index], index);
      const record = {
        receipt,
        span,
        skipped: 0,
        warnings: [],
        worker: 'lambda 123456',
        startedAt: 1.8e12,
        endedAt: 1.8e12,
      };
      store.put(workFiles.receipt(spec, stage, index), JSON.stringify(record));
      totals.largestState = Math.max(totals.largestState, JSON.stringify({ attempt, ticket }).length);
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
  store.put(
    's3://inbox/truth.csv',
    'REVISION_ID,ROLLBACK_REVERTED\n1,F\n',
    PARTITIONS * REVISIONS_PER_PARTITION * BYTES.truth,
  );
  const options = { truth: 's3://inbox/truth.csv', split: 'random', workers: 1000 };
  spec = { ...(await resolveRequest(wikidata, { inputs: ['s3://inbox/dump.xml'], options })), ...attempt };
  store.put(cloudFiles.spec(attempt), JSON.stringify(spec));
  for (const stage of wikidata.stages) {
    await pass(stage);
    if (stage.name === LAST_PLANNED) break;
  }
  if (process.env.WINNOWER_PARTITIONS) {
    console.table(Object.fromEntries(stages));
    console.log({ ...totals, ...store.requests, largestLoad: store.largestLoad });
  }
}, 600_000);

atUsualSize('plans over 20,000 tasks, each of which holds about 16 MiB of rows', () => {
  expect([...stages.values()].reduce((sum, { tasks }) => sum + tasks, 0)).toBeGreaterThan(20_000);
  for (const [stage, rowBytes] of Object.entries({ link: BYTES.page, assemble: BYTES.assembled })) {
    const taskBytes = (PARTITIONS * REVISIONS_PER_PARTITION * rowBytes) / stages.get(stage).tasks;
    expect(taskBytes / 2 ** 24, stage).toSatisfy((share) => share > 0.5 && share < 1.05);
  }
  expect(stages.get('sample').tasks).toBeLessThanOrEqual(500);
});

it("stays within Step Functions' 256 KiB of state and 25,000 events", () => {
  const eventsPerRound = 20;
  expect(totals.largestState).toBeLessThan(2000);
  expect((totals.rounds + wikidata.stages.length) * eventsPerRound).toBeLessThan(1000);
});

it("keeps each plan step far from a Lambda's 15 minutes and Node's longest string", () => {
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
