// Picks the part of the graph that fits in graph.html. Rows are exchanged by the rank of their target, so the
// last stage reads only the top of a graph of any size.

import { byText } from '../../shared/base/sorted.ts';
import { sum, totalOf } from '../../shared/base/sums.ts';
import { type Exchange, exchange, type RowWriter } from '../../shared/engine/api/exchange.ts';
import type { StageRun, Writers } from '../../shared/engine/api/stage.ts';
import { layout, type ValueOf } from '../../shared/formats/rows.ts';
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
  /** Of the target. */
  weight: layout.number,
  times: layout.list(layout.number),
  values: layout.list(layout.number),
});
type Node = ValueOf<typeof nodeRow>;
type Edge = ValueOf<typeof edgeRow>;

const range = ({ weight }: { weight: number }): number => 256 - Math.floor(4 * Math.log2(1 + weight));

export const graphCandidates = {
  insideNodes: exchange<Node>('inside-nodes', nodeRow, { range }),
  insideEdges: exchange<Edge>('inside-edges', edgeRow, { range }),
  outsideNodes: exchange<Node>('outside-nodes', nodeRow, { range }),
  outsideEdges: exchange<Edge>('outside-edges', edgeRow, { range }),
};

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
  private incoming: Edge[] = [];

  constructor(
    readonly nodes: RowWriter<Node>,
    private readonly edges: RowWriter<Edge>,
  ) {}

  /** With its share of the target's weight. */
  add(edge: Edge): void {
    if (edge.target !== this.incoming[0]?.target) this.endTarget();
    this.incoming.push(edge);
  }

  endTarget(): void {
    const weight = totalOf(this.incoming, 'weight');
    if (this.incoming.length > 0) this.nodes.add({ title: this.incoming[0].target, weight });
    for (const edge of this.incoming) this.edges.add({ ...edge, weight });
    this.incoming = [];
  }
}

/** A task's candidates for the viewer. */
export class GraphWriter {
  private readonly inside: SideWriter;
  private readonly outside: SideWriter;
  private readonly unlinked = new Set<string>();

  constructor(
    out: Writers<typeof graphCandidates>,
    private readonly now: number,
  ) {
    this.inside = new SideWriter(out.insideNodes, out.insideEdges);
    this.outside = new SideWriter(out.outsideNodes, out.outsideEdges);
  }

  addPage(title: string): void {
    this.unlinked.add(title);
  }

  addEdge(source: string, target: string, rows: (Life & { value: number })[]): void {
    if (rows.length === 0) return;
    this.unlinked.delete(target);
    this.inside.add({ source, target, weight: 1, ...stepsOf(rows) });
  }

  addOutsideEdge(source: string, target: string, lives: Life[]): void {
    const weight = sum(lives.map(({ from, to }) => Math.min(to, this.now) - from));
    this.outside.add({ source, target, weight, ...stepsOf(lives) });
  }

  end(): void {
    for (const title of this.unlinked) this.inside.nodes.add({ title, weight: 0 });
    this.inside.endTarget();
    this.outside.endTarget();
  }
}

/** The heaviest pages of one side, and the edges to them from pages that are `sources` or, without those, among them. */
async function heaviest(
  run: StageRun,
  [nodes, edges]: [Exchange<Node>, Exchange<Edge>],
  most: number,
  sources?: string[],
): Promise<{ titles: string[]; edges: Edge[] }> {
  const candidates = await (await nodes.lowest(run, CANDIDATES_BYTES)).all();
  const kept = candidates.sort((a, b) => b.weight - a.weight || byText(a.title, b.title)).slice(0, most);
  const titles = kept.map(({ title }) => title);
  const [targets, allowed] = [new Set(titles), new Set(sources ?? titles)];
  const isKept = ({ source, target }: Edge): boolean => targets.has(target) && allowed.has(source);
  return { titles, edges: await edges.lookup(run, kept.map(range), isKept) };
}

export async function pickGraph(
  run: StageRun,
  pages: number,
  [from, to]: [number, number],
): Promise<GraphData> {
  const { insideNodes, insideEdges, outsideNodes, outsideEdges } = graphCandidates;
  const inside = await heaviest(run, [insideNodes, insideEdges], MOST_PAGES);
  const outside = await heaviest(run, [outsideNodes, outsideEdges], MOST_OUTSIDE_PAGES, inside.titles);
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
  return {
    from,
    to,
    pages: ranks.map((rank) => ({ title: titles[rank], outside: rank >= inside.titles.length })),
    edges: kept.map((edge) => ({
      source: indexOf.get(edge.source) ?? 0,
      target: indexOf.get(edge.target) ?? 0,
      ...thinned(edge, mostSteps),
    })),
    totals: { pages, outsidePages: (await outsideNodes.size(run)).rows },
  };
}

const lastOf = ({ source, target }: { source: number; target: number }): number => Math.max(source, target);
