import { forward, hasEdge, inverse, lowerBound, neighboursOf, sourcesOf } from '../mining/graph.ts';
import { type Matcher, UNBOUND } from '../mining/matcher.ts';
import { isVariable, type Measured, type Term, X, Y } from '../mining/rule.ts';

/** For each answer to a question, the places of the rules that give it, in order. */
export type Answers = Map<number, number[]>;

/** The rules that may answer a question from one end, by what they require of the entity that is asked about. */
interface Index {
  /** That it is this entity. */
  byEntity: Map<number, number[]>;
  /** That it has an edge of this predicate, to this entity or to `UNBOUND`, which is any. */
  byEdge: Map<number, Map<number, number[]>>;
}

function addTo(lists: Map<number, number[]>, key: number, value: number): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** Answers questions about one relation with its rules. `side` is the end, X or Y, at which the entity is given. */
export class Reasoner {
  private readonly indexes = new Map<Term, Index>();

  constructor(
    private readonly matcher: Matcher,
    private readonly relation: number,
    readonly rules: Measured[],
  ) {}

  /** The entities in a range, in order, of which some rule may conclude a fact as its subject. */
  subjects([start, end]: [number, number]): Int32Array {
    const { byEntity, byEdge } = this.indexOf(X);
    const found = new Set([...byEntity.keys()].filter((entity) => entity >= start && entity < end));
    for (const [predicate, byNeighbour] of byEdge) {
      for (const neighbour of byNeighbour.has(UNBOUND) ? [UNBOUND] : byNeighbour.keys()) {
        const all = this.holders(predicate, neighbour);
        for (let i = lowerBound(all, 0, all.length, start); i < all.length && all[i] < end; i++)
          found.add(all[i]);
      }
    }
    return Int32Array.from(found).sort();
  }

  /** The answers that the graph has already. */
  known(side: Term, entity: number): Int32Array {
    const predicate = forward(this.relation);
    return neighboursOf(this.matcher.graph, entity, side === X ? predicate : inverse(predicate));
  }

  knows(subject: number, object: number): boolean {
    return hasEdge(this.matcher.graph, subject, forward(this.relation), object);
  }

  /**
   * `onFirst` hears of an answer when its first rule gives it, and gets the list to which later rules are added.
   * The matcher then holds the values that fired the rule.
   */
  answers(
    side: Term,
    entity: number,
    onFirst?: (answer: number, rule: Measured, places: number[]) => void,
  ): Answers {
    const { matcher, rules } = this;
    const answers: Answers = new Map();
    let [place, other] = [0, 0];
    const onAnswer = (): void => {
      const answer = matcher.read(other);
      const earlier = answers.get(answer);
      if (earlier) return void earlier.push(place);
      const places = [place];
      answers.set(answer, places);
      onFirst?.(answer, rules[place], places);
    };
    for (place of this.rulesFor(side, entity)) {
      const { head, body, distinct } = rules[place];
      other = side === X ? head.object : head.subject;
      matcher.given(side === X ? entity : UNBOUND, side === Y ? entity : UNBOUND, distinct);
      if (isVariable(other)) matcher.distinct(body, other, onAnswer);
      else matcher.holds(body, onAnswer);
    }
    return answers;
  }

  private holders(predicate: number, neighbour: number): Int32Array {
    const { graph } = this.matcher;
    return neighbour === UNBOUND
      ? sourcesOf(graph, predicate)
      : neighboursOf(graph, neighbour, inverse(predicate));
  }

  private rulesFor(side: Term, entity: number): number[] {
    const { starts, predicates, neighbours } = this.matcher.graph;
    const { byEntity, byEdge } = this.indexOf(side);
    const places: number[] = [];
    const add = (some: number[] | undefined): void => {
      if (some) for (const place of some) places.push(place);
    };
    add(byEntity.get(entity));
    for (let edge = starts[entity]; edge < starts[entity + 1]; ) {
      const end = lowerBound(predicates, edge, starts[entity + 1], predicates[edge] + 1);
      const byNeighbour = byEdge.get(predicates[edge]);
      add(byNeighbour?.get(UNBOUND));
      for (; byNeighbour && edge < end; edge++) add(byNeighbour.get(neighbours[edge]));
      edge = end;
    }
    return places.length > 1 ? places.sort((a, b) => a - b) : places;
  }

  private indexOf(side: Term): Index {
    const made = this.indexes.get(side);
    if (made) return made;
    const index: Index = { byEntity: new Map(), byEdge: new Map() };
    for (const [place, { head, body }] of this.rules.entries()) {
      const own = side === X ? head.subject : head.object;
      if (!isVariable(own)) {
        addTo(index.byEntity, own, place);
        continue;
      }
      // Of the edges that the body requires, the rarest.
      const [{ predicate, neighbour }] = body
        .filter(({ subject, object }) => subject === own || object === own)
        .map(({ subject, relation, object }) => {
          const [predicate, other] =
            subject === own ? [forward(relation), object] : [inverse(forward(relation)), subject];
          const neighbour = isVariable(other) ? UNBOUND : other;
          return { predicate, neighbour, holders: this.holders(predicate, neighbour).length };
        })
        .sort((a, b) => a.holders - b.holders);
      const byNeighbour = index.byEdge.get(predicate) ?? new Map<number, number[]>();
      index.byEdge.set(predicate, byNeighbour);
      addTo(byNeighbour, neighbour, place);
    }
    this.indexes.set(side, index);
    return index;
  }
}
