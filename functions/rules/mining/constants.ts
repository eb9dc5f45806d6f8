// Rules that conclude one answer from one fact: `speaks(a, Dutch)` from `livesIn(a, Ghent)`, or from `livesIn(a, c)`.
import { forward, type Graph, hasPredicate, inverse, neighboursOf, sourcesOf } from './graph.ts';
import { atomOf, freshVariable, type Measured, smoothed, X, Y } from './rule.ts';

/** For each answer, the most confident are kept. */
const RULES_KEPT = 50;
/** Of an entity with more edges than this, only the predicates count: each edge would be visited for every other. */
const HUB_EDGES = 2000;
/** In place of a neighbour. */
const ANYONE = -1;

/** For each edge, and each predicate, how many of the entities have it. */
function sharedEdges({ starts, predicates, neighbours }: Graph, entities: Int32Array): Map<number, number> {
  const counts = new Map<number, number>();
  const count = (predicate: number, neighbour: number): void => {
    const key = predicate * starts.length + neighbour + 1;
    counts.set(key, (counts.get(key) ?? 0) + 1);
  };
  for (const entity of entities) {
    const [start, end] = [starts[entity], starts[entity + 1]];
    for (let edge = start; edge < end; edge++) {
      if (edge === start || predicates[edge] !== predicates[edge - 1]) count(predicates[edge], ANYONE);
      if (end - start <= HUB_EDGES) count(predicates[edge], neighbours[edge]);
    }
  }
  return counts;
}

/** A relation's rules for the share `part` of `parts` of its answers, at either end. */
export function* constantRules(
  graph: Graph,
  relation: number,
  [part, parts]: [number, number],
): Generator<Measured> {
  for (const variable of [X, Y]) {
    const asked = variable === X ? forward(relation) : inverse(forward(relation));
    const pcaSizes = new Map<number, number>();
    const answers = sourcesOf(graph, inverse(asked));
    for (let i = part; i < answers.length; i += parts) {
      const entities = neighboursOf(graph, answers[i], inverse(asked));
      if (entities.length < 2) continue;
      const bodies = [...sharedEdges(graph, entities)].flatMap(([key, support]) => {
        const [predicate, neighbour] = [
          Math.floor(key / graph.starts.length),
          ((key % graph.starts.length) | 0) - 1,
        ];
        if (support < 2 || (predicate === asked && neighbour === answers[i])) return [];
        // That an entity has some fact of the relation is known of the entities above only by the head itself.
        if (predicate === asked && neighbour === ANYONE) return [];
        const holders =
          neighbour === ANYONE
            ? sourcesOf(graph, predicate)
            : neighboursOf(graph, neighbour, inverse(predicate));
        return { key, predicate, neighbour, support, holders, confidence: smoothed(support, holders.length) };
      });
      bodies.sort((a, b) => b.confidence - a.confidence || a.key - b.key);
      for (const { key, predicate, neighbour, support, holders } of bodies.slice(0, RULES_KEPT)) {
        const pcaBodySize =
          pcaSizes.get(key) ?? holders.filter((entity) => hasPredicate(graph, entity, asked)).length;
        pcaSizes.set(key, pcaBodySize);
        yield {
          head: atomOf(variable, asked, answers[i]),
          body: [atomOf(variable, predicate, neighbour === ANYONE ? freshVariable([]) : neighbour)],
          support,
          bodySize: holders.length,
          pcaBodySize,
          distinct: false,
          savedFigures: '',
        };
      }
    }
  }
}
