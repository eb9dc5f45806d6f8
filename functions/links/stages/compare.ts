import type { Stage } from '../../../shared/engine/api/job.ts';
import { TableWriter } from '../../../shared/engine/api/table.ts';
import {
  type Delivery,
  type Exchanged,
  loadDelivery,
  planDeliveries,
} from '../../../shared/engine/shuffle/buckets.ts';
import type { Column } from '../../../shared/formats/tables/table.ts';
import { byText, groupByTitle, shareBuckets } from '../buckets.ts';
import { type GraphShards, GraphWriter } from '../graph.ts';
import { endOf, type Life, unbroken } from '../lives.ts';
import type { Neo4jPart } from '../neo4j.ts';
import { Neo4jWriter } from '../neo4j-export.ts';
import type { Options } from '../options.ts';
import { type Similarity, similaritiesOf } from '../similarity.ts';
import { addPair, emptyTally, type Tally } from '../tally.ts';
import { type Address, keyOf, loadTimelines, sizeAt } from '../timeline.ts';
import { follow } from './follow.ts';
import { type LinkRow, linkRow, type PageRow, pageRow, spanOf, trace } from './trace.ts';

const LINK_COLUMNS: Column[] = [
  { name: 'source', type: 'string' },
  { name: 'target', type: 'string' },
  { name: 'ts_from', type: 'timestamp' },
  { name: 'ts_to', type: 'timestamp' },
];

const SIMILARITY_COLUMNS: Column[] = [
  { name: 'source', type: 'string' },
  { name: 'source_timestamp', type: 'timestamp' },
  { name: 'target', type: 'string' },
  { name: 'target_timestamp', type: 'timestamp' },
  { name: 'similarity', type: 'float' },
  { name: 'ts_from', type: 'timestamp' },
  { name: 'ts_to', type: 'timestamp' },
];

/** A row of a table takes about as long as this many bytes of links. */
const BYTES_PER_ROW = 30;
const TIMELINES_AT_ONCE_BYTES = 32 << 20;

interface CompareTask extends Record<'links' | 'pages', Delivery> {
  /** The time of the run's last revision. */
  now: number;
}

export interface Compared {
  tally: Tally;
  neo4j: Neo4jPart[];
  graph: GraphShards;
}

/** All the links from one page to another, whichever redirects they went through. */
interface Pair {
  source: string;
  target: string;
  lives: Life[];
  /** Of the source and the target, or none if the target is not in the input. */
  timelines: Address[];
}

/** Brings together all links to a page, and writes both tables and the CSV files for Neo4j. */
export const compare: Stage<Options, CompareTask, Compared> = {
  name: 'compare',

  async plan(run) {
    const traced = await run.receipts(trace);
    const followed = await run.receipts(follow);
    const pages = traced.map((receipt) => receipt.pages);
    const links = followed.map((receipt) => receipt.links);
    const work = followed.map(
      (receipt): Exchanged => ({
        location: '',
        stretches: receipt.work.map(([bucket, rows]) => [bucket, rows, rows * BYTES_PER_ROW]),
      }),
    );
    const firsts = shareBuckets([...pages, ...links, ...work], run);
    const ownPages = planDeliveries(pages, firsts);
    const [, now] = spanOf(traced);
    return planDeliveries(links, firsts).map((own, i) => ({ links: own, pages: ownPages[i], now }));
  },

  async work(task, run) {
    const shards = (await run.receipts(trace)).map(({ timelines }) => timelines);
    const pages = new Map(groupByTitle(await loadDelivery(task.pages, pageRow), ({ title }) => title));
    const pairs = pairsOf(await loadDelivery(task.links, linkRow), pages);
    const links = new TableWriter(run, 'links', LINK_COLUMNS);
    const similarity = new TableWriter(run, 'similarity', SIMILARITY_COLUMNS);
    const neo4j = new Neo4jWriter(run);
    const graph = new GraphWriter(run, task.now);
    const tally = emptyTally();

    for (const [title, [{ isRedirect }]] of pages) {
      neo4j.addPage(title);
      if (!isRedirect) graph.addPage(title);
    }
    for await (const [{ source, target, lives, timelines }, rows] of compared(pairs, shards, run.options)) {
      for (const life of lives) links.add([source, target, life.from, endOf(life)]);
      for (const row of rows) {
        similarity.add([source, row.sourceTime, target, row.targetTime, row.value, row.from, endOf(row)]);
      }
      neo4j.addPair(source, target, rows);
      if (timelines.length > 0) graph.addEdge(source, target, rows);
      else graph.addOutsideEdge(source, target, lives);
      addPair(tally, source, target, lives, rows);
      for (const writer of [links, similarity, neo4j, graph]) await writer.drain();
    }
    await links.close();
    await similarity.close();
    return { tally, neo4j: await neo4j.close(), graph: await graph.close() };
  },
};

function* pairsOf(links: LinkRow[], pages: Map<string, PageRow[]>): Generator<Pair> {
  for (const [target, incoming] of groupByTitle(links, (link) => link.target)) {
    const [page] = pages.get(target) ?? [];
    incoming.sort((a, b) => byText(a.source, b.source));
    let lives: Life[] = [];
    for (const [i, { source, timeline, lives: own }] of incoming.entries()) {
      lives = lives.concat(own);
      if (source === incoming[i + 1]?.source) continue;
      yield { source, target, lives: unbroken(lives), timelines: page ? [timeline, page.timeline] : [] };
      lives = [];
    }
  }
}

/** Each pair with its similarities. */
async function* compared(
  pairs: Iterable<Pair>,
  shards: string[],
  { every }: Options,
): AsyncGenerator<[Pair, Similarity[]]> {
  for (const { batch, addresses } of batchesOf(pairs)) {
    const timelines = await loadTimelines(shards, addresses);
    for (const pair of batch) {
      const [source, target] = pair.timelines.map((address) => timelines.get(keyOf(address)));
      yield [pair, source && target ? similaritiesOf(source, target, pair.lives, every) : []];
    }
  }
}

/** As many pairs at a time as their timelines fit in memory. */
function* batchesOf(pairs: Iterable<Pair>): Generator<{ batch: Pair[]; addresses: Address[] }> {
  let batch: Pair[] = [];
  let bytes = 0;
  const addresses = new Map<number, Address>();
  for (const pair of pairs) {
    batch.push(pair);
    for (const address of pair.timelines) {
      if (!addresses.has(keyOf(address))) bytes += sizeAt(address);
      addresses.set(keyOf(address), address);
    }
    if (bytes < TIMELINES_AT_ONCE_BYTES) continue;
    yield { batch, addresses: [...addresses.values()] };
    batch = [];
    bytes = 0;
    addresses.clear();
  }
  yield { batch, addresses: [...addresses.values()] };
}
