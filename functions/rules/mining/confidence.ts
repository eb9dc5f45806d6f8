import { forward, type Graph, hasPredicate, inverse, neighboursOf, sourcesOf } from './graph.ts';
import { type Matcher, UNBOUND } from './matcher.ts';
import {
  type Atom,
  canonical,
  isVariable,
  keyOf,
  type Measured,
  type Supported,
  type Term,
  X,
  Y,
} from './rule.ts';

/** The side of the head on which the facts are taken to be complete: the one with more distinct values. */
export function functionalVariable(graph: Graph, { subject, relation, object }: Atom): Term {
  if (!isVariable(subject) || !isVariable(object)) return Math.min(subject, object);
  const predicate = forward(relation);
  return sourcesOf(graph, inverse(predicate)).length > sourcesOf(graph, predicate).length ? Y : X;
}

/** Entities in order, among which are all the values that a body allows for one of its variables. */
export function candidatesFor(graph: Graph, body: Atom[], variable: Term): Int32Array {
  const lists = body.flatMap(({ subject, relation, object }) => {
    if (subject !== variable && object !== variable) return [];
    const [other, predicate] =
      subject === variable ? [object, forward(relation)] : [subject, inverse(forward(relation))];
    return [isVariable(other) ? sourcesOf(graph, predicate) : neighboursOf(graph, other, inverse(predicate))];
  });
  return lists.sort((a, b) => a.length - b.length)[0];
}

/** How many pairs the body holds for with each candidate for one variable. Counted when first asked for. */
class PairCounts {
  readonly candidates: Int32Array;
  private readonly counts: Int32Array;

  constructor(
    private readonly matcher: Matcher,
    private readonly rule: Supported,
    private readonly variable: Term,
  ) {
    this.candidates = candidatesFor(matcher.graph, rule.body, variable);
    this.counts = new Int32Array(this.candidates.length).fill(-1);
  }

  of(index: number): number {
    if (this.counts[index] < 0) {
      const { matcher, rule, variable } = this;
      const entity = this.candidates[index];
      const other = variable === X ? rule.head.object : rule.head.subject;
      matcher.given(variable === X ? entity : UNBOUND, variable === Y ? entity : UNBOUND);
      this.counts[index] = isVariable(other)
        ? matcher.distinct(rule.body, other)
        : Number(matcher.holds(rule.body));
    }
    return this.counts[index];
  }

  total(): number {
    let sum = 0;
    for (let i = 0; i < this.counts.length; i++) sum += this.of(i);
    return sum;
  }
}

/** Of rules that share one body, those that reach the PCA confidence. Counting stops as soon as one cannot. */
export function measureRules(matcher: Matcher, rules: Supported[], minPca: number): Measured[] {
  const { graph } = matcher;
  const sides = new Map<Term, PairCounts>();
  let bodySize: number | undefined;
  return rules.flatMap((rule) => {
    const { head, body, support } = rule;
    const variable = functionalVariable(graph, head);
    const pairs = sides.get(variable) ?? new PairCounts(matcher, rule, variable);
    sides.set(variable, pairs);
    const predicate = variable === X ? forward(head.relation) : inverse(forward(head.relation));
    let pcaBodySize = 0;
    for (let i = 0; i < pairs.candidates.length; i++) {
      if (!hasPredicate(graph, pairs.candidates[i], predicate)) continue;
      pcaBodySize += pairs.of(i);
      if (support / pcaBodySize < minPca) return [];
    }
    bodySize ??= pairs.total();
    return { head, body, support, bodySize, pcaBodySize, distinct: false, savedFigures: '' };
  });
}

/**
 * The rules that are more confident than each closed rule whose body is part of their own. Such a part has at
 * least their support, so it is among `rules` unless its confidence is too low to matter.
 */
export function betterThanParents(rules: Measured[]): Measured[] {
  const byKey = new Map(rules.map((rule) => [keyOf([rule.head, ...rule.body]), rule]));
  return rules.filter(({ head, body, support, pcaBodySize }) => {
    for (let subset = 1; subset < (1 << body.length) - 1; subset++) {
      const parent = byKey.get(keyOf([head, ...canonical(body.filter((_, i) => subset & (1 << i)))]));
      if (parent && parent.support * pcaBodySize >= support * parent.pcaBodySize) return false;
    }
    return true;
  });
}
