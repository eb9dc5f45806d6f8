// Measures of how well scores rank class 1 above class 0. Rows with equal scores are flagged together, as in
// scikit-learn. A measure that needs a class which is absent is NaN.
import { type Ranking, rank } from './ranking.ts';

/** Scores, labels and perhaps weights; or, to sort only once for several measures, what `rank` made of them. */
export type Scored =
  [scores: ArrayLike<number>, labels: ArrayLike<number>, weights?: ArrayLike<number>] | [ranking: Ranking];

/** What follows from flagging the rows that score at least `threshold`. */
export interface OperatingPoint {
  threshold: number;
  truePositives: number;
  falsePositives: number;
  precision: number;
  recall: number;
  falsePositiveRate: number;
  /** The share of all rows that is flagged. */
  reviewed: number;
}

export function rankingOf(scored: Scored): Ranking {
  return scored.length === 1 ? scored[0] : rank(...scored);
}

export function rocAuc(...scored: Scored): number {
  const { positives, negatives, positiveTotal, negativeTotal } = rankingOf(scored);
  let above = 0;
  let area = 0;
  for (let i = 0; i < positives.length; i++) {
    area += negatives[i] * (above + positives[i] / 2);
    above += positives[i];
  }
  return area / (positiveTotal * negativeTotal);
}

/** Average precision: the area under the precision-recall curve, with no interpolation. */
export function prAuc(...scored: Scored): number {
  const { positives, negatives, positiveTotal } = rankingOf(scored);
  let caught = 0;
  let flagged = 0;
  let area = 0;
  for (let i = 0; i < positives.length; i++) {
    caught += positives[i];
    flagged += positives[i] + negatives[i];
    if (positives[i] > 0) area += (positives[i] * caught) / flagged;
  }
  return area / positiveTotal;
}

/**
 * Points of the ROC and precision-recall curves, from the highest threshold to the lowest: at most `limit`,
 * evenly spread along both. Empty unless both classes are present.
 */
export function curve(ranking: Ranking, limit = 200): OperatingPoint[] {
  const { thresholds, positiveTotal, negativeTotal } = ranking;
  if (positiveTotal === 0 || negativeTotal === 0) return [];
  const travelled = new Float64Array(thresholds.length);
  let lastPrecision = 0;
  let wobble = 0;
  sweep(ranking, (i, caught, mistaken) => {
    const precision = caught / (caught + mistaken);
    if (i > 0) wobble += Math.abs(precision - lastPrecision);
    lastPrecision = precision;
    travelled[i] = caught / positiveTotal + mistaken / negativeTotal + wobble / 2;
  });
  const last = thresholds.length - 1;
  const step = last < limit ? 0 : (travelled[last] - travelled[0]) / (limit - 1);
  const points: OperatingPoint[] = [];
  let next = 0;
  sweep(ranking, (i, caught, mistaken) => {
    if (i < last && (travelled[i] < next || points.length === limit - 1)) return;
    points.push(pointAt(ranking, i, caught, mistaken));
    next = travelled[i] + step;
  });
  return points;
}

/** The point with the best F1, and of equals the first. There is none without a positive row. */
export function pointAtBestF1(ranking: Ranking): OperatingPoint | undefined {
  let best: [number, number, number] | undefined;
  let bestF1 = 0;
  sweep(ranking, (i, caught, mistaken) => {
    const f1 = (2 * caught) / (caught + mistaken + ranking.positiveTotal);
    if (f1 > bestF1) [best, bestF1] = [[i, caught, mistaken], f1];
  });
  return best && pointAt(ranking, ...best);
}

/** The point with the highest recall among those with at least this precision, if there is one. */
export function pointAtPrecision(ranking: Ranking, precision: number): OperatingPoint | undefined {
  let best: [number, number, number] | undefined;
  sweep(ranking, (i, caught, mistaken) => {
    if (ranking.positives[i] > 0 && caught / (caught + mistaken) >= precision) best = [i, caught, mistaken];
  });
  return best && pointAt(ranking, ...best);
}

/** The point with the highest threshold among those with at least this recall, if there is one. */
export function pointAtRecall(ranking: Ranking, recall: number): OperatingPoint | undefined {
  let first: OperatingPoint | undefined;
  sweep(ranking, (i, caught, mistaken) => {
    if (!first && caught / ranking.positiveTotal >= recall) first = pointAt(ranking, i, caught, mistaken);
  });
  return first;
}

export function recallAtPrecision(precision: number, ...scored: Scored): number {
  const ranking = rankingOf(scored);
  return ranking.positiveTotal > 0 ? (pointAtPrecision(ranking, precision)?.recall ?? 0) : Number.NaN;
}

/** The share of rows to review, from the top, to catch this share of class 1. */
export function shareToReview(recall: number, ...scored: Scored): number {
  return pointAtRecall(rankingOf(scored), recall)?.reviewed ?? Number.NaN;
}

function sweep(
  { positives, negatives }: Ranking,
  visit: (index: number, caught: number, mistaken: number) => void,
): void {
  let caught = 0;
  let mistaken = 0;
  for (let i = 0; i < positives.length; i++) {
    caught += positives[i];
    mistaken += negatives[i];
    visit(i, caught, mistaken);
  }
}

function pointAt(ranking: Ranking, index: number, caught: number, mistaken: number): OperatingPoint {
  return {
    threshold: ranking.thresholds[index],
    truePositives: caught,
    falsePositives: mistaken,
    precision: caught / (caught + mistaken),
    recall: caught / ranking.positiveTotal,
    falsePositiveRate: mistaken / ranking.negativeTotal,
    reviewed: (caught + mistaken) / (ranking.positiveTotal + ranking.negativeTotal),
  };
}

/** A figure that needs a class which the rows lack is NaN, and `null` once it has been through JSON. */
export interface Areas {
  rocAuc: number;
  prAuc: number;
}

export function areasOf(ranking: Ranking): Areas {
  return { rocAuc: rocAuc(ranking), prAuc: ranking.negativeTotal > 0 ? prAuc(ranking) : Number.NaN };
}
