import { formatCount } from '../../../shared/base/wording.ts';
import { calibrationBins } from '../../../shared/learn/calibration.ts';
import { curve, type OperatingPoint } from '../../../shared/learn/metrics.ts';
import { card, grid } from '../../../shared/report/blocks.ts';
import { type Axis, chart, type Lines, type Point } from '../../../shared/report/charts.ts';
import { withInterval } from '../../../shared/report/comparison.ts';
import { formatNumber } from '../../../shared/report/numbers.ts';
import type { Section } from '../../../shared/report/page.ts';
import { type Column, table } from '../../../shared/report/table.ts';
import { thresholdSlider } from '../../../shared/report/threshold.ts';
import type { Figures } from '../learning/evaluation.ts';
import type { Metrics } from '../learning/metrics.ts';
import { baselineRanking, rankingOfRows } from '../learning/score-counts.ts';
import type { ModelResults } from './results.ts';

const share = (label: string): Axis => ({ label, format: 'percent', domain: [0, 1] });

export const AREA_COLUMNS: Column<Figures>[] = [
  { label: 'ROC-AUC', format: 'decimal', cell: (row) => withInterval(row.rocAuc, row.rocAucInterval) },
  { label: 'PR-AUC', format: 'decimal', cell: (row) => withInterval(row.prAuc, row.prAucInterval) },
];

export function thresholdSection({ metrics, tests, threshold }: ModelResults): Section {
  const slider = thresholdSlider({
    title: 'What a threshold catches',
    caption: 'On the test edits. It starts at the score with the best F1 on the validation edits.',
    ...tests[0],
    threshold,
    nouns: { rows: 'edits', positives: 'vandal edits' },
  });
  const chosen = table({
    rows: metrics.thresholds,
    empty: 'The validation edits did not allow a choice.',
    columns: [
      { label: 'Aim', cell: (row) => row.aim },
      { label: 'Threshold', format: 'decimal', cell: (row) => row.threshold },
      { label: 'Caught', format: 'percent', cell: (row) => row.recall },
      { label: 'Precision', format: 'percent', cell: (row) => row.precision },
      { label: 'To review', format: 'percent', cell: (row) => row.reviewed },
    ],
  });
  const heading = {
    title: 'Thresholds',
    caption: 'Chosen on the validation edits, and measured on the test edits.',
  };
  const points = calibrationBins(10, rankingOfRows(tests[0])).map(
    (bin): Point => [bin.meanScore, bin.observed],
  );
  const calibration = chart(
    {
      title: 'Calibration',
      caption: `On the diagonal a score is a true chance. Brier score: ${formatNumber(metrics.brierScore)}.`,
    },
    {
      kind: 'lines',
      x: share('Score'),
      y: share('Vandalism found'),
      diagonal: true,
      series: [{ name: metrics.classifier, points }],
    },
  );
  return { title: 'Threshold', body: [slider, grid(card(heading, chosen), calibration)] };
}

function describeSplit({ split, rows }: Metrics): string {
  if (!split) return `The model was given, and is tested on all ${formatCount(rows)} labelled edits.`;
  const sizes = `The model was trained on ${formatCount(split.trainingRows)} edits, chosen on ${formatCount(split.validationRows)} and tested on ${formatCount(rows)}`;
  if (split.by === 'random') return `${sizes}, split at random, which flatters it.`;
  return `${sizes}, in order of time. Validation starts on ${split.validateFrom?.slice(0, 10)} and the test on ${split.testFrom?.slice(0, 10)}.`;
}

export function qualitySection({ metrics, tests }: ModelResults): Section {
  const curves = [
    ...Object.keys(metrics.classifiers).map((name, i) => ({
      name,
      points: curve(rankingOfRows(tests[i])),
      dashed: false,
    })),
    { name: 'is anonymous', points: curve(baselineRanking(tests[0])), dashed: true },
  ];
  const series = (
    place: (point: OperatingPoint) => Point,
    start: (first: OperatingPoint) => Point,
  ): Lines['series'] =>
    curves.map(({ points, ...line }) => ({ ...line, points: [start(points[0]), ...points.map(place)] }));
  return {
    title: 'Quality',
    intro: describeSplit(metrics),
    body: grid(
      chart(
        { title: 'ROC', caption: 'Vandalism caught against good edits flagged. The diagonal is chance.' },
        {
          kind: 'lines',
          x: share('Good edits flagged'),
          y: share('Vandalism caught'),
          diagonal: true,
          series: series(
            (p) => [p.falsePositiveRate, p.recall],
            () => [0, 0],
          ),
        },
      ),
      chart(
        {
          title: 'Precision and recall',
          caption: 'How much of what is flagged is vandalism, as more is caught.',
        },
        {
          kind: 'lines',
          x: share('Vandalism caught'),
          y: share('Precision'),
          series: series(
            (p) => [p.recall, p.precision],
            (first) => [0, first.precision],
          ),
        },
      ),
    ),
  };
}

export function editorsSection({ metrics }: ModelResults): Section {
  const { anonymous, registered, bias } = metrics;
  const rows = Object.entries({ All: metrics, Anonymous: anonymous, Registered: registered }).map(
    ([name, figures]) => ({ ...figures, name }),
  );
  const unfairness = `A good anonymous edit scores ${formatNumber(bias)} times as high as a good registered one, on average. --fair trains without the features that describe the editor.`;
  return {
    title: 'Editors',
    intro: `The same figures for each kind of editor, with 95 % intervals. ${Number.isFinite(bias) ? unfairness : ''}`,
    body: table<Figures & { name: string }>({
      rows,
      columns: [
        { label: 'Editors', cell: (row) => row.name },
        { label: 'Edits', cell: (row) => row.rows },
        { label: 'Vandalism', cell: (row) => row.vandalism },
        ...AREA_COLUMNS,
        { label: 'Caught at 90 % precision', format: 'percent', cell: (row) => row.recallAtPrecision[0.9] },
        { label: 'Review for 75 %', format: 'percent', cell: (row) => row.shareToReview[0.75] },
        { label: 'Review for 90 %', format: 'percent', cell: (row) => row.shareToReview[0.9] },
      ],
    }),
  };
}
