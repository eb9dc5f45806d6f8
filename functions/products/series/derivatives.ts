// Each derivative is one entry here. The columns, the warning about short series and the report's table follow.
import { sum } from '../../../shared/base/sums.ts';
import { type Sample, sampleOf } from './sample.ts';
import { largestShift, placeOfGreatest, type Seasons, type Shape, shapeOf, WIDTH } from './shape.ts';
import {
  ascending,
  autocorrelations,
  dot,
  greatest,
  longestRun,
  mean,
  movingAverage,
  quantile,
  rankCorrelationWithTime,
  variance,
  withoutGaps,
} from './statistics.ts';
import { type Fit, fitTrend, LAGS, TRENDS, type Trend } from './trends.ts';

/** A quarter of a year of weeks. */
const RECENT = 13;
/** Shorter series get the same columns as a year of weeks, so that runs can be compared. */
const YEAR = 52;

interface Analysis extends Sample {
  fits: Fit[];
  shape: Shape | undefined;
}

export interface Derivative<From = Analysis> {
  name: string;
  /** With fewer snapshots than this it is missing for every company. */
  needs: number;
  formula: string;
  of(from: From): number | undefined;
}

function entry<From = Analysis>(
  name: string,
  needs: number,
  formula: string,
  of: Derivative<From>['of'],
): Derivative<From> {
  return { name, needs, formula, of };
}

function moment({ values, mean, deviation }: Sample, power: 3 | 4): number {
  const scaled = values.map((value) => (value - mean) / deviation);
  const squares = scaled.map((z) => z * z);
  return dot(squares, power === 3 ? scaled : squares) / values.length;
}

const isOutlier = ({ q1, q3 }: Sample, y: number): boolean =>
  y < q1 - 1.5 * (q3 - q1) || y > q3 + 1.5 * (q3 - q1);

const SUMMARY: Derivative[] = [
  entry('COUNT', 1, 'n', (s) => s.count),
  entry('MEAN', 1, 'ȳ', (s) => s.mean),
  entry('STDEV', 2, 's', (s) => s.deviation),
  entry('STDERM', 2, 's / √n', (s) => s.deviation / Math.sqrt(s.count)),
  entry('MEDIAN', 1, 'the median', (s) => s.median),
  entry('MAD', 1, '1.4826 × the median distance from the median', ({ values, median }) => {
    return 1.4826 * quantile(ascending(values.map((y) => Math.abs(y - median))), 0.5);
  }),
  entry('MIN', 1, 'the least value', (s) => s.min),
  entry('MAX', 1, 'the greatest value', (s) => s.max),
  entry('RNG', 1, 'MAX − MIN', (s) => s.max - s.min),
  entry('SUM', 1, 'Σy', (s) => sum(s.values)),
  entry('Q1', 1, 'the lower quartile, interpolated linearly', (s) => s.q1),
  entry('Q3', 1, 'the upper quartile', (s) => s.q3),
  entry('IQR', 1, 'Q3 − Q1', (s) => s.q3 - s.q1),
  entry('QDC', 1, '(Q3 − Q1) / (Q3 + Q1)', (s) => (s.q3 - s.q1) / (s.q3 + s.q1)),
  entry('MED_FIRST_50_ORD', 1, 'the median of the lower half, with the middle value', ({ sorted, count }) =>
    quantile(sorted.subarray(0, Math.ceil(count / 2)), 0.5),
  ),
  entry('MED_LAST_50_ORD', 1, 'the same of the upper half', ({ sorted, count }) =>
    quantile(sorted.subarray(Math.floor(count / 2)), 0.5),
  ),
  entry('CV', 2, 's / ȳ', (s) => s.deviation / s.mean),
  entry('RELSTDDEV', 2, 's / abs(ȳ)', (s) => s.deviation / Math.abs(s.mean)),
  entry('SKEW', 2, 'Σ(y − ȳ)³ / (n·s³)', (s) => moment(s, 3)),
  entry('KRTS', 2, 'Σ(y − ȳ)⁴ / (n·s⁴) − 3', (s) => moment(s, 4) - 3),
  entry('NROUTLBPR', 1, 'values more than 1.5 IQR outside the quartiles', (s) => {
    return s.values.filter((y) => isOutlier(s, y)).length;
  }),
  entry('GINIMEANDIFF', 1, 'ΣΣ abs(yᵢ − yⱼ) / n²', ({ sorted, count, min }) => {
    return (2 * sorted.reduce((total, y, i) => total + (2 * i + 1 - count) * (y - min), 0)) / count ** 2;
  }),
];

/** Snapshots from the first value to the last, counting both. */
const spanOf = ({ times, count }: Sample): number => times[count - 1] - times[0] + 1;

function chronologicalMean(sample: Sample): number {
  const { values, times } = sample;
  const areas = values.slice(1).map((y, i) => ((y + values[i]) / 2) * (times[i + 1] - times[i]));
  return sum(areas) / (spanOf(sample) - 1);
}

function changes(snapshots: number): Derivative[] {
  const change = (name: string, formula: string, of: (sample: Sample) => number): Derivative =>
    entry(name, 2, formula, (s) => (s.count > 1 ? of(s) : undefined));
  const lately = (kind: string, formula: string, of: (late: number, early: number) => number): Derivative =>
    entry(
      `SIMPLE_TREND_COEF_PER${kind}_LAST_${RECENT}_FIRST_${Math.max(0, snapshots - RECENT)}`,
      RECENT + 1,
      formula,
      ({ series }) =>
        of(mean(withoutGaps(series.slice(-RECENT))), mean(withoutGaps(series.slice(0, -RECENT)))),
    );
  const widths = Array.from({ length: Math.max(YEAR, snapshots) / 2 - 1 }, (_, i) => 2 * i + 3);
  return [
    entry('FIRST', 1, 'the first value', (s) => s.first),
    entry('LAST', 1, 'the last value', (s) => s.last),
    change('DIFFLASTFIRST', 'LAST − FIRST', (s) => s.last - s.first),
    change('RATIOLASTFIRST', 'LAST / FIRST', (s) => s.last / s.first),
    change(
      'CHRMEAN',
      'the chronological mean: the area under the series by trapezoids / (T − 1)',
      chronologicalMean,
    ),
    change('MEANTEMPCH', '(LAST / FIRST)^(1/T)', (s) => (s.last / s.first) ** (1 / spanOf(s))),
    change('MEANABSGR', '(LAST − FIRST) / T', (s) => (s.last - s.first) / spanOf(s)),
    lately('DIFF', 'L − E, the means over the last 13 snapshots and over the earlier ones', (l, e) => l - e),
    lately('RATIO', 'L / E', (late, early) => late / early),
    lately('STD', '(L − E) / E', (late, early) => (late - early) / early),
    change('STABILITY_TEND_DYN_KP_LONG', "Spearman's correlation of y with t", (s) =>
      rankCorrelationWithTime(s.values),
    ),
    ...widths.map((width) =>
      entry(
        `STABILITY_TS_MA_PERIOD_${width}_LONG`,
        width + 1,
        'the same of the moving averages of that width',
        (s) => rankCorrelationWithTime(movingAverage(s.series, width)),
      ),
    ),
    change('TS_LONG_Y_NR_POS_LAGS_MAX_ROW', 'the most rises in a row; a gap ends a run', (s) =>
      longestRun(s.series, (before, after) => after > before),
    ),
    change('TS_LONG_Y_NR_NEG_LAGS_MAX_ROW', 'the most falls in a row', (s) =>
      longestRun(s.series, (before, after) => after < before),
    ),
  ];
}

const rootMeanSquare = ({ squares, sample }: Fit): number => Math.sqrt(squares / sample.count);
const standardError = ({ squares, freedom }: Fit): number => Math.sqrt(squares / freedom);

/** Here `needs` counts the snapshots beyond the curve's parameters. */
export const OF_A_FIT: Derivative<Fit>[] = [
  entry('TREND_FORECAST', 0, 'the curve at the snapshot after the last', ({ curve, sample }) =>
    curve.at(sample.series.length + 1),
  ),
  entry('TREND_DIFF_AMP', 1, 'max e − min e', (f) => f.highest - f.lowest),
  entry('TREND_ABS_AMP', 1, 'max abs(e) − min abs(e)', (f) => Math.max(f.highest, -f.lowest) - f.smallest),
  entry('TREND_MEAN_ABS_VAR', 1, 'Σ abs(e) / n', (f) => f.sizes / f.sample.count),
  entry('TREND_MEAN_QUAD_VAR', 1, '√(Σe² / n)', rootMeanSquare),
  entry('TREND_CV_VAR', 1, '√(Σe² / n) / ȳ', (f) => rootMeanSquare(f) / f.sample.mean),
  entry('TREND_STD_ERROR', 1, '√(Σe² / (n − p))', standardError),
  entry('TREND_COEF_OF_STABILITY', 1, '100 × (1 − STD_ERROR / ȳ)', (f) => {
    return 100 * (1 - standardError(f) / f.sample.mean);
  }),
  entry('TREND_R2', 1, 'R² = 1 − Σe² / Σ(y − ȳ)²', (f) => f.explained),
  entry('TREND_INDEX_OF_CORR', 1, '√R², missing where the curve fits worse than the mean', (f) =>
    f.explained > -1e-12 ? Math.sqrt(Math.max(0, f.explained)) : undefined,
  ),
  entry('TREND_ADJ_R2', 1, '1 − (1 − R²)(n − 1) / (n − p)', ({ explained, sample, freedom }) => {
    return 1 - ((1 - explained) * (sample.count - 1)) / freedom;
  }),
  entry('TREND_F_STAT_LIN_HYP', 1, 'R² / (p − 1) over (1 − R²) / (n − p)', (f) => {
    return f.explained / (f.sample.count - f.freedom - 1) / ((1 - f.explained) / f.freedom);
  }),
  entry('TREND_AIC', 1, 'n·(ln(2π·Σe² / n) + 1) + 2p', ({ squares, sample: { count }, freedom }) => {
    return count * (Math.log((2 * Math.PI * squares) / count) + 1) + 2 * (count - freedom);
  }),
  entry('TREND_DURBIN_WATSON', 1, 'Σ(eᵢ − eᵢ₋₁)² / Σe²', (f) => f.steps / f.squares),
];

function ofTrend({ name, parameters, coefficients, formula }: Trend, index: number): Derivative[] {
  const prefix = `${name}_LONG_`;
  return [
    ...coefficients.map(([suffix, letter], i) =>
      entry(`${prefix}TREND${suffix}`, parameters, `${letter} in ${formula}`, (s) => {
        return s.fits[index].curve.coefficients[i];
      }),
    ),
    ...OF_A_FIT.map(({ name, needs, formula, of }) =>
      entry(prefix + name, parameters + needs, formula, (s) => of(s.fits[index])),
    ),
    ...Array.from({ length: LAGS }, (_, i) =>
      entry(
        `${prefix}ACF_LAG_${i + 1}`,
        Math.max(parameters + 1, i + 2),
        "the residuals' autocorrelation at that lag",
        (s) => s.fits[index].autocorrelations[i],
      ),
    ),
  ];
}

function flatSpots({ series, min, max }: Sample): number {
  const tenths = series.map((y) => Math.max(1, Math.ceil((10 * (y - min)) / (max - min || 1))));
  return 1 + longestRun(tenths, (before, after) => before === after);
}

function shapes(period: number): Derivative[] {
  const windowed = (name: string, formula: string, of: (shape: Shape) => number): Derivative =>
    entry(name, 2 * WIDTH, formula, ({ shape }) => shape && of(shape));
  const seasonal = (name: string, formula: string, field: keyof Seasons): Derivative =>
    entry(name, 2 * period + 1, formula, ({ shape }) => shape?.seasons?.[field]);
  return [
    entry('ACF1', 2, 'the autocorrelation of y at lag 1', (s) => autocorrelations(s.values, s.times, 1)[0]),
    entry('CPOINTS', 1, 'how often the values cross their median', ({ values, median }) => {
      return values.slice(1).filter((y, i) => y <= median !== values[i] <= median).length;
    }),
    entry('FSPOTS', 1, 'the most snapshots in a row within one tenth of the range', flatSpots),
    entry('ENTROPY', 4, "the periodogram's Shannon entropy, scaled to 0–1", ({ shape }) => shape?.entropy),
    windowed('LUMPINESS', 'the variance of the variances of windows laid end to end', ({ variances }) =>
      variance(withoutGaps(variances.filter((_, start) => start % WIDTH === 0))),
    ),
    windowed('LSHIFT', 'the greatest change of mean from a window to the next', (s) => largestShift(s.means)),
    windowed('VCHANGE', 'the same of the variance', (s) => largestShift(s.variances)),
    windowed('KLSCORE', 'the greatest Kullback-Leibler divergence of a window from the next', (s) =>
      greatest(s.divergences),
    ),
    windowed('CHANGE_IDX', 'the last snapshot of that window', (s) => placeOfGreatest(s.divergences) + WIDTH),
    seasonal('TREND', 'max(0, 1 − var(remainder) / var(trend + remainder))', 'trend'),
    seasonal('SEASON', 'max(0, 1 − var(remainder) / var(season + remainder))', 'season'),
    seasonal('LINEARITY', "the trend's coefficient on the orthonormal polynomial of degree 1", 'linearity'),
    seasonal('CURVATURE', 'the same for degree 2', 'curvature'),
    seasonal('SPIKINESS', "the variance of the remainder's leave-one-out variances", 'spikiness'),
    seasonal('PEAK', 'the place in the period, from 1, where the season is highest', 'peak'),
    seasonal('TROUGH', 'the same where it is lowest', 'trough'),
  ];
}

/** The derivatives of series of some length, whose seasons last `period` snapshots. */
export class Derivatives {
  readonly families: Record<'summary' | 'change' | 'trend' | 'shape', Derivative[]>;
  readonly all: Derivative[];

  constructor(
    snapshots: number,
    private readonly period: number,
  ) {
    const trend = TRENDS.flatMap(ofTrend);
    this.families = { summary: SUMMARY, change: changes(snapshots), trend, shape: shapes(period) };
    this.all = Object.values(this.families).flat();
  }

  /** In the order of `all`. NaN marks a gap in the series, and what is undefined in the result. */
  of(series: readonly number[]): Float64Array {
    const sample = sampleOf(series);
    if (sample.count === 0)
      return Float64Array.from(this.all, ({ name }) => (name === 'COUNT' ? 0 : Number.NaN));
    const fits = TRENDS.map((trend) => fitTrend(trend, sample));
    const analysis = Object.assign(sample, { fits, shape: shapeOf(sample, this.period) });
    const values = new Float64Array(this.all.length);
    for (let i = 0; i < values.length; i++) {
      const value = this.all[i].of(analysis) ?? Number.NaN;
      // Adding zero turns −0 into 0.
      values[i] = Number.isFinite(value) ? value + 0 : Number.NaN;
    }
    return values;
  }
}
