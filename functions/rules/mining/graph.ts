/**
 * The facts as sorted integer arrays. Each fact is an edge at both of its ends, labelled with a *predicate*:
 * twice its relation's number, plus 1 when it is followed from object to subject.
 */
export interface Graph {
  /** Entity `e` has the edges from `starts[e]` up to `starts[e + 1]`, in both orders below. */
  starts: Int32Array;
  /** By predicate, then neighbour. */
  predicates: Int32Array;
  neighbours: Int32Array;
  /** By neighbour, then predicate. */
  pairNeighbours: Int32Array;
  pairPredicates: Int32Array;
  /** The distinct entities that have an edge of predicate `p`, from `sourceStarts[p]`, in order. */
  sourceStarts: Int32Array;
  sources: Int32Array;
}

export const forward = (relation: number): number => 2 * relation;
export const inverse = (predicate: number): number => predicate ^ 1;

/** Where each group starts, given the size of group `g` at index `g + 1`. */
function accumulate(sizes: Int32Array): Int32Array {
  for (let i = 1; i < sizes.length; i++) sizes[i] += sizes[i - 1];
  return sizes;
}

/** Edges in groups: those of entity `e` lie from `starts[e]` up to `starts[e + 1]`. */
type Edges = Pick<Graph, 'starts' | 'predicates' | 'neighbours'>;

/** The facts' edges in the order of their predicates, as the places in `facts` of the ends that they leave. */
function endsByPredicate(facts: Int32Array, relations: number): Int32Array {
  const next = new Int32Array(2 * relations + 1);
  for (let i = 1; i < facts.length; i += 3) {
    next[forward(facts[i]) + 1]++;
    next[forward(facts[i]) + 2]++;
  }
  const ends = new Int32Array(accumulate(next)[2 * relations]);
  for (let i = 1; i < facts.length; i += 3) {
    ends[next[forward(facts[i])]++] = i - 1;
    ends[next[inverse(forward(facts[i]))]++] = i + 1;
  }
  return ends;
}

/** Each entity's edges by predicate, with the neighbours of one predicate in no order, and repeats. */
function groupByEntity(facts: Int32Array, entities: number, relations: number): Edges {
  const ends = endsByPredicate(facts, relations);
  const starts = new Int32Array(entities + 1);
  for (let i = 0; i < ends.length; i++) starts[facts[ends[i]] + 1]++;
  const next = accumulate(starts).slice();
  const [predicates, neighbours] = [new Int32Array(ends.length), new Int32Array(ends.length)];
  for (let i = 0; i < ends.length; i++) {
    const end = ends[i];
    const edge = next[facts[end]]++;
    const isSubject = end % 3 === 0;
    predicates[edge] = isSubject ? forward(facts[end + 1]) : inverse(forward(facts[end - 1]));
    neighbours[edge] = facts[isSubject ? end + 2 : end - 2];
  }
  return { starts, predicates, neighbours };
}

/** Sorts the neighbours of each entity and predicate, and drops repeats, in place. */
function withoutRepeats({ starts, predicates, neighbours }: Edges): Edges {
  let [edge, kept] = [0, 0];
  for (let entity = 1; entity < starts.length; entity++) {
    while (edge < starts[entity]) {
      const predicate = predicates[edge];
      let end = edge + 1;
      while (end < starts[entity] && predicates[end] === predicate) end++;
      if (end - edge > 1) neighbours.subarray(edge, end).sort();
      for (let last = -1; edge < end; edge++) {
        if (neighbours[edge] === last) continue;
        last = neighbours[edge];
        predicates[kept] = predicate;
        neighbours[kept++] = last;
      }
    }
    starts[entity] = kept;
  }
  return { starts, predicates: predicates.subarray(0, kept), neighbours: neighbours.subarray(0, kept) };
}

/** `facts` holds subject, relation and object of each fact in turn. Repeats count once. */
export function indexFacts(facts: Int32Array, entities: number, relations: number): Graph {
  const edges = withoutRepeats(groupByEntity(facts, entities, relations));
  const { starts, predicates, neighbours } = edges;
  const isFirst = (entity: number, edge: number): boolean =>
    edge === starts[entity] || predicates[edge] !== predicates[edge - 1];
  const sourceStarts = new Int32Array(2 * relations + 1);
  for (let entity = 0; entity < entities; entity++) {
    for (let edge = starts[entity]; edge < starts[entity + 1]; edge++) {
      if (isFirst(entity, edge)) sourceStarts[predicates[edge] + 1]++;
    }
  }

  // Going through the entities in order leaves each list below in order too.
  const sources = new Int32Array(accumulate(sourceStarts)[2 * relations]);
  const [pairNeighbours, pairPredicates] = [
    new Int32Array(neighbours.length),
    new Int32Array(neighbours.length),
  ];
  const [sourceEnds, pairEnds] = [sourceStarts.slice(), starts.slice()];
  for (let entity = 0; entity < entities; entity++) {
    for (let edge = starts[entity]; edge < starts[entity + 1]; edge++) {
      if (isFirst(entity, edge)) sources[sourceEnds[predicates[edge]]++] = entity;
      const mirrored = pairEnds[neighbours[edge]]++;
      pairNeighbours[mirrored] = entity;
      pairPredicates[mirrored] = inverse(predicates[edge]);
    }
  }
  return { ...edges, pairNeighbours, pairPredicates, sourceStarts, sources };
}

/** The first index from `start` up to `end` whose value is at least `value`. */
export function lowerBound(values: Int32Array, start: number, end: number, value: number): number {
  let low = start;
  for (let high = end; low < high; ) {
    const middle = (low + high) >>> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The first of an entity's edges whose predicate is at least this one. */
export function firstEdge({ starts, predicates }: Graph, entity: number, predicate: number): number {
  return lowerBound(predicates, starts[entity], starts[entity + 1], predicate);
}

export function hasPredicate(graph: Graph, entity: number, predicate: number): boolean {
  const edge = firstEdge(graph, entity, predicate);
  return edge < graph.starts[entity + 1] && graph.predicates[edge] === predicate;
}

export function hasEdge(
  { starts, pairNeighbours, pairPredicates }: Graph,
  from: number,
  predicate: number,
  to: number,
): boolean {
  const end = starts[from + 1];
  for (
    let edge = lowerBound(pairNeighbours, starts[from], end, to);
    edge < end && pairNeighbours[edge] === to;
    edge++
  ) {
    if (pairPredicates[edge] === predicate) return true;
  }
  return false;
}

export function neighboursOf(graph: Graph, entity: number, predicate: number): Int32Array {
  return graph.neighbours.subarray(
    firstEdge(graph, entity, predicate),
    firstEdge(graph, entity, predicate + 1),
  );
}

export function sourcesOf({ sources, sourceStarts }: Graph, predicate: number): Int32Array {
  return sources.subarray(sourceStarts[predicate], sourceStarts[predicate + 1]);
}
