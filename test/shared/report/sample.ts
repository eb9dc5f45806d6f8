import { confusionMatrix, grid } from '../../../shared/report/blocks.ts';
import { chart, chartPicker } from '../../../shared/report/charts.ts';
import { html } from '../../../shared/report/html.ts';
import { renderReport } from '../../../shared/report/page.ts';
import { table } from '../../../shared/report/table.ts';
import { thresholdSlider } from '../../../shared/report/threshold.ts';

export const MARKUP =
  '</script><!--<script><img src="http://127.0.0.1:9/x" onerror="alert(1)"> & <b>bold</b>';

const range = (length) => Array.from({ length }, (_, i) => i);
const share = (label) => ({ label, format: 'percent', domain: [0, 1] });
const curve = (power) => range(5001).map((i) => [i / 5000, (i / 5000) ** power]);

const edits = range(3000).map((i) => ({
  title: `Page ${i}`,
  score: i === 7 ? Number.NaN : 1 - i / 3000,
  label: i % 3 === 0 ? 'vandal' : 'safe',
  address: i === 0 ? 'javascript:alert(1)' : `https://wiki.example/${i}`,
  added: i === 0 ? MARKUP : 'was the best rocket ever, according to my cousin',
}));

const queue = table({
  rows: edits,
  pageSize: 5,
  columns: [
    { label: 'Score', format: 'score', cell: (edit) => edit.score },
    { label: 'Page', cell: (edit) => ({ text: edit.title, href: edit.address }) },
    {
      label: 'Label',
      filter: true,
      cell: ({ label }) => ({ badge: label, tone: label === 'safe' ? 'good' : 'bad' }),
    },
    {
      label: 'Change',
      wide: true,
      cell: ({ added }) => [
        { added, removed: 'first flew in 1942' },
        { text: 'fixed a typo', style: 'note' },
      ],
    },
  ],
});

const EDITORS = ['Zoë', null, '192.0.2.7', 'Amir'];

const revisions = table({
  rows: range(40),
  pageSize: 30,
  cut: { total: 2498, kept: 'latest revisions', rest: 'revisions/' },
  keywords: (i) => (i === 9 ? 'owl:Class' : ''),
  filters: [{ label: 'Language', values: (i) => [['de', 'fr'], ['fr'], [], [' ']][i % 4] }],
  columns: [
    { label: 'Saved', format: 'date', cell: (i) => Date.UTC(2024, 0, 1 + i) },
    { label: 'Bytes', cell: (i) => 12_000 + i },
    { label: 'Share', format: 'percent', cell: (i) => i / 80 },
    {
      label: 'Editor',
      sortBy: (i) => EDITORS[i % 4],
      cell: (i) => [{ badge: i % 4 === 2 ? 'anonymous' : 'registered' }, EDITORS[i % 4]],
    },
    { label: 'Comment', cell: (i) => (i === 5 ? html`old <b>bri</b>dge ${'& <mill>'}` : 'bridge, old') },
  ],
});

const weekly = (slope) => ({
  kind: 'lines',
  x: { label: 'Week', format: 'date' },
  y: { label: 'Offers' },
  series: [{ name: 'offers', points: range(20).map((i) => [Date.UTC(2024, 0, 7 * i), slope * i || null]) }],
});

const charts = grid(
  chart(
    { title: 'ROC curve', caption: 'Higher and further left is better.' },
    {
      kind: 'lines',
      x: share('False alarms'),
      y: share('Caught'),
      diagonal: true,
      series: [
        { name: 'forest', points: curve(0.1) },
        { name: 'baseline', points: curve(0.4), dashed: true },
      ],
    },
  ),
  chart(
    { title: 'Classifiers' },
    {
      kind: 'bars',
      x: { label: 'Area under the curve', format: 'decimal', domain: [0, 1] },
      bars: ['forest', 'logistic regression', MARKUP].flatMap((label, i) => [
        { label, group: 'ROC', value: 0.9 - i / 10, interval: [0.85 - i / 10, 0.93 - i / 10] },
        { label, group: 'PR', value: 0.5 - i / 10 },
      ]),
    },
  ),
  confusionMatrix({
    title: 'Confusion',
    classes: ['safe', 'vandal'],
    counts: [
      [1900, 100],
      [250, 750],
    ],
  }),
  chartPicker({ title: 'Company' }, [
    { name: 'Small', chart: weekly(1) },
    { name: 'Large', chart: weekly(1000) },
    { name: 'Unseen', chart: weekly(0) },
    { name: ' ', chart: weekly(0) },
  ]),
);

const slider = thresholdSlider({
  title: 'Choose a threshold',
  scores: [0.9, 0.8, 0.8, 0.3, 0.1],
  labels: [1, 1, 0, 1, 0],
  weights: [1, 1, 2, 2, 4],
  threshold: 0.5,
  nouns: { rows: 'edits', positives: 'vandal edits' },
});

/** A report with every part of the kit. */
export function sampleReport({ tasks = 12, location = '/dumps/edits.jsonl', ...rest } = {}) {
  const stageOf = (i) => (i < tasks * 0.75 ? 'extract' : 'score');
  return renderReport({
    job: 'edits',
    title: 'Suspect edits',
    lead: 'Of 3,000 edits, 1,000 are vandalism. Reviewing the most suspect 28 % of them catches three in four.',
    figures: [
      { label: 'Edits', value: 3000 },
      { label: 'ROC-AUC', value: 0.9134, format: 'decimal', note: 'on test rows' },
      { label: 'Recall', value: Number.NaN, format: 'percent' },
    ],
    sections: [
      { title: 'Queue', intro: 'The most suspect edits come first.', body: queue },
      false,
      { title: 'Revisions', body: revisions },
      { title: 'Quality', body: [slider, charts] },
    ],
    run: {
      inputs: [{ location, size: 224e6 }],
      options: { seed: 1, skipBad: true },
      history: {
        stages: [{ name: 'extract', tasks, workers: 2, seconds: 3, taskSeconds: 5.5 }],
        tasks: range(tasks).map((i) => ({
          stage: stageOf(i),
          worker: `w${i % Math.ceil(tasks / 6)}`,
          start: i / 2,
          end: i / 2 + 0.9,
        })),
        warnings: [MARKUP],
      },
    },
    ...rest,
  });
}
