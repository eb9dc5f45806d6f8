// The filtered ranking of link prediction: each held-out fact is asked from both of its ends.
import { totalOf } from '../../../shared/base/sums.ts';
import { type Term, X, Y } from '../mining/rule.ts';
import { CONFIDENCES, type Ranker } from './ranking.ts';
import type { Reasoner } from './reasoner.ts';

export interface Question {
  side: Term;
  entity: number;
  /** Each is ranked on its own. */
  answers: Set<number>;
  /** All held-out answers, which do not count against one another. */
  alsoTrue: Set<number>;
}

/** Sums over ranked answers. */
export interface Hits {
  answers: number;
  hitsAt1: number;
  hitsAt3: number;
  hitsAt10: number;
  reciprocalRanks: number;
}

export interface Figures {
  facts: number;
  hitsAt1: number;
  hitsAt3: number;
  hitsAt10: number;
  /** Mean reciprocal rank. */
  mrr: number;
}

export function figuresOf(hits: Hits[]): Figures {
  const answers = totalOf(hits, 'answers');
  const mean = (name: keyof Hits): number => totalOf(hits, name) / answers;
  return {
    facts: answers / 2,
    hitsAt1: mean('hitsAt1'),
    hitsAt3: mean('hitsAt3'),
    hitsAt10: mean('hitsAt10'),
    mrr: mean('reciprocalRanks'),
  };
}

/** `asked` and `alsoTrue` hold subject, relation and object of each fact in turn. */
export function questionsOf(relation: number, asked: Int32Array, alsoTrue: Int32Array[]): Question[] {
  return [X, Y].flatMap((side) => {
    const [given, wanted] = side === X ? [0, 2] : [2, 0];
    const questions = new Map<number, Question>();
    for (const facts of [asked, ...alsoTrue]) {
      for (let i = 0; i < facts.length; i += 3) {
        if (facts[i + 1] !== relation) continue;
        const entity = facts[i + given];
        if (facts === asked && !questions.has(entity))
          questions.set(entity, { side, entity, answers: new Set(), alsoTrue: new Set() });
        if (facts === asked) questions.get(entity)?.answers.add(facts[i + wanted]);
        questions.get(entity)?.alsoTrue.add(facts[i + wanted]);
      }
    }
    return [...questions.values()];
  });
}

/** Within a tie every place counts equally. */
function addStanding(hits: Hits, { ahead, tied }: { ahead: number; tied: number }): void {
  const places = tied + 1;
  const within = (top: number): number => Math.min(places, Math.max(0, top - ahead)) / places;
  hits.hitsAt1 += within(1);
  hits.hitsAt3 += within(3);
  hits.hitsAt10 += within(10);
  for (let place = 1; place <= places; place++) hits.reciprocalRanks += 1 / (ahead + place) / places;
}

/** How well each ranker does. An answer is ranked among those not known to be right, and missed if no rule gives it. */
export function rankAnswers(reasoner: Reasoner, rankers: Ranker[], questions: Question[]): Hits[] {
  const answers = questions.reduce((sum, question) => sum + question.answers.size, 0);
  const hits = rankers.map(
    (): Hits => ({ answers, hitsAt1: 0, hitsAt3: 0, hitsAt10: 0, reciprocalRanks: 0 }),
  );
  const orders = Object.entries(CONFIDENCES).flatMap(([name, confidenceOf]) => {
    const own = [...rankers.keys()].filter((i) => rankers[i].ranking.confidence === name);
    return own.length > 0 ? { own, confidences: reasoner.rules.map(confidenceOf) } : [];
  });
  for (const { side, entity, answers: wanted, alsoTrue } of questions) {
    const given = reasoner.answers(side, entity);
    const right = [...wanted].map((answer) => given.get(answer)).filter((places) => places !== undefined);
    if (right.length === 0) continue;
    for (const answer of [...reasoner.known(side, entity), ...alsoTrue]) given.delete(answer);
    const others = [...given.values()];
    for (const { own, confidences } of orders) {
      const byConfidence = (a: number, b: number): number => confidences[b] - confidences[a];
      for (const places of [...right, ...others]) if (places.length > 1) places.sort(byConfidence);
      for (const i of own) {
        for (const places of right)
          if (rankers[i].score(places) > 0) addStanding(hits[i], rankers[i].standing(places, others));
      }
    }
  }
  return hits;
}
