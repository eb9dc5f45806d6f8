import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../shared/base/random.ts';
import { brierScore, calibrationBins } from '../../../shared/learn/calibration.ts';
import { confusion } from '../../../shared/learn/confusion.ts';
import { prAucInterval, rocAucInterval } from '../../../shared/learn/intervals.ts';
import { curve, prAuc, recallAtPrecision, rocAuc, shareToReview } from '../../../shared/learn/metrics.ts';
import { rank } from '../../../shared/learn/ranking.ts';

const scores = [0.9, 0.8, 0.8, 0.8, 0.6, 0.5, 0.5, 0.3, 0.3, 0.1, 0, 0];
const labels = [1, 1, 0, 1, 0, 1, 0, 0, 1, 0, 0, 1];

function near(...values: number[]) {
  return values.map((value) => expect.closeTo(value, 7));
}

function overlapping(rows: number, seed: number) {
  const random = new Random(seed);
  const labels = Uint8Array.from({ length: rows }, () => +random.chance(0.2));
  return rank(
    Float64Array.from(labels, (label) => 1.5 * label + random.normal()),
    labels,
  );
}

describe('on tied scores, as scikit-learn 1.9 gives them', () => {
  it('measures ROC-AUC, average precision and the Brier score', () => {
    expect([rocAuc, prAuc, brierScore].map((measure) => measure(scores, labels))).toEqual(
      near(0.6527777777777779, 0.6878306878306878, 0.265),
    );
  });

  it('weights rows', () => {
    const weights = [1, 2, 3, 1, 0.5, 1, 4, 0, 2, 1, 1, 0.25];
    expect([rocAuc, prAuc, brierScore].map((measure) => measure(scores, labels, weights))).toEqual(
      near(0.604355716878403, 0.5776568152950214, 0.2817910447761194),
    );
  });

  it('draws the curves', () => {
    const points = curve(rank(scores, labels));
    expect(points.map((point) => point.threshold)).toEqual([0.9, 0.8, 0.6, 0.5, 0.3, 0.1, 0]);
    expect(points.map((point) => 6 * point.falsePositiveRate)).toEqual(near(0, 1, 2, 3, 4, 5, 6));
    expect(points.map((point) => 6 * point.recall)).toEqual(near(1, 3, 3, 4, 5, 5, 6));
    expect(points.map((point) => point.precision)).toEqual(
      near(1, 0.75, 0.6, 0.57142857, 0.55555556, 0.5, 0.5),
    );
  });

  it('bins for calibration', () => {
    const bins = calibrationBins(4, scores, labels);
    expect(bins.map((bin) => bin.observed)).toEqual(near(0.33333333, 0.5, 0, 0.75));
    expect(bins.map((bin) => bin.meanScore)).toEqual(near(0.03333333, 0.4, 0.6, 0.825));
  });

  it('counts confusions, with a class that is never predicted', () => {
    const result = confusion(3, [0, 0, 1, 0, 1, 0, 1, 0, 1, 0], [0, 0, 0, 0, 1, 1, 1, 2, 2, 0]);
    expect(result.counts.flat()).toEqual([4, 1, 0, 1, 2, 0, 1, 1, 0]);
    expect(result.classes.map((each) => each.precision)).toEqual(near(0.66666667, 0.5, 0));
    expect(result.classes.map((each) => each.recall)).toEqual(near(0.8, 0.66666667, 0));
    expect([result.accuracy, result.macroF1]).toEqual(near(0.6, 0.4329004329));
  });
});

it('finds the recall at a precision and the share to review, never cutting a tie', () => {
  expect([1, 0.75, 0.55].map((precision) => recallAtPrecision(precision, scores, labels))).toEqual([
    1 / 6,
    3 / 6,
    5 / 6,
  ]);
  expect(recallAtPrecision(0.9, [1, 1], [0, 1])).toBe(0);
  expect([0.3, 0.75, 1].map((recall) => shareToReview(recall, scores, labels))).toEqual([4 / 12, 9 / 12, 1]);
});

it('gives NaN where a class is absent, and refuses a NaN score', () => {
  const ranking = rank([0.1, 0.2], [0, 0]);
  const measures = [
    rocAuc(ranking),
    prAuc(ranking),
    shareToReview(0.9, ranking),
    ...prAucInterval(1, ranking),
  ];
  expect([...measures, ...rocAucInterval(ranking), rocAuc([], [])]).toEqual(new Array(8).fill(Number.NaN));
  expect(curve(ranking)).toEqual([]);
  expect(() => rocAuc([Number.NaN], [1])).toThrow('A score is NaN.');
});

it('gives the share of pairs in the right order, and DeLong’s variance, for any floats', () => {
  const score = fc.oneof(
    fc.double({ noNaN: true }),
    fc.constantFrom(0, -0, 1, 1 + 2 ** -52, -1, -1 - 2 ** -52),
  );
  const side = fc.array(score, { minLength: 2, maxLength: 30 });
  const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
  const variance = (values: number[]) =>
    mean(values.map((value) => (value - mean(values)) ** 2)) / (values.length - 1);
  const wins = (positive: number, negative: number) => (positive === negative ? 0.5 : +(positive > negative));
  fc.assert(
    fc.property(side, side, (positives, negatives) => {
      const ranking = rank(
        [...positives, ...negatives],
        [...positives.map(() => 1), ...negatives.map(() => 0)],
      );
      const byPositive = positives.map((p) => mean(negatives.map((n) => wins(p, n))));
      const byNegative = negatives.map((n) => mean(positives.map((p) => wins(p, n))));
      const [area, margin] = [
        mean(byPositive),
        1.959963985 * Math.sqrt(variance(byPositive) + variance(byNegative)),
      ];
      expect([rocAuc(ranking), ...rocAucInterval(ranking)]).toEqual(
        near(area, Math.max(0, area - margin), Math.min(1, area + margin)),
      );
    }),
  );
});

it('treats a row of weight 3 as three rows', () => {
  const thrice = (values: number[]) => [...values, ...values, ...values];
  expect(
    rank(
      scores,
      labels,
      scores.map(() => 3),
    ),
  ).toEqual(rank(thrice(scores), thrice(labels)));
});

it.each([1000, 15_000])(
  'gives a PR-AUC interval as wide as the spread of fresh samples of %i rows',
  (rows) => {
    const areas = Array.from({ length: 60 }, (_, seed) => prAuc(overlapping(rows, seed)));
    const mean = areas.reduce((sum, area) => sum + area) / areas.length;
    const deviation = Math.hypot(...areas.map((area) => area - mean)) / Math.sqrt(areas.length - 1);
    const [low, high] = prAucInterval(1, overlapping(rows, 0));
    expect(Math.abs((high - low) / (2 * 1.96 * deviation) - 1)).toBeLessThan(0.25);
    expect(Math.abs((high + low) / 2 - areas[0])).toBeLessThan(deviation / 2);
  },
);

it('thins a long curve, and keeps its ends and its area', () => {
  const ranking = overlapping(20_000, 1);
  const points = curve(ranking, 100);
  expect(points.length).toBeLessThanOrEqual(100);
  expect([points[0].threshold, points.at(-1)?.reviewed]).toEqual([ranking.thresholds[0], 1]);
  const strips = points
    .slice(1)
    .map(
      (point, i) =>
        ((point.falsePositiveRate - points[i].falsePositiveRate) * (point.recall + points[i].recall)) / 2,
    );
  expect(strips.reduce((sum, strip) => sum + strip)).toBeCloseTo(rocAuc(ranking), 2);
});
