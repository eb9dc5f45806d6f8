import { firstEdge, forward, type Graph, inverse, neighboursOf, sourcesOf } from './graph.ts';
import { ANY, ANYWHERE, type Matcher } from './matcher.ts';
import {
  type Atom,
  atomOf,
  canonical,
  compareAtoms,
  freshVariable,
  isVariable,
  keyOf,
  openVariables,
  type Rule,
  type Supported,
  type Term,
  variablesOf,
  X,
  Y,
} from './rule.ts';

export interface Limits {
  minSupport: number;
  maxAtoms: number;
  constants: boolean;
}

/** The values of X and Y for each fact in turn. */
export type Facts = Int32Array;
type OnAtom = (atom: Atom, support: number) => void;

export function factsOf(graph: Graph, { subject, relation, object }: Atom): Facts {
  const predicate = forward(relation);
  const facts: number[] = [];
  if (!isVariable(object)) {
    for (const x of neighboursOf(graph, object, inverse(predicate))) facts.push(x, object);
    return new Int32Array(facts);
  }
  const subjects = isVariable(subject) ? sourcesOf(graph, predicate) : Int32Array.of(subject);
  for (let i = 0; i < subjects.length; i++) {
    const x = subjects[i];
    const end = firstEdge(graph, x, predicate + 1);
    for (let edge = firstEdge(graph, x, predicate); edge < end; edge++) facts.push(x, graph.neighbours[edge]);
  }
  return new Int32Array(facts);
}

function supporting(matcher: Matcher, body: Atom[], facts: Facts): Facts {
  const kept = new Int32Array(facts.length);
  let length = 0;
  for (let i = 0; i < facts.length; i += 2) {
    if (!matcher.given(facts[i], facts[i + 1]).holds(body)) continue;
    kept[length++] = facts[i];
    kept[length++] = facts[i + 1];
  }
  return kept.subarray(0, length);
}

/** For each predicate from one term to another, the facts that support the body with that atom added. */
function predicateSupports(
  matcher: Matcher,
  body: Atom[],
  facts: Facts,
  from: Term,
  to: Term,
): Map<number, number> {
  const isFree = (term: Term): boolean => term !== X && term !== Y && term !== ANYWHERE;
  // The body is known to hold, so it matters only for the values of its own variables.
  const atoms = [...(isFree(from) || isFree(to) ? body : []), { subject: from, relation: ANY, object: to }];
  const supports = new Map<number, number>();
  const count = (): void => {
    const predicate = matcher.read(ANY);
    supports.set(predicate, (supports.get(predicate) ?? 0) + 1);
  };
  for (let i = 0; i < facts.length; i += 2) matcher.given(facts[i], facts[i + 1]).distinct(atoms, ANY, count);
  return supports;
}

/** The values that a variable takes, in groups that each stand for some facts. */
function* valuesOf(
  matcher: Matcher,
  body: Atom[],
  facts: Facts,
  variable: Term,
): Generator<[values: number[], facts: number]> {
  if (variable === X || variable === Y) {
    const counts = new Map<number, number>();
    for (let i = variable === X ? 0 : 1; i < facts.length; i += 2)
      counts.set(facts[i], (counts.get(facts[i]) ?? 0) + 1);
    for (const [value, count] of counts) yield [[value], count];
    return;
  }
  for (let i = 0; i < facts.length; i += 2) {
    const values: number[] = [];
    matcher.given(facts[i], facts[i + 1]).distinct(body, variable, () => values.push(matcher.read(variable)));
    yield [values, 1];
  }
}

/** The support of each atom from a variable to a constant. */
function constantAtoms(matcher: Matcher, body: Atom[], facts: Facts, from: Term, onAtom: OnAtom): void {
  const { starts, predicates, neighbours } = matcher.graph;
  const supports = new Map<number, { support: number; group: number[] }>();
  for (const [group, count] of valuesOf(matcher, body, facts, from)) {
    for (const entity of group) {
      for (let edge = starts[entity]; edge < starts[entity + 1]; edge++) {
        const key = predicates[edge] * starts.length + neighbours[edge];
        const known = supports.get(key);
        if (!known) supports.set(key, { support: count, group });
        else if (known.group !== group) {
          known.support += count;
          known.group = group;
        }
      }
    }
  }
  for (const [key, { support }] of supports) {
    onAtom(atomOf(from, Math.floor(key / starts.length), (key % starts.length) | 0), support);
  }
}

/** The rules with one atom more that have the support, and can still be closed. `facts` support the rule. */
function refinements(matcher: Matcher, rule: Rule, facts: Facts, limits: Limits): Supported[] {
  const { head, body } = rule;
  const variables = variablesOf([head, ...body]);
  const open = openVariables(rule);
  // Each atom that may follow this one closes two variables at most.
  const closable = 2 * (limits.maxAtoms - body.length - 2);
  const leavesOpen = (...terms: Term[]): number =>
    open.filter((variable) => !terms.includes(variable)).length;

  const refined: Supported[] = [];
  const onAtom: OnAtom = (atom, support) => {
    if (support < limits.minSupport || [head, ...body].some((other) => compareAtoms(other, atom) === 0))
      return;
    refined.push({ head, body: canonical([...body, atom]), support });
  };
  const addEach = (from: Term, to: Term, named = to): void => {
    for (const [predicate, support] of predicateSupports(matcher, body, facts, from, to))
      onAtom(atomOf(from, predicate, named), support);
  };
  // A closed rule has each of the head's variables in its body, so its first atom may as well have the first.
  for (const [i, from] of (body.length === 0 ? variables.slice(0, 1) : variables).entries()) {
    for (const to of variables.slice(i + 1)) if (leavesOpen(from, to) <= closable) addEach(from, to);
    if (leavesOpen(from) + 1 <= closable) addEach(from, ANYWHERE, freshVariable(body));
    if (limits.constants && leavesOpen(from) <= closable) constantAtoms(matcher, body, facts, from, onAtom);
  }
  return refined;
}

/**
 * Every closed rule for a head with enough support, grown atom by atom. Support only falls as a rule grows, so
 * a rule without it is not grown. The work can be shared: this is the share `part` of `parts` of the first atoms.
 */
export function* closedRules(
  matcher: Matcher,
  head: Atom,
  limits: Limits,
  [part, parts]: [number, number],
): Generator<Supported> {
  const seen = new Set<string>();
  function* grow(rule: Rule, facts: Facts): Generator<Supported> {
    for (const [i, child] of refinements(matcher, rule, facts, limits).entries()) {
      const key = keyOf(child.body);
      if (seen.has(key) || (rule.body.length === 0 && i % parts !== part)) continue;
      seen.add(key);
      if (openVariables(child).length === 0) yield child;
      if (child.body.length + 1 < limits.maxAtoms) yield* grow(child, supporting(matcher, child.body, facts));
    }
  }
  yield* grow({ head, body: [] }, factsOf(matcher.graph, head));
}
