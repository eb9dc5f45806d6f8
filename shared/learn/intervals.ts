// 95 % confidence intervals. A row of weight 3 counts as three independent rows.
import { Random } from '../base/random.ts';
import { prAuc, rankingOf, rocAuc, type Scored } from './metrics.ts';
import type { Ranking } from './ranking.ts';

export type Interval = [low: number, high: number];

const Z_95 = 1.959963984540054;
const RESAMPLES = 400;
/** The bootstrap resamples at most about this many groups of rows, however many rows there are. */
const GROUPS = 2000;

/** By DeLong's variance. NaN with fewer than two rows of either class. */
export function rocAucInterval(...scored: Scored): Interval {
  const ranking = rankingOf(scored);
  const { positives, negatives, positiveTotal, negativeTotal } = ranking;
  if (positiveTotal < 2 || negativeTotal < 2) return [Number.NaN, Number.NaN];
  const area = rocAuc(ranking);
  let positivesAbove = 0;
  let negativesAbove = 0;
  let positiveSquares = 0;
  let negativeSquares = 0;
  for (let i = 0; i < positives.length; i++) {
    positiveSquares += positives[i] * (1 - (negativesAbove + negatives[i] / 2) / negativeTotal - area) ** 2;
    negativeSquares += negatives[i] * ((positivesAbove + positives[i] / 2) / positiveTotal - area) ** 2;
    positivesAbove += positives[i];
    negativesAbove += negatives[i];
  }
  const variance =
    positiveSquares / (positiveTotal * (positiveTotal - 1)) +
    negativeSquares / (negativeTotal * (negativeTotal - 1));
  return clamped(area - Z_95 * Math.sqrt(variance), area + Z_95 * Math.sqrt(variance));
}

/** By the percentiles of a Poisson bootstrap. NaN with fewer than two rows of either class. */
export function prAucInterval(seed: number, ...scored: Scored): Interval {
  const ranking = rankingOf(scored);
  if (ranking.positiveTotal < 2 || ranking.negativeTotal < 2) return [Number.NaN, Number.NaN];
  const groups = coarsen(ranking);
  const lostByGrouping = prAuc(ranking) - prAuc(groups);
  const random = new Random(seed);
  const areas: number[] = [];
  while (areas.length < RESAMPLES) {
    const positives = groups.positives.map((count) => poisson(count, random));
    const negatives = groups.negatives.map((count) => poisson(count, random));
    const positiveTotal = positives.reduce((sum, count) => sum + count, 0);
    if (positiveTotal > 0)
      areas.push(prAuc({ ...groups, positives, negatives, positiveTotal }) + lostByGrouping);
  }
  areas.sort((a, b) => a - b);
  return clamped(areas[RESAMPLES / 40], areas[RESAMPLES - 1 - RESAMPLES / 40]);
}

/** Merging a run of class 0 with the row of class 1 below it leaves average precision as it is. */
function coarsen(ranking: Ranking): Ranking {
  const groups: [threshold: number, positive: number, negative: number][] = [];
  let positive = 0;
  let negative = 0;
  for (let i = 0; i < ranking.thresholds.length; i++) {
    positive += ranking.positives[i];
    negative += ranking.negatives[i];
    if (positive < ranking.positiveTotal / GROUPS && i < ranking.thresholds.length - 1) continue;
    groups.push([ranking.thresholds[i], positive, negative]);
    positive = 0;
    negative = 0;
  }
  const [thresholds, positives, negatives] = [0, 1, 2].map((i) =>
    Float64Array.from(groups, (group) => group[i]),
  );
  return { ...ranking, thresholds, positives, negatives };
}

function poisson(mean: number, random: Random): number {
  if (mean === 0) return 0;
  if (mean > 30) return Math.max(0, Math.round(mean + Math.sqrt(mean) * random.normal()));
  const limit = Math.exp(-mean);
  let count = 0;
  for (let product = random.next(); product > limit; product *= random.next()) count++;
  return count;
}

function clamped(low: number, high: number): Interval {
  return [Math.max(0, low), Math.min(1, high)];
}
