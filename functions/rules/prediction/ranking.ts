import { isVariable, type Measured, openVariables, pcaConfidence, smoothed } from '../mining/rule.ts';

export const CONFIDENCES = {
  pca: pcaConfidence,
  'smoothed pca': ({ support, pcaBodySize }: Measured): number => smoothed(support, pcaBodySize),
  'smoothed standard': ({ support, bodySize }: Measured): number => smoothed(support, bodySize),
};

/** Which of a relation's rules count, and how those that give one answer are combined. */
export interface Ranking {
  confidence: keyof typeof CONFIDENCES;
  /** What each rule counts for, against the one before it. At 0 later rules only break ties, and 1 is noisy-or. */
  discount: number;
  minConfidence: number;
  /** The head included. */
  maxAtoms: number;
  /** `closed` leaves out the rules with a constant in which a variable occurs once. */
  constants: 'none' | 'closed' | 'all';
}

/** More atoms than any rule has. */
export const ANY_LENGTH = 99;

export const BEST_RULE_FIRST: Ranking = {
  confidence: 'pca',
  discount: 0,
  minConfidence: 0,
  maxAtoms: ANY_LENGTH,
  constants: 'all',
};

/** 0 for a rule that the ranking leaves out. */
export function confidenceUnder(
  { confidence, minConfidence, maxAtoms, constants }: Ranking,
  rule: Measured,
): number {
  const value = CONFIDENCES[confidence](rule);
  if (value < minConfidence || rule.body.length >= maxAtoms) return 0;
  if (constants === 'all') return value;
  const hasConstant = [rule.head, ...rule.body].some(
    ({ subject, object }) => !isVariable(subject) || !isVariable(object),
  );
  if (!hasConstant) return value;
  return constants === 'closed' && openVariables(rule).length === 0 ? value : 0;
}

/** Keeps a rule without exceptions from outweighing any number of others. */
const SUREST = 0.9999;
const NEGLIGIBLE = 1e-6;

/** Compares answers by their rules, which are given as places among `rules`, the most confident first. */
export class Ranker {
  readonly confidences: Float64Array;
  /** What each rule adds to the logarithm of the chance that an answer is wrong, with the sign turned. */
  private readonly weights: Float64Array;
  private readonly discount: number;

  constructor(
    readonly ranking: Ranking,
    rules: Measured[],
  ) {
    this.discount = ranking.discount;
    this.confidences = new Float64Array(rules.map((rule) => confidenceUnder(ranking, rule)));
    this.weights = this.confidences.map((confidence) => -Math.log1p(-Math.min(SUREST, confidence)));
  }

  /** From 0, for an answer that no rule gives, to 1. */
  score(places: number[]): number {
    if (this.discount > 0) return -Math.expm1(-this.weightOf(places));
    for (const place of places) if (this.confidences[place] > 0) return this.confidences[place];
    return 0;
  }

  /** Above 0 if the first answer ranks ahead, and 0 for a tie. */
  compare(a: number[], b: number[]): number {
    if (this.discount > 0) return this.weightOf(a) - this.weightOf(b);
    const { confidences } = this;
    for (let i = 0, j = 0; ; i++, j++) {
      while (i < a.length && confidences[a[i]] === 0) i++;
      while (j < b.length && confidences[b[j]] === 0) j++;
      const lead = (i < a.length ? confidences[a[i]] : 0) - (j < b.length ? confidences[b[j]] : 0);
      if (lead !== 0 || i >= a.length) return lead;
    }
  }

  /** How many others rank ahead of an answer, and how many tie with it. */
  standing(own: number[], others: number[][]): { ahead: number; tied: number } {
    const weight = this.weightOf(own);
    const standing = { ahead: 0, tied: 0 };
    for (const other of others) {
      const lead = this.discount > 0 ? this.weightOf(other) - weight : this.compare(other, own);
      if (lead > 0) standing.ahead++;
      else if (lead === 0) standing.tied++;
    }
    return standing;
  }

  private weightOf(places: number[]): number {
    const { weights, discount } = this;
    let sum = 0;
    for (let i = 0, share = 1; i < places.length && share > NEGLIGIBLE; i++) {
      const weight = weights[places[i]];
      if (weight === 0) continue;
      sum += share * weight;
      share *= discount;
    }
    return sum;
  }
}
