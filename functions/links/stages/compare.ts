import { joined } from '../../../shared/engine/api/exchange.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { cellTable } from '../../../shared/engine/api/table.ts';
import { GraphWriter, graphCandidates } from '../graph.ts';
import { endOf, type Life, unbroken } from '../lives.ts';
import { Neo4jWriter, neo4jTables } from '../neo4j-export.ts';
import { options } from '../options.ts';
import { similaritiesOf } from '../similarity.ts';
import { addPair, emptyStatistics } from '../statistics.ts';
import { type Address, keyOf, loadTimelines, sizeAt } from '../timeline.ts';
import { followed } from './follow.ts';
import { type LinkRow, type PageRow, pages, spanOf, trace } from './trace.ts';

const links = cellTable('links', [
  { name: 'source', type: 'string' },
  { name: 'target', type: 'string' },
  { name: 'ts_from', type: 'timestamp' },
  { name: 'ts_to', type: 'timestamp' },
]);

const similarity = cellTable('similarity', [
  { name: 'source', type: 'string' },
  { name: 'source_timestamp', type: 'timestamp' },
  { name: 'target', type: 'string' },
  { name: 'target_timestamp', type: 'timestamp' },
  { name: 'similarity', type: 'float' },
  { name: 'ts_from', type: 'timestamp' },
  { name: 'ts_to', type: 'timestamp' },
]);

const TIMELINES_AT_ONCE_BYTES = 32 << 20;

/** All the links from one page to another, whichever redirects they went through. */
interface Pair {
  source: string;
  target: string;
  lives: Life[];
  /** Of the source and the target, or none if the target is not in the input. */
  timelines: Address[];
}

/** Brings together all links to a page, and writes both tables and the CSV files for Neo4j. */
export const compare = stage(
  'compare',
  {
    options,
    from: joined({ followed, pages }),
    to: { links, similarity, ...neo4jTables, ...graphCandidates },
  },
  async (input, out, run) => {
    const traced = await run.receipts(trace);
    const shards = traced.map(({ timelines }) => timelines);
    const byTitle = new Map((await input.pages.groups()).map(([page]) => [page.title, page]));
    const neo4j = new Neo4jWriter(out);
    const graph = new GraphWriter(out, spanOf(traced)[1]);
    const statistics = emptyStatistics();

    for (const { title, isRedirect } of byTitle.values()) {
      neo4j.addPage(title);
      if (!isRedirect) graph.addPage(title);
    }
    for (const { batch, addresses } of batchesOf(pairsOf(await input.followed.groups(), byTitle))) {
      const loaded = await loadTimelines(shards, addresses);
      await run.each(batch, ({ source, target, lives, timelines }) => {
        const [from, to] = timelines.map((address) => loaded.get(keyOf(address)));
        const rows = from && to ? similaritiesOf(from, to, lives, run.options.every) : [];
        for (const life of lives) out.links.add([source, target, life.from, endOf(life)]);
        for (const row of rows) {
          out.similarity.add([
            source,
            row.sourceTime,
            target,
            row.targetTime,
            row.value,
            row.from,
            endOf(row),
          ]);
        }
        neo4j.addPair(source, target, rows);
        if (to) graph.addEdge(source, target, rows);
        else graph.addOutsideEdge(source, target, lives);
        addPair(statistics, source, target, lives, rows);
      });
    }
    graph.end();
    return { statistics, neo4j: neo4j.parts(run) };
  },
);

function* pairsOf(byTarget: LinkRow[][], byTitle: Map<string, PageRow>): Generator<Pair> {
  for (const incoming of byTarget) {
    const page = byTitle.get(incoming[0].target);
    let lives: Life[] = [];
    for (const [i, { source, target, timeline, lives: own }] of incoming.entries()) {
      lives = lives.concat(own);
      if (source === incoming[i + 1]?.source) continue;
      yield { source, target, lives: unbroken(lives), timelines: page ? [timeline, page.timeline] : [] };
      lives = [];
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
