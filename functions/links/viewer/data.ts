// What the job puts in graph.html, and the viewer reads.
import { groupOf } from '../../../shared/base/sorted.ts';

/** A value of an edge while there is no link. Cosines lie between -1 and 1. */
export const GONE = 2;
/** A value of an edge while the link stands and has no similarity. */
export const UNKNOWN = 3;

/** A link's past, in seconds. It may have been thinned, and then has fewer entries than its counts say. */
export interface EdgeHistory {
  /** When the link came, went, came again and so on. */
  turns: number[];
  lives: number;
  /** The similarity `values[i]` holds from `times[i]`, whenever the link stands, up to the next time. */
  times: number[];
  values: number[];
  steps: number;
}

export interface GraphEdge extends EdgeHistory {
  /** Indexes of `pages`. */
  source: number;
  target: number;
}

export interface PickedGraph {
  /** The most linked first, and those of the input before those outside it. */
  pages: { title: string; outside: boolean }[];
  /** In the order of the later of their two pages. */
  edges: GraphEdge[];
  /** Of the whole run, of which the file may hold only a part. `standing` counts the links at its end. */
  totals: Record<'pages' | 'outsidePages' | 'pairs' | 'standing', number>;
}

export interface GraphData extends PickedGraph {
  from: number;
  to: number;
  linksOnly: boolean;
}

type StoredEdge = [
  source: number,
  target: number,
  turns: number[],
  lives: number,
  times?: number[],
  values?: number[],
  steps?: number,
];

/** As the file has it. The names of an edge's fields would be most of its size. */
export type StoredGraph = Omit<GraphData, 'edges'> & { edges: StoredEdge[] };

export function toStored(graph: GraphData): StoredGraph {
  const edges = graph.edges.map(
    ({ source, target, turns, lives, times, values, steps }): StoredEdge =>
      steps > 0 ? [source, target, turns, lives, times, values, steps] : [source, target, turns, lives],
  );
  return { ...graph, edges };
}

export function fromStored(stored: StoredGraph): GraphData {
  const edges = stored.edges.map(([source, target, turns, lives, times = [], values = [], steps = 0]) => ({
    source,
    target,
    turns,
    lives,
    times,
    values,
    steps,
  }));
  return { ...stored, edges };
}

export const isSimilarity = (value: number): boolean => value < GONE;

const lastAt = (times: number[], time: number): number => (times[0] <= time ? groupOf(times, time) : -1);

export const standsAt = ({ turns }: EdgeHistory, time: number): boolean => lastAt(turns, time) % 2 === 0;

export function valueAt(edge: EdgeHistory, time: number): number {
  return standsAt(edge, time) ? (edge.values[lastAt(edge.times, time)] ?? UNKNOWN) : GONE;
}

/** `to` is absent while the link stands. */
export function livesOf({ turns }: EdgeHistory): { from: number; to?: number }[] {
  return turns.flatMap((from, i) => (i % 2 === 0 ? { from, to: turns[i + 1] } : []));
}
