import type { Measured } from '../mining/rule.ts';

export interface Prediction {
  subject: number;
  relation: number;
  object: number;
  score: number;
  /** How many rules give it, and the best of them. */
  rules: number;
  rule: Measured;
}

/** Without a limit for each relation, one with a perfect rule would fill any list. */
export const LISTED_PER_RELATION = 20;

const likeliestFirst = (a: Prediction, b: Prediction): number =>
  b.score - a.score ||
  b.rules - a.rules ||
  a.relation - b.relation ||
  a.subject - b.subject ||
  a.object - b.object;

/** Keeps the best few predictions of each relation. */
export class Likeliest {
  private readonly byRelation = new Map<number, Prediction[]>();

  offer(prediction: Prediction): void {
    const kept = this.byRelation.get(prediction.relation) ?? [];
    if (kept.length === LISTED_PER_RELATION && likeliestFirst(prediction, kept[kept.length - 1]) > 0) return;
    this.byRelation.set(
      prediction.relation,
      [...kept, prediction].sort(likeliestFirst).slice(0, LISTED_PER_RELATION),
    );
  }

  all(): Prediction[] {
    return [...this.byRelation.values()].flat().sort(likeliestFirst);
  }
}
