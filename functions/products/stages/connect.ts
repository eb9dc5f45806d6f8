import { UsageError } from '../../../shared/base/errors.ts';
import { hashString } from '../../../shared/base/random.ts';
import { formatCount } from '../../../shared/base/wording.ts';
import type { Stage, TaskRun } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { TableWriter } from '../../../shared/engine/api/table.ts';
import {
  type Delivery,
  ExchangeWriter,
  planDeliveries,
  readDelivery,
} from '../../../shared/engine/shuffle/buckets.ts';
import type { Column } from '../../../shared/formats/tables/table.ts';
import { graphmlLines } from '../graph/graphml.ts';
import { LISTING, Matcher } from '../graph/matching.ts';
import { type Graph, METRICS, measureCompanies } from '../graph/metrics.ts';
import { overlapOf } from '../graph/overlap.ts';
import type { Options } from '../options.ts';
import { OBSERVATION, type Observed } from '../series/observations.ts';
import { MAX_SNAPSHOTS } from '../snapshots.ts';
import { TextOutput } from '../text-output.ts';
import { extract } from './extract.ts';

const text = (name: string): Column => ({ name, type: 'string' });
const MATCH_COLUMNS = ['snapshot', 'product', 'key_type', 'key', 'company', 'url', 'name'].map(text);
const METRIC_COLUMNS = [
  ...['snapshot', 'company'].map(text),
  ...METRICS.map((name): Column => ({ name, type: name === 'degree' ? 'int' : 'double' })),
];

/** Times `MAX_SNAPSHOTS` writers, this is narrow enough an exchange to need no regrouping. */
export const COMPANY_BUCKETS = 256;

interface Task {
  /** Null for a crawl with no page, whose tables are written empty. */
  snapshot: string | null;
  listings: Delivery;
}

export interface Connected extends Observed {
  snapshot: string | null;
  companies: number;
  products: number;
  sharedProducts: number;
  /** The shard of its `Overlap`. */
  overlap: string;
}

async function writeMatches(run: TaskRun, { snapshot, listings }: Task, matcher: Matcher): Promise<void> {
  const table = new TableWriter(run, 'matches', MATCH_COLUMNS);
  for await (const batch of readDelivery(listings, LISTING)) {
    for (const { company, url, name, keys } of batch) {
      for (const key of keys) {
        const product = matcher.joinedBy(key);
        const colon = key.indexOf(':');
        const value = key.slice(colon + 1).replace(` @${company}`, '');
        if (product) table.add([snapshot, product, key.slice(0, colon), value, company, url, name]);
      }
    }
    await table.drain();
  }
  await table.close();
}

async function writeGraph(run: TaskRun, snapshot: string, lines: Iterable<string>): Promise<void> {
  const file = new TextOutput(
    run,
    `graphs/${snapshot.replace(/[%/\\:*?"<>|]/g, encodeURIComponent)}.graphml`,
  );
  await file.add(lines);
  await file.close();
}

async function writeMetrics(run: TaskRun, snapshot: string | null, graph: Graph): Promise<Observed> {
  const table = new TableWriter(run, 'metrics', METRIC_COLUMNS);
  const observations = new ExchangeWriter(run, 'metrics', OBSERVATION);
  for (const [node, values] of measureCompanies(graph).entries()) {
    const company = graph.companies[node];
    const bucket = hashString(company) % COMPANY_BUCKETS;
    table.add([snapshot, company, ...values]);
    observations.add(bucket, { company, order: bucket, slot: run.index * METRICS.length, values });
  }
  await table.close();
  const slots = snapshot === null ? [] : METRICS.map((metric) => ({ metric, snapshot }));
  return { slots, observations: await observations.close() };
}

/** One task for each snapshot: matches its offers, and writes `matches/`, its GraphML and `metrics/`. */
export const connect: Stage<Options, Task, Connected> = {
  name: 'connect',

  async plan(run) {
    const extracted = await run.receipts(extract);
    const names = new Map(
      extracted.flatMap(({ snapshots }) => snapshots.map(({ order, name }) => [order, name])),
    );
    if (names.size > MAX_SNAPSHOTS) {
      const excess = `${formatCount(names.size)} snapshots, more than the limit of ${formatCount(MAX_SNAPSHOTS)}`;
      throw new UsageError(`The crawl has ${excess}. Try --snapshot-by month.`);
    }
    const orders = names.size === 0 && extracted.length > 0 ? [0] : [...names.keys()].sort((a, b) => a - b);
    const deliveries = planDeliveries(
      extracted.map(({ listings }) => listings),
      orders,
    );
    return orders.map((order, i) => ({ snapshot: names.get(order) ?? null, listings: deliveries[i] }));
  },

  async work(task, run) {
    const { snapshot, listings } = task;
    const matcher = new Matcher();
    for await (const batch of readDelivery(listings, LISTING))
      for (const listing of batch) matcher.add(listing);
    await writeMatches(run, task, matcher);

    const graph = matcher.graph();
    const nameOf = (product: string): string | null => matcher.nameOf(product);
    if (snapshot !== null) await writeGraph(run, snapshot, graphmlLines(graph, nameOf));
    const { shared, ...overlap } = overlapOf(graph, nameOf);
    return {
      ...(await writeMetrics(run, snapshot, graph)),
      snapshot,
      companies: graph.companies.length,
      products: graph.products.length,
      sharedProducts: shared,
      overlap: await saveShard(run, 'overlap', JSON.stringify(overlap)),
    };
  },
};
