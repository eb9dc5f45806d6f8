import { brierScore } from '../../../shared/learn/calibration.ts';
import { type Interval, prAucInterval, rocAucInterval } from '../../../shared/learn/intervals.ts';
import {
  type Areas,
  areasOf,
  pointAtBestF1,
  pointAtPrecision,
  pointAtRecall,
  recallAtPrecision,
  shareToReview,
} from '../../../shared/learn/metrics.ts';
import type { Ranking } from '../../../shared/learn/ranking.ts';
import { baselineRanking, type CountedRows, rankingOfRows } from './score-counts.ts';

export interface Figures extends Areas {
  rows: number;
  vandalism: number;
  rocAucInterval: Interval;
  prAucInterval: Interval;
  /** By precision. */
  recallAtPrecision: Record<string, number>;
  /** The share of edits to review, by the share of vandalism to catch. */
  shareToReview: Record<string, number>;
}

/** A score from which edits are flagged, chosen on validation rows. */
export interface Threshold {
  aim: string;
  threshold: number;
}

export interface Evaluation extends Figures {
  brierScore: number;
  /** The mean score of good anonymous edits over that of good registered ones. */
  bias: number;
  anonymous: Figures;
  registered: Figures;
  baseline: Figures;
  /** With what each does on the test rows. */
  thresholds: (Threshold & { precision: number; recall: number; reviewed: number })[];
}

export function figuresOf(ranking: Ranking, seed: number): Figures {
  const at = (
    levels: number[],
    measure: (level: number, ranking: Ranking) => number,
  ): Record<string, number> => Object.fromEntries(levels.map((level) => [level, measure(level, ranking)]));
  return {
    ...areasOf(ranking),
    rows: ranking.positiveTotal + ranking.negativeTotal,
    vandalism: ranking.positiveTotal,
    rocAucInterval: rocAucInterval(ranking),
    prAucInterval: prAucInterval(seed, ranking),
    recallAtPrecision: at([0.5, 0.9], recallAtPrecision),
    shareToReview: at([0.75, 0.9], shareToReview),
  };
}

/** The first is the one with the best F1. There are none unless the rows have both classes. */
export function chooseThresholds(validation: Ranking): Threshold[] {
  if (validation.positiveTotal === 0 || validation.negativeTotal === 0) return [];
  const points = {
    'best F1': pointAtBestF1(validation),
    'precision 90%': pointAtPrecision(validation, 0.9),
    'recall 75%': pointAtRecall(validation, 0.75),
    'recall 90%': pointAtRecall(validation, 0.9),
  };
  return Object.entries(points).flatMap(([aim, point]) => (point ? { aim, threshold: point.threshold } : []));
}

export function evaluate(rows: CountedRows, thresholds: Threshold[], seed: number): Evaluation {
  const { scores, labels, anonymous, weights } = rows;
  const sum = (value: (i: number) => number): number =>
    weights.reduce((total, weight, i) => total + weight * value(i), 0);
  const meanGoodScore = (editors: number): number => {
    const counts = (i: number): number => Number(labels[i] === 0 && anonymous[i] === editors);
    return sum((i) => counts(i) * scores[i]) / sum(counts);
  };
  const ranking = rankingOfRows(rows);
  const figures = figuresOf(ranking, seed);
  return {
    ...figures,
    brierScore: brierScore(ranking),
    bias: meanGoodScore(1) / meanGoodScore(0),
    anonymous: figuresOf(rankingOfRows(rows, 1), seed),
    registered: figuresOf(rankingOfRows(rows, 0), seed),
    baseline: figuresOf(baselineRanking(rows), seed),
    thresholds: thresholds.map(({ aim, threshold }) => {
      const flagged = sum((i) => Number(scores[i] >= threshold));
      const caught = sum((i) => Number(scores[i] >= threshold) * labels[i]);
      return {
        aim,
        threshold,
        precision: caught / flagged,
        recall: caught / figures.vandalism,
        reviewed: flagged / figures.rows,
      };
    }),
  };
}
