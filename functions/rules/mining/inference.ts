import { candidatesFor } from './confidence.ts';
import { firstEdge, forward, inverse, lowerBound } from './graph.ts';
import { type Matcher, UNBOUND } from './matcher.ts';
import { isVariable, type Measured, pcaConfidence, type Term, X, Y } from './rule.ts';

/** Starts a question about an entity, to which what the graph already knows is no answer. */
function ask(matcher: Matcher, entity: number, predicate: number, except?: number): void {
  const { graph } = matcher;
  matcher.forget();
  const end = firstEdge(graph, entity, predicate + 1);
  for (let edge = firstEdge(graph, entity, predicate); edge < end; edge++) {
    if (graph.neighbours[edge] !== except) matcher.remember(graph.neighbours[edge]);
  }
}

/** Calls back for each new answer that a rule puts at the head's other end, when `entity` is at the end `side`. */
function conclude(
  matcher: Matcher,
  { head, body }: Measured,
  side: Term,
  entity: number,
  onAnswer: () => void,
): void {
  const own = side === X ? head.subject : head.object;
  const other = side === X ? head.object : head.subject;
  if (!isVariable(own) && own !== entity) return;
  matcher.given(side === X ? entity : UNBOUND, side === Y ? entity : UNBOUND);
  if (isVariable(other)) matcher.further(body, other, onAnswer);
  else matcher.holds(body, () => matcher.remember(other) && onAnswer());
}

/** For each subject in a range, in order, the rules that may conclude something of it, in the order given. */
export function rulesBySubject(
  matcher: Matcher,
  rules: Measured[],
  [start, end]: [number, number],
): { subjects: Int32Array; rulesOf: Map<number, Measured[]> } {
  const rulesOf = new Map<number, Measured[]>();
  for (const rule of rules) {
    const { subject } = rule.head;
    const all = isVariable(subject) ? candidatesFor(matcher.graph, rule.body, X) : Int32Array.of(subject);
    for (let i = lowerBound(all, 0, all.length, start); i < all.length && all[i] < end; i++) {
      const list = rulesOf.get(all[i]);
      if (list) list.push(rule);
      else rulesOf.set(all[i], [rule]);
    }
  }
  return { subjects: new Int32Array([...rulesOf.keys()]).sort(), rulesOf };
}

/**
 * The facts about a subject that the rules imply and the graph lacks, each with the first rule that implies it.
 * During `onFact` the matcher holds the values that fired the rule.
 */
export function predictFor(
  matcher: Matcher,
  rules: Measured[],
  subject: number,
  onFact: (object: number, rule: Measured) => void,
): void {
  ask(matcher, subject, forward(rules[0].head.relation));
  let rule: Measured;
  const onAnswer = (): void => onFact(matcher.read(rule.head.object), rule);
  for (rule of rules) conclude(matcher, rule, X, subject, onAnswer);
}

/** A held-out fact with one end asked for. `alsoTrue` are the answers of all held-out facts to the question. */
export interface Question {
  relation: number;
  side: Term;
  entity: number;
  answer: number;
  alsoTrue: Set<number>;
}

/** Sums over questions. */
export interface Hits {
  questions: number;
  hitsAt1: number;
  hitsAt10: number;
  reciprocalRanks: number;
}

export const noHits = (): Hits => ({ questions: 0, hitsAt1: 0, hitsAt10: 0, reciprocalRanks: 0 });

/**
 * Ranks the answer by its best rule's confidence among entities not known to be right. Within a tie every place
 * counts equally, and an answer that no rule gives is a miss. The rules come most confident first.
 */
export function addAnswer(
  hits: Hits,
  matcher: Matcher,
  rules: Measured[],
  { relation, side, entity, answer, alsoTrue }: Question,
): void {
  const confidences = new Map<number, number>();
  ask(matcher, entity, side === X ? forward(relation) : inverse(forward(relation)), answer);
  for (const other of alsoTrue) if (other !== answer) matcher.remember(other);
  for (const rule of rules) {
    const confidence = pcaConfidence(rule);
    if (confidence < (confidences.get(answer) ?? 0)) break;
    const other = side === X ? rule.head.object : rule.head.subject;
    conclude(matcher, rule, side, entity, () => confidences.set(matcher.read(other), confidence));
  }
  hits.questions++;
  const own = confidences.get(answer);
  if (own === undefined) return;
  const ahead = [...confidences.values()].filter((confidence) => confidence > own).length;
  const tied = confidences.size - ahead;
  for (let rank = ahead + 1; rank <= confidences.size; rank++) {
    hits.hitsAt1 += rank === 1 ? 1 / tied : 0;
    hits.hitsAt10 += rank <= 10 ? 1 / tied : 0;
    hits.reciprocalRanks += 1 / rank / tied;
  }
}
