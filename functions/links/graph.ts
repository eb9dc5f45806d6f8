// Picks the part of the graph that fits in graph.html. Rows are in buckets by the rank of their target, so the
// last stage reads only the top of a graph of any size.

import { sum } from '../../shared/base/sums.ts';
import type { TaskRun } from '../../shared/engine/api/job.ts';
import {
  type Exchanged,
  ExchangeWriter,
  loadDelivery,
  planDeliveries,
  readDelivery,
} from '../../shared/engine/shuffle/buckets.ts';
import { layout, type ValueOf } from '../../shared/formats/rows.ts';
import { byText, lowestBuckets } from './buckets.ts';
import type { Life } from './lives.ts';
import { GONE, type GraphData, type Steps, UNKNOWN } from './viewer/data.ts';

const MOST_PAGES = 2000;
const MOST_OUTSIDE_PAGES = 500;
const MOST_EDGES = 20_000;
const MOST_STEPS_OF_AN_EDGE = 500;
const MOST_STEPS = 400_000;
const CANDIDATES_BYTES = 1 << 20;

/** The weight of a page in the input is how many pages link to it, and of one outside, for how long they did. */
const nodeRow = layout.row({ title: layout.string, weight: layout.number });
const edgeRow = layout.row({
  source: layout.string,
  target: layout.string,
  times: layout.list(layout.number),
  values: layout.list(layout.number),
});
type Edge = ValueOf<typeof edgeRow>;

type Side = 'inside' | 'outside';
export type GraphShards = Record<Side, { nodes: Exchanged; edges: Exchanged }>;

const bucketOf = (weight: number): number => 256 - Math.floor(4 * Math.log2(1 + weight));

/** At most about `most` steps: of those close together in time, the last. */
function thinned({ times, values }: Steps, most: number): Steps {
  if (times.length <= most) return { times, values };
  const slotOf = (time: number): number =>
    Math.floor(((time - times[0]) * most) / (times[times.length - 1] - times[0]));
  const isKept = (_: number, i: number): boolean => i === 0 || slotOf(times[i]) !== slotOf(times[i + 1]);
  return { times: times.filter(isKept), values: values.filter(isKept) };
}

function stepsOf(rows: (Life & { value?: number })[]): Steps {
  const steps: Steps = { times: [], values: [] };
  for (const [i, { from, to, value = Number.NaN }] of rows.entries()) {
    steps.times.push(from);
    steps.values.push(Number.isNaN(value) ? UNKNOWN : Math.round(value * 1e4) / 1e4);
    if (to === Infinity || to === rows[i + 1]?.from) continue;
    steps.times.push(to);
    steps.values.push(GONE);
  }
  return thinned(steps, MOST_STEPS_OF_AN_EDGE);
}

/** Takes edges target by target. */
class SideWriter {
  private readonly nodes;
  private readonly edges;
  private incoming: Edge[] = [];
  private weight = 0;

  constructor(run: TaskRun, side: Side) {
    this.nodes = new ExchangeWriter(run, `${side}-nodes`, nodeRow);
    this.edges = new ExchangeWriter(run, `${side}-edges`, edgeRow);
  }

  add(edge: Edge, weight: number): void {
    if (edge.target !== this.incoming[0]?.target) this.endTarget();
    this.incoming.push(edge);
    this.weight += weight;
  }

  addNode(title: string, weight: number): void {
    this.nodes.add(bucketOf(weight), { title, weight });
  }

  drain(): Promise<void> {
    return this.edges.drain();
  }

  async close(): Promise<GraphShards[Side]> {
    this.endTarget();
    return { nodes: await this.nodes.close(), edges: await this.edges.close() };
  }

  private endTarget(): void {
    if (this.incoming.length > 0) this.addNode(this.incoming[0].target, this.weight);
    for (const edge of this.incoming) this.edges.add(bucketOf(this.weight), edge);
    this.incoming = [];
    this.weight = 0;
  }
}

/** A task's candidates for the viewer. */
export class GraphWriter {
  private readonly inside: SideWriter;
  private readonly outside: SideWriter;
  private readonly unlinked = new Set<string>();

  constructor(
    run: TaskRun,
    private readonly now: number,
  ) {
    this.inside = new SideWriter(run, 'inside');
    this.outside = new SideWriter(run, 'outside');
  }

  addPage(title: string): void {
    this.unlinked.add(title);
  }

  addEdge(source: string, target: string, rows: (Life & { value: number })[]): void {
    if (rows.length === 0) return;
    this.unlinked.delete(target);
    this.inside.add({ source, target, ...stepsOf(rows) }, 1);
  }

  addOutsideEdge(source: string, target: string, lives: Life[]): void {
    const seconds = sum(lives.map(({ from, to }) => Math.min(to, this.now) - from));
    this.outside.add({ source, target, ...stepsOf(lives) }, seconds);
  }

  async drain(): Promise<void> {
    await this.inside.drain();
    await this.outside.drain();
  }

  async close(): Promise<GraphShards> {
    for (const title of this.unlinked) this.inside.addNode(title, 0);
    return { inside: await this.inside.close(), outside: await this.outside.close() };
  }
}

/** The heaviest pages of one side, and the edges to them from pages that are `sources` or, without those, among them. */
async function heaviest(
  written: GraphShards[Side][],
  most: number,
  sources?: string[],
): Promise<{ titles: string[]; edges: Edge[] }> {
  const candidates = await loadDelivery(
    lowestBuckets(
      written.map(({ nodes }) => nodes),
      CANDIDATES_BYTES,
    ),
    nodeRow,
  );
  const nodes = candidates.sort((a, b) => b.weight - a.weight || byText(a.title, b.title)).slice(0, most);
  const titles = nodes.map(({ title }) => title);
  const [targets, allowed] = [new Set(titles), new Set(sources ?? titles)];
  const beyond = bucketOf(nodes.at(-1)?.weight ?? 0) + 1;
  const [delivery] = planDeliveries(
    written.map(({ edges }) => edges),
    [0, beyond],
  );
  const edges: Edge[] = [];
  for await (const rows of readDelivery(delivery, edgeRow)) {
    for (const edge of rows) if (targets.has(edge.target) && allowed.has(edge.source)) edges.push(edge);
  }
  return { titles, edges };
}

export async function pickGraph(
  shards: GraphShards[],
  pages: number,
  [from, to]: [number, number],
): Promise<GraphData> {
  const inside = await heaviest(
    shards.map((shard) => shard.inside),
    MOST_PAGES,
  );
  const outside = await heaviest(
    shards.map((shard) => shard.outside),
    MOST_OUTSIDE_PAGES,
    inside.titles,
  );
  const titles = [...inside.titles, ...outside.titles];
  const rankOf = new Map(titles.map((title, rank) => [title, rank]));
  const ranked = [...inside.edges, ...outside.edges]
    .map((edge) => ({ ...edge, source: rankOf.get(edge.source) ?? 0, target: rankOf.get(edge.target) ?? 0 }))
    .sort((a, b) => lastOf(a) - lastOf(b) || a.source - b.source || a.target - b.target);

  // A page is in the file with all its edges to the pages before it, or not at all.
  const cut = ranked.length > MOST_EDGES ? lastOf(ranked[MOST_EDGES]) : Infinity;
  const kept = ranked.filter((edge) => lastOf(edge) < cut);
  const ranks = [...new Set(kept.flatMap(({ source, target }) => [source, target]))].sort((a, b) => a - b);
  const indexOf = new Map(ranks.map((rank, index) => [rank, index]));
  const steps = sum(kept.map(({ times }) => times.length));
  const mostSteps = steps > MOST_STEPS ? Math.floor(MOST_STEPS / kept.length) : Infinity;
  const outsideNodes = shards.flatMap((shard) => shard.outside.nodes.stretches);
  return {
    from,
    to,
    pages: ranks.map((rank) => ({ title: titles[rank], outside: rank >= inside.titles.length })),
    edges: kept.map((edge) => ({
      source: indexOf.get(edge.source) ?? 0,
      target: indexOf.get(edge.target) ?? 0,
      ...thinned(edge, mostSteps),
    })),
    totals: { pages, outsidePages: sum(outsideNodes.map(([, rows]) => rows)) },
  };
}

const lastOf = ({ source, target }: { source: number; target: number }): number => Math.max(source, target);
