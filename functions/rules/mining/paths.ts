// Long rules are too many to list. Those worth measuring show as paths between the two ends of known facts.
import { Random } from '../../../shared/base/random.ts';
import { type Graph, inverse, lowerBound } from './graph.ts';
import type { Facts } from './refine.ts';
import { type Atom, atomOf, canonical, freshVariable, X, Y } from './rule.ts';

const FACTS_SAMPLED = 10_000;
/** Edges followed from a fact's end, and from each entity that those reach. */
const FIRST_STEPS = 40;
const SECOND_STEPS = 25;
/** A fact whose ends have so many shorter paths between them needs no longer one to explain it. */
const ENOUGH_PATHS = 20;
/** For each head and length, the commonest are kept. */
const PATHS_KEPT = 500;

/** Two edges in a row, from a fact's end over `middle` to `end`. */
interface Half {
  first: number;
  middle: number;
  second: number;
  end: number;
}

/** Visits an entity's edges, or `most` of them at even distances. */
function someEdges(
  { starts }: Graph,
  entity: number,
  most: number,
  random: Random,
  visit: (edge: number) => void,
): void {
  const step = Math.max(1, (starts[entity + 1] - starts[entity]) / most);
  for (let at = starts[entity] + random.next() * step; at < starts[entity + 1]; at += step)
    visit(Math.floor(at));
}

function halvesFrom(graph: Graph, start: number, avoided: number, random: Random): Half[] {
  const { predicates, neighbours } = graph;
  const halves: Half[] = [];
  someEdges(graph, start, FIRST_STEPS, random, (edge) => {
    const middle = neighbours[edge];
    if (middle === start || middle === avoided) return;
    someEdges(graph, middle, SECOND_STEPS, random, (next) => {
      const end = neighbours[next];
      if (end !== start && end !== middle && end !== avoided)
        halves.push({ first: predicates[edge], middle, second: predicates[next], end });
    });
  });
  return halves;
}

/** The predicates of the edges from one entity to another. */
function between({ starts, pairNeighbours, pairPredicates }: Graph, from: number, to: number): number[] {
  const found: number[] = [];
  const end = starts[from + 1];
  for (
    let edge = lowerBound(pairNeighbours, starts[from], end, to);
    edge < end && pairNeighbours[edge] === to;
    edge++
  )
    found.push(pairPredicates[edge]);
  return found;
}

/** Some paths of three and four edges from `x` to `y` that visit no entity twice, as their predicates. */
function longPaths(graph: Graph, x: number, y: number, longest: number, random: Random): Set<string> {
  const paths = new Set<string>();
  let found = 0;
  someEdges(graph, x, FIRST_STEPS, random, (edge) => {
    if (graph.neighbours[edge] !== y) found += between(graph, graph.neighbours[edge], y).length;
  });
  if (found >= ENOUGH_PATHS) return paths;
  const fromX = halvesFrom(graph, x, y, random);
  for (const { first, second, end } of fromX) {
    for (const third of between(graph, end, y)) paths.add(`${first} ${second} ${third}`);
  }
  if (longest < 4 || found + paths.size >= ENOUGH_PATHS) return paths;
  const fromY = new Map<number, Half[]>();
  for (const half of halvesFrom(graph, y, x, random))
    fromY.get(half.end)?.push(half) ?? fromY.set(half.end, [half]);
  for (const { first, middle, second, end } of fromX) {
    for (const rest of fromY.get(end) ?? []) {
      if (rest.middle !== middle)
        paths.add(`${first} ${second} ${inverse(rest.second)} ${inverse(rest.first)}`);
    }
  }
  return paths;
}

function bodyOf(path: string): Atom[] {
  const predicates = path.split(' ').map(Number);
  const body: Atom[] = [];
  let from = X;
  for (const predicate of predicates) {
    const to = body.length + 1 < predicates.length ? freshVariable(body) : Y;
    body.push(atomOf(from, predicate, to));
    from = to;
  }
  return canonical(body);
}

/** The bodies, of three atoms up to `longest`, that link the ends of most of a head's facts. */
export function commonPaths(graph: Graph, facts: Facts, longest: number, seed: number): Atom[][] {
  if (longest < 3) return [];
  const random = new Random(seed);
  const counts = new Map<string, number>();
  const step = Math.max(1, facts.length / 2 / FACTS_SAMPLED);
  for (let at = 0; at < facts.length / 2; at += step) {
    const [x, y] = facts.subarray(2 * Math.floor(at));
    if (x === y) continue;
    for (const path of longPaths(graph, x, y, longest, random)) counts.set(path, (counts.get(path) ?? 0) + 1);
  }
  const commonest = [...counts].filter(([, count]) => count > 1).sort(([, a], [, b]) => b - a);
  return [3, 4].flatMap((length) =>
    commonest
      .filter(([path]) => path.split(' ').length === length)
      .slice(0, PATHS_KEPT)
      .map(([path]) => bodyOf(path)),
  );
}
