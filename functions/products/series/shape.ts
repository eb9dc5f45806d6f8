// The measures of Hyndman's tsfeatures, on a series scaled to mean 0 and deviation 1.
import { sum } from '../../../shared/base/sums.ts';
import type { Sample } from './sample.ts';
import { centred, dot, greatest, mean, ROUNDING, variance, withoutGaps } from './statistics.ts';
import { decompose } from './stl.ts';

/** Snapshots to a window, for lumpiness and the three shifts. */
export const WIDTH = 10;

const GRID_POINTS = 32;
/** Added to every density, so that a window with no value near a grid point has a logarithm there. */
const DENSITY_FLOOR = 1e-6;
/** A variance below this, of a scaled series, is taken for none. */
const NO_VARIANCE = 1e-10;

export interface Seasons {
  trend: number;
  season: number;
  linearity: number;
  curvature: number;
  spikiness: number;
  peak: number;
  trough: number;
}

export interface Shape {
  /** Of each window, by its first snapshot. */
  means: number[];
  variances: number[];
  divergences: number[];
  entropy: number;
  seasons: Seasons | undefined;
}

/** A constant series cannot be scaled, and has no shape. */
export function shapeOf(sample: Sample, period: number): Shape | undefined {
  if (!(sample.deviation > 0)) return undefined;
  const scaled = sample.series.map((value) => (value - sample.mean) / sample.deviation);
  const windows = scaled.slice(WIDTH - 1).map((_, start) => withoutGaps(scaled.slice(start, start + WIDTH)));
  const [start, end] = longestStretch(scaled);
  const stretch = scaled.slice(start, end);
  const varies = variance(stretch) > NO_VARIANCE;
  return {
    means: windows.map(mean),
    variances: windows.map(variance),
    divergences: divergences(sample),
    entropy: varies && stretch.length >= 4 ? spectralEntropy(stretch) : Number.NaN,
    seasons: varies && stretch.length > 2 * period ? seasonsOf(stretch, start, period) : undefined,
  };
}

/** The greatest change from a window to the one that follows it. */
export const largestShift = (byWindow: number[]): number =>
  greatest(byWindow.slice(WIDTH).map((after, i) => Math.abs(after - byWindow[i])));

/** The first place of the greatest value, or of one that only rounding sets below it. */
export function placeOfGreatest(values: number[]): number {
  const best = greatest(values);
  const place = values.findIndex((value) => value >= best - 1000 * ROUNDING);
  return place < 0 ? Number.NaN : place;
}

/** The first of the longest stretches with no gap. */
function longestStretch(series: number[]): [start: number, end: number] {
  let best: [number, number] = [0, 0];
  for (let start = 0, end = 1; end <= series.length; end++) {
    if (Number.isNaN(series[end - 1])) start = end;
    else if (end - start > best[1] - best[0]) best = [start, end];
  }
  return best;
}

/** Of the periodogram, whose terms come from Goertzel's recurrence. */
function spectralEntropy(values: number[]): number {
  const deviations = centred(values);
  const powers: number[] = [];
  for (let cycles = 1; 2 * cycles <= values.length; cycles++) {
    const turn = 2 * Math.cos((2 * Math.PI * cycles) / values.length);
    let last = 0;
    let before = 0;
    for (const deviation of deviations) {
      const next = deviation + turn * last - before;
      before = last;
      last = next;
    }
    powers.push(last * last + before * before - turn * last * before);
  }
  const total = sum(powers);
  const terms = powers.map((power) => (power > 0 ? (power / total) * Math.log(total / power) : 0));
  return sum(terms) / Math.log(powers.length);
}

/** The Kullback-Leibler divergence of each window's kernel density from that of the window after it. */
function divergences({ series, count, min, max, q1, q3, deviation }: Sample): number[] {
  if (series.length < 2 * WIDTH) return [];
  const bandwidth = 0.9 * (Math.min(deviation, (q3 - q1) / 1.34) || deviation) * count ** -0.2;
  const step = (max - min) / (GRID_POINTS - 1);
  const height = deviation / (bandwidth * Math.sqrt(2 * Math.PI));
  // Row r holds the sums of the kernels of the first r snapshots, so a window's density is a difference of rows.
  const sums = new Float64Array((series.length + 1) * GRID_POINTS);
  const seen = [0];
  for (const [i, value] of series.entries()) {
    const row = (i + 1) * GRID_POINTS;
    sums.copyWithin(row, row - GRID_POINTS, row);
    seen.push(seen[i] + Number(!Number.isNaN(value)));
    if (!Number.isNaN(value)) addKernel(sums, row, (value - min) / step, step / bandwidth);
  }
  const scales = seen.slice(WIDTH).map((count, start) => height / (count - seen[start]));
  const densityAt = (start: number, point: number): number => {
    const cell = start * GRID_POINTS + point;
    return DENSITY_FLOOR + scales[start] * (sums[cell + WIDTH * GRID_POINTS] - sums[cell]);
  };
  return scales.slice(WIDTH).map((_, start) => {
    let total = 0;
    for (let point = 0; point < GRID_POINTS; point++) {
      const density = densityAt(start, point);
      total += density * Math.log(density / densityAt(start + WIDTH, point));
    }
    return (total * step) / deviation;
  });
}

/** Adds a bell centred at a place on the grid. From its top outwards, the ratio of neighbours shrinks evenly. */
function addKernel(sums: Float64Array, row: number, centre: number, stepInBandwidths: number): void {
  const squared = stepInBandwidths * stepInBandwidths;
  const shrink = Math.exp(-squared);
  const nearest = Math.round(centre);
  const offset = nearest - centre;
  const top = Math.exp(-0.5 * squared * offset * offset);
  sums[row + nearest] += top;
  for (let way = -1; way <= 1; way += 2) {
    let ratio = Math.exp(-squared * (0.5 + way * offset));
    let height = top * ratio;
    for (let point = nearest + way; point >= 0 && point < GRID_POINTS && height > 1e-18; point += way) {
      sums[row + point] += height;
      ratio *= shrink;
      height *= ratio;
    }
  }
}

function seasonsOf(values: number[], start: number, period: number): Seasons {
  const { trend, season } = decompose(values, period);
  const remainder = values.map((value, i) => value - trend[i] - season[i]);
  const noise = variance(remainder);
  const strength = (part: number[]): number => {
    const withNoise = variance(part.map((value, i) => value + remainder[i]));
    return withNoise < NO_VARIANCE ? 0 : Math.max(0, 1 - noise / withNoise);
  };
  const along = (basis: number[]): number => dot(trend, basis) / Math.sqrt(dot(basis, basis));
  const phaseOf = (part: number[]): number =>
    variance(part) < NO_VARIANCE ? Number.NaN : ((start + placeOfGreatest(part)) % period) + 1;
  const times = centred(values.map((_, i) => i));
  const { length } = values;
  return {
    trend: strength(trend),
    season: strength(season),
    linearity: along(times),
    curvature: along(centred(times.map((time) => time * time))),
    spikiness: variance(
      centred(remainder).map((left) => (noise * (length - 1) - left * left) / (length - 2)),
    ),
    peak: phaseOf(season),
    trough: phaseOf(season.map((value) => -value)),
  };
}
