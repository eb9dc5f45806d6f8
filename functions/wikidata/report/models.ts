import type { Settings } from '../../../shared/learn/classifiers.ts';
import { card, grid, type Heading } from '../../../shared/report/blocks.ts';
import { chart } from '../../../shared/report/charts.ts';
import type { Html } from '../../../shared/report/html.ts';
import type { Section } from '../../../shared/report/page.ts';
import { table } from '../../../shared/report/table.ts';
import { meaningOf } from '../learning/explanations.ts';
import type { AblationStep, Metrics } from '../learning/metrics.ts';
import { AREA_COLUMNS } from './quality.ts';
import type { ModelResults } from './results.ts';

const FEATURES_CHARTED = 12;

const describe = (settings: Settings = {}): string =>
  Object.entries(settings)
    .map(([name, value]) => `${name} ${value}`)
    .join(', ');

function crossValidationCard(rows: NonNullable<Metrics['crossValidation']>): Html {
  return card(
    {
      title: 'Cross-validation',
      caption: "Means over the folds of the training edits. Each classifier's best setting was trained.",
    },
    table({
      rows,
      columns: [
        { label: 'Classifier', cell: (row) => row.classifier },
        { label: 'Settings', wide: true, cell: (row) => describe(row.settings) },
        { label: 'Folds', cell: (row) => row.folds },
        { label: 'ROC-AUC', format: 'decimal', cell: (row) => row.rocAuc },
        { label: 'PR-AUC', format: 'decimal', cell: (row) => row.prAuc },
      ],
    }),
  );
}

export function classifiersSection({ metrics }: ModelResults): Section {
  const contenders: Metrics['classifiers'] = { ...metrics.classifiers, 'is anonymous': metrics.baseline };
  const comparison = table<Metrics['classifiers'][string] & { name: string }>({
    rows: Object.entries(contenders).map(([name, figures]) => ({ ...figures, name })),
    columns: [
      {
        label: 'Classifier',
        cell: ({ name }) => (name === metrics.classifier ? [name, { badge: 'kept', tone: 'good' }] : name),
      },
      ...AREA_COLUMNS,
      { label: 'Validation PR-AUC', format: 'decimal', cell: (row) => row.validation?.prAuc ?? null },
      { label: 'Settings', wide: true, cell: (row) => ({ text: describe(row.settings), style: 'note' }) },
    ],
  });
  return {
    title: 'Classifiers',
    intro:
      'Test figures with 95 % intervals. The one with the highest PR-AUC on the validation edits is kept.',
    body: [comparison, metrics.crossValidation && crossValidationCard(metrics.crossValidation)],
  };
}

function ablationChart(heading: Heading, steps: AblationStep[]): Html {
  const bars = steps.flatMap(({ groups, ...figures }) => {
    const label = `${groups.length > 1 ? '+ ' : ''}${groups.at(-1)}`;
    return [
      { label, group: 'ROC-AUC', value: figures.rocAuc, interval: figures.rocAucInterval },
      { label, group: 'PR-AUC', value: figures.prAuc, interval: figures.prAucInterval },
    ];
  });
  return chart(heading, {
    kind: 'bars',
    x: { label: 'On the test edits', format: 'decimal', domain: [0, 1] },
    bars,
  });
}

export function featuresSection({ metrics: { importance, ablation } }: ModelResults): Section {
  const features = Object.entries(importance).map(([label, value]) => ({ label, value }));
  const all = table({
    rows: features,
    pageSize: 6,
    columns: [
      {
        label: 'Feature',
        wide: true,
        cell: ({ label }) => [
          { text: label, style: 'code' },
          { text: meaningOf(label), style: 'note' },
        ],
      },
      { label: 'Share', format: 'percent', cell: ({ value }) => value },
    ],
  });
  return {
    title: 'Features',
    body: grid(
      chart(
        { title: 'Importance', caption: "Each feature's share in what the model learned." },
        { kind: 'bars', x: { label: 'Share', format: 'percent' }, bars: features.slice(0, FEATURES_CHARTED) },
      ),
      card({ title: 'All features of the model' }, all),
      ablation && ablationChart({ title: 'Each group alone' }, ablation.alone),
      ablation && ablationChart({ title: 'Groups added one by one' }, ablation.cumulative),
    ),
  };
}
