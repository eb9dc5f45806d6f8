// Picks the part of the graph that fits in graph.html. Rows are exchanged by the rank of their target, so the
// last stage reads only the top of a graph of any size.

import { byText } from '../../shared/base/sorted.ts';
import { sum } from '../../shared/base/sums.ts';
import { type Exchange, exchange } from '../../shared/engine/api/exchange.ts';
import type { StageRun, Writers } from '../../shared/engine/api/stage.ts';
import { layout, type ValueOf } from '../../shared/formats/rows.ts';
import { historyOf, limitFor, thinned } from './edge-history.ts';
import type { Pair, Target } from './pairs.ts';
import type { Similarity } from './similarity.ts';
import type { PickedGraph } from './viewer/data.ts';

const MOST_PAGES = 2000;
const MOST_OUTSIDE_PAGES = 10_000;
const MOST_EDGES = 20_000;
/** Of one edge, and of all together. */
const MOST_TURNS = { each: 2000, all: 400_000 };
const MOST_STEPS = { each: 1000, all: 400_000 };
const CANDIDATES_BYTES = 4 << 20;
/** A link that stands outweighs any that have ended, up to two thousand years of them. */
const STANDING_WEIGHT = 2 ** 36;

const nodeRow = layout.row({ title: layout.string, weight: layout.number });
const numbers = layout.list(layout.number);
const edgeRow = layout.row({
  source: layout.string,
  target: layout.string,
  /** Of the target. */
  weight: layout.number,
  history: layout.row({
    turns: numbers,
    lives: layout.number,
    times: numbers,
    values: numbers,
    steps: layout.number,
  }),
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

/** A task's candidates for the viewer. */
export class GraphWriter {
  private readonly weights = new Map<Target, number>();

  constructor(
    private readonly out: Writers<typeof graphCandidates>,
    private readonly now: number,
  ) {}

  /** A page of the input weighs as many as link to it. One outside goes by the links that stand, then by their time. */
  addTarget(target: Target): void {
    const { title, page, incoming } = target;
    const lives = page ? [] : incoming.flatMap((pair) => pair.lives);
    const weight = page
      ? incoming.length
      : sum(lives.map(({ from, to }) => (to === Infinity ? STANDING_WEIGHT + this.now : to) - from));
    this.weights.set(target, weight);
    // As the source of an edge, a redirect would only repeat its target's name.
    if (page?.isRedirect && weight === 0) return;
    (page ? this.out.insideNodes : this.out.outsideNodes).add({ title, weight });
  }

  addPair({ source, target, lives }: Pair, rows: Similarity[]): void {
    (target.page ? this.out.insideEdges : this.out.outsideEdges).add({
      source,
      target: target.title,
      weight: this.weights.get(target) ?? 0,
      history: thinned(historyOf(lives, rows), MOST_TURNS.each, MOST_STEPS.each),
    });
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
  totals: Omit<PickedGraph['totals'], 'outsidePages'>,
): Promise<PickedGraph> {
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
  const mostTurns = limitFor(
    kept.map(({ history }) => history.turns.length),
    MOST_TURNS.all,
  );
  const mostSteps = limitFor(
    kept.map(({ history }) => history.times.length),
    MOST_STEPS.all,
  );
  return {
    pages: ranks.map((rank) => ({ title: titles[rank], outside: rank >= inside.titles.length })),
    edges: kept.map((edge) => ({
      source: indexOf.get(edge.source) ?? 0,
      target: indexOf.get(edge.target) ?? 0,
      ...thinned(edge.history, mostTurns, mostSteps),
    })),
    totals: { ...totals, outsidePages: (await outsideNodes.size(run)).rows },
  };
}

const lastOf = ({ source, target }: { source: number; target: number }): number => Math.max(source, target);
