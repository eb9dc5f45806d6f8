// A model and another system on the same rows.
import { Random } from '../base/random.ts';
import type { Interval } from './intervals.ts';
import { type Areas, areasOf } from './metrics.ts';
import { type Ranking, rank } from './ranking.ts';

/** Test rows that both have scored, in order of time. */
export interface Pairs {
  sessionIds: Float64Array;
  labels: Uint8Array;
  /** How many rows each stands for. */
  weights: Float64Array;
  model: Float64Array;
  other: Float64Array;
}

export interface Comparison {
  rows: number;
  vandalism: number;
  /** Whether the figures are estimates from a sample of the rows. */
  isSampled: boolean;
  model: Areas;
  other: Areas;
  /** The model's less the other's, with 95 % intervals. */
  difference: Areas & { rocAucInterval: Interval; prAucInterval: Interval };
}

const RESAMPLES = 400;

/** Sorts once, and returns the areas for any weights of the rows. */
function measurer(scores: Float64Array, labels: Uint8Array): (weights: Float64Array) => Areas {
  const { thresholds } = rank(scores, labels);
  const stepOf = new Map(Array.from(thresholds, (score, step) => [score, step]));
  const steps = Uint32Array.from(scores, (score) => stepOf.get(score) ?? 0);
  return (weights) => {
    const [negatives, positives] = [0, 1].map(() => new Float64Array(thresholds.length));
    const ranking: Ranking = { thresholds, positives, negatives, positiveTotal: 0, negativeTotal: 0 };
    for (let row = 0; row < steps.length; row++) {
      (labels[row] ? positives : negatives)[steps[row]] += weights[row];
      ranking[labels[row] ? 'positiveTotal' : 'negativeTotal'] += weights[row];
    }
    return areasOf(ranking);
  };
}

function middle95(values: number[]): Interval {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  const tail = Math.floor(sorted.length / 40);
  return [sorted[tail] ?? Number.NaN, sorted[sorted.length - 1 - tail] ?? Number.NaN];
}

/** The intervals come from drawing whole sessions again, since the edits of one rise and fall together. */
export function compare({ sessionIds, labels, weights, model, other }: Pairs, seed: number): Comparison {
  const measurers = [model, other].map((scores) => measurer(scores, labels));
  const differenceOf = ([a, b]: Areas[]): Areas => ({
    rocAuc: a.rocAuc - b.rocAuc,
    prAuc: a.prAuc - b.prAuc,
  });
  const indexOf = new Map([...new Set(sessionIds)].map((id, index) => [id, index]));
  const sessions = Uint32Array.from(sessionIds, (id) => indexOf.get(id) ?? 0);
  const random = new Random(seed);
  const differences = Array.from({ length: RESAMPLES }, () => {
    const draws = new Uint32Array(indexOf.size);
    for (let left = draws.length; left > 0; left--) draws[random.below(draws.length)]++;
    const drawn = weights.map((weight, row) => weight * draws[sessions[row]]);
    return differenceOf(measurers.map((measure) => measure(drawn)));
  });
  const areas = measurers.map((measure) => measure(weights));
  return {
    rows: Math.round(weights.reduce((sum, weight) => sum + weight, 0)),
    vandalism: Math.round(weights.reduce((sum, weight, row) => sum + weight * labels[row], 0)),
    isSampled: weights.some((weight) => weight > 1),
    model: areas[0],
    other: areas[1],
    difference: {
      ...differenceOf(areas),
      rocAucInterval: middle95(differences.map(({ rocAuc }) => rocAuc)),
      prAucInterval: middle95(differences.map(({ prAuc }) => prAuc)),
    },
  };
}
