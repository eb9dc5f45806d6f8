// Measures a body on as many of its entities as a fixed amount of work allows. For most bodies that is all of them.
import { candidatesFor, functionalVariable } from './confidence.ts';
import { forward, type Graph, hasPredicate, inverse } from './graph.ts';
import { type Matcher, UNBOUND } from './matcher.ts';
import { type Atom, type Measured, type Rule, X, Y } from './rule.ts';

/** A step binds one variable. */
const STEPS_PER_BODY = 200_000;
/** A body that takes more for the average entity would slow down every question, and gives answers by the thousand. */
const MOST_STEPS_PER_ENTITY = 10_000;
/** A prime above any count of entities, so its multiples visit every place of a list once, far apart. */
const STRIDE = 179_424_673;

/** How many of the body's pairs each entity is in, at one end. */
class PairsByEntity {
  readonly entities: number[] = [];

  constructor(private readonly counts: Int32Array) {}

  add(entity: number, pairs: number): void {
    if (this.counts[entity] === 0) this.entities.push(entity);
    this.counts[entity] += pairs;
  }

  /** The pairs of the entities that have an edge of this predicate. */
  having(graph: Graph, predicate: number): number {
    let pairs = 0;
    for (const entity of this.entities)
      if (hasPredicate(graph, entity, predicate)) pairs += this.counts[entity];
    return pairs;
  }

  clear(): void {
    for (const entity of this.entities.splice(0)) this.counts[entity] = 0;
  }
}

export class Estimator {
  private readonly atStart: PairsByEntity;
  private readonly atEnd: PairsByEntity;

  constructor(private readonly matcher: Matcher) {
    const { length } = matcher.graph.starts;
    [this.atStart, this.atEnd] = [0, 1].map(() => new PairsByEntity(new Int32Array(length)));
  }

  /** The figures of rules that share one body, in which different variables stand for different entities. */
  measure(rules: Rule[]): Measured[] {
    const { graph } = this.matcher;
    const [{ body }] = rules;
    const [ofX, ofY] = [X, Y].map((variable) => candidatesFor(graph, body, variable));
    // The end with more entities has fewer pairs for each, and so gives the steadier sample.
    const start = ofX.length >= ofY.length ? X : Y;
    const { hits, pairs, scale } = this.sample(body, start, start === X ? ofX : ofY);
    const leaving = (variable: number, relation: number): number =>
      variable === X ? forward(relation) : inverse(forward(relation));
    return rules.flatMap(({ head }) => {
      const seen = hits.get(leaving(start, head.relation)) ?? 0;
      if (seen < 2) return [];
      const complete = functionalVariable(graph, head);
      const known = (complete === start ? this.atStart : this.atEnd).having(
        graph,
        leaving(complete, head.relation),
      );
      const [support, bodySize, pcaBodySize] = [seen, pairs, known].map((count) => Math.round(count * scale));
      return { head, body, support, bodySize, pcaBodySize, distinct: true, savedFigures: '' };
    });
  }

  /** `hits` are the pairs that are also linked by an edge, by its predicate. `scale` makes up for what was not tried. */
  private sample(
    body: Atom[],
    start: number,
    entities: Int32Array,
  ): { hits: Map<number, number>; pairs: number; scale: number } {
    const { matcher, atStart, atEnd } = this;
    const { starts, predicates, neighbours } = matcher.graph;
    const end = start === X ? Y : X;
    const onPair = (): void => atEnd.add(matcher.read(end), 1);
    const hits = new Map<number, number>();
    let [tried, steps, pairs] = [0, 0, 0];
    atStart.clear();
    atEnd.clear();
    for (; tried < entities.length && steps < STEPS_PER_BODY; tried++) {
      const entity = entities[(tried * STRIDE) % entities.length];
      matcher.given(start === X ? entity : UNBOUND, start === Y ? entity : UNBOUND, true);
      const own = matcher.distinct(body, end, onPair, STEPS_PER_BODY);
      steps += matcher.steps();
      if (own === 0) continue;
      pairs += own;
      atStart.add(entity, own);
      for (let edge = starts[entity]; edge < starts[entity + 1]; edge++) {
        if (matcher.found(neighbours[edge]))
          hits.set(predicates[edge], (hits.get(predicates[edge]) ?? 0) + 1);
      }
    }
    if (steps > tried * MOST_STEPS_PER_ENTITY) hits.clear();
    return { hits, pairs, scale: entities.length / tried };
  }
}
