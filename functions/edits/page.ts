import { sum } from '../../shared/base/sums.ts';
import { countOf } from '../../shared/base/wording.ts';
import { LABELS, type Label } from '../../shared/formats/edit-lines.ts';
import { importance } from '../../shared/learn/classifiers.ts';
import type { Comparison } from '../../shared/learn/comparison.ts';
import { curve, type OperatingPoint, rocAuc } from '../../shared/learn/metrics.ts';
import { card, confusionMatrix, type Figure, grid } from '../../shared/report/blocks.ts';
import type { Cell, Tone } from '../../shared/report/cells.ts';
import { type Axis, chart, chartPicker, type Lines, type Point } from '../../shared/report/charts.ts';
import { comparisonSection } from '../../shared/report/comparison.ts';
import { cutNote } from '../../shared/report/cuts.ts';
import type { Content } from '../../shared/report/html.ts';
import { formatNumber } from '../../shared/report/numbers.ts';
import { renderReport, type Section } from '../../shared/report/page.ts';
import { QUEUE_STYLE, queueSection } from '../../shared/report/queue.ts';
import type { RunFacts } from '../../shared/report/run-section.ts';
import { table } from '../../shared/report/table.ts';
import { thresholdSlider } from '../../shared/report/threshold.ts';
import { UNSAFE } from './edit.ts';
import { type Boosted, columnsOf } from './learning/boosted.ts';
import { type Evaluation, type Result, rankLabel, suspicions } from './learning/evaluation.ts';
import type { Model } from './learning/model.ts';
import type { Session, Sessions } from './queue.ts';

interface Found {
  edits: number;
  flagged: number;
  /** Those of the flagged that are not known to be gone. */
  queued: number;
  sessions: Sessions;
  model: Model;
  trained: boolean;
  /** The first is the model's. */
  results: Result[];
  crossValidated?: Result[];
  comparison?: Comparison;
}

const TONES: Record<string, Tone> = { safe: 'good', unsafe: 'warn', vandal: 'bad' };
const MEASURES_SHOWN = 20;

const percent = (share: number | null): string => formatNumber(share, 'percent');
const shareAxis = (label: string): Axis => ({ label, format: 'percent', domain: [0, 1] });
const badge = (label: string | null): Cell => label && { badge: label, tone: TONES[label] };

function leadOf({ edits, flagged, trained, results: [{ evaluation }] }: Found): string {
  const judged = `Of ${countOf(edits, 'edit')}, the model calls ${formatNumber(flagged)} unsafe or vandal.`;
  if (evaluation.edits === 0) return `${judged} There are no labelled edits to check that against.`;
  const [[passed, ...alarms], ...bad] = evaluation.confusion;
  const caught = sum(bad.flatMap((row) => row.slice(UNSAFE)));
  const which = `${countOf(evaluation.edits, 'labelled edit')}${trained ? ' that it did not learn from' : ''}`;
  const outOf = (part: number, whole: number): string =>
    `${formatNumber(part)} of the ${formatNumber(whole)}`;
  return `${judged} Among ${which}, it flags ${outOf(caught, sum(bad.flat()))} that are not safe, and ${outOf(sum(alarms), passed + sum(alarms))} that are.`;
}

function figuresOf({ edits, flagged, queued, results: [{ evaluation }] }: Found): Figure[] {
  const counts: Figure[] = [
    { label: 'Edits', value: edits },
    { label: 'Flagged', value: flagged, note: `${percent(flagged / edits)} of all` },
    { label: 'To review', value: queued, note: 'not known to be gone' },
  ];
  if (evaluation.edits === 0) return counts;
  return [
    ...counts,
    { label: 'ROC-AUC', value: evaluation.rocAuc, format: 'decimal', note: 'safe against the rest' },
    { label: 'PR-AUC', value: evaluation.prAuc, format: 'decimal', note: 'of those not safe' },
    {
      label: 'Accuracy',
      value: evaluation.accuracy,
      format: 'percent',
      note: `${percent(evaluation.baselineAccuracy)} with one label`,
    },
    { label: 'Macro F1', value: evaluation.macroF1, format: 'decimal', note: 'mean over the labels' },
  ];
}

function reviewSection({ edits, flagged, queued, sessions, trained }: Found): Section {
  const filterBy = (label: string, nameOf: (edit: Session['edits'][number]) => string | null) => ({
    label,
    values: (session: Session): string[] => [...new Set(session.edits.map((edit) => nameOf(edit) ?? 'none'))],
  });
  const sentences = [
    'The flagged edits that are not known to be gone, with a line for each run of one editor on a page.',
    queued < flagged &&
      `The other ${formatNumber(flagged - queued)}, since reverted or overwritten, are in predictions/.`,
    'The score is the probability that an edit is not safe.',
    trained && 'Those in the split train were learned from, which flatters their scores.',
  ];
  return queueSection({
    title: 'Review queue',
    intro: sentences.filter(Boolean).join(' '),
    lines: sessions.mostSuspect(),
    total: sessions.count,
    rest: 'queue/',
    empty: edits === 0 ? 'The input has no edits.' : 'No edit is left to review.',
    filters: [
      filterBy('Called', ({ predicted }) => predicted),
      filterBy('Label', ({ label }) => label),
      filterBy('Split', ({ split }) => split),
    ],
  });
}

function curves({ tested }: Result): Content {
  const labels = LABELS.map((name, label) => ({ name, ranking: rankLabel(tested, label) }));
  const series = (pointOf: (point: OperatingPoint) => Point, withArea: boolean): Lines['series'] =>
    labels.map(({ name, ranking }) => ({
      name: withArea ? `${name} ${formatNumber(rocAuc(ranking), 'decimal')}` : name,
      points: curve(ranking).map(pointOf),
    }));
  return grid(
    chart(
      {
        title: 'ROC curves',
        caption: 'Each label against the others, with the area below it. The diagonal is chance.',
      },
      {
        kind: 'lines',
        x: shareAxis('Others taken for it'),
        y: shareAxis('Found'),
        diagonal: true,
        series: series((point) => [point.falsePositiveRate, point.recall], true),
      },
    ),
    chart(
      {
        title: 'Precision and recall',
        caption: 'How often a label is right, as more of its edits are found.',
      },
      {
        kind: 'lines',
        x: shareAxis('Recall'),
        y: shareAxis('Precision'),
        series: series((point) => [point.recall, point.precision], false),
      },
    ),
  );
}

function qualitySection({ results: [result], model, trained }: Found): Section {
  const { confusion, recall, precision, edits } = result.evaluation;
  const perLabel = table<Label>({
    rows: LABELS,
    columns: [
      { label: 'Label', cell: badge },
      {
        label: 'Edits',
        cell: (label) => sum(confusion[LABELS.indexOf(label)]),
      },
      { label: 'Recall', format: 'percent', cell: (label) => recall[label] },
      { label: 'Precision', format: 'percent', cell: (label) => precision[label] },
    ],
  });
  const threshold =
    (model.recipe === 'boosted' && (model.thresholds.unsafe ?? model.thresholds.vandal)) || 0.5;
  return {
    title: 'Quality',
    intro: `On ${countOf(edits, 'labelled edit')}${trained ? ' used for neither training nor tuning' : ''}.`,
    body: [
      grid(
        confusionMatrix({ title: 'Confusion matrix', classes: LABELS, counts: confusion }),
        card(
          {
            title: 'By label',
            caption:
              "Recall is the share of a label's edits that are found. Precision is the share of those given the label that have it.",
          },
          perLabel,
        ),
      ),
      curves(result),
      thresholdSlider({
        title: 'Choose a threshold',
        caption: 'The same number works as --min-score of winnower watch.',
        ...suspicions(result.tested),
        threshold,
        nouns: { rows: 'edits', positives: 'edits that are not safe' },
      }),
    ],
  };
}

function comparison(results: Result[]): Content {
  const column = (
    label: string,
    format: 'percent' | 'decimal',
    of: (figures: Evaluation) => number | null,
  ) => ({
    label,
    format,
    cell: ({ evaluation }: Result) => of(evaluation),
  });
  return table({
    rows: results,
    columns: [
      {
        label: 'Model',
        wide: true,
        cell: (result) => `${result.name}${result === results[0] ? ' (saved)' : ''}`,
      },
      column('ROC-AUC', 'decimal', (figures) => figures.rocAuc),
      column('PR-AUC', 'decimal', (figures) => figures.prAuc),
      column('Accuracy', 'percent', (figures) => figures.accuracy),
      column('Macro F1', 'decimal', (figures) => figures.macroF1),
      ...LABELS.map((label) => column(`Recall, ${label}`, 'percent', (figures) => figures.recall[label])),
      column('Vandal found at 5 % false alarms', 'percent', (figures) => figures.vandalRecallAt5Percent),
    ],
  });
}

function variantsSection({ model, results, crossValidated }: Found): Section {
  const intro =
    model.recipe === 'classic'
      ? `The classic recipe never looks at the editor. Cross-validation chose a penalty of ${model.penalty.strength} with an L1 share of ${model.penalty.l1Ratio} for the saved model.`
      : 'Knowing the editor helps, but a model that leans on it suspects newcomers for being new. --fair saves the one without.';
  const matrices = results.slice(1).map(({ name, evaluation }) =>
    confusionMatrix({
      title: 'Confusion matrix',
      caption: `The model ${name}.`,
      classes: LABELS,
      counts: evaluation.confusion,
    }),
  );
  const pooled = {
    title: 'Cross-validated',
    caption: 'Every labelled edit, judged by one of five models that did not learn from it.',
  };
  return {
    title: 'Comparison',
    intro,
    body: [
      card({ title: 'On the test edits' }, comparison(results)),
      crossValidated && card(pooled, comparison(crossValidated)),
      grid(...matrices),
    ],
  };
}

function measuresChart({ members, withEditor }: Boosted): Content {
  const bars = columnsOf(withEditor).map((label, column) => ({
    label,
    value: sum(members.map(({ suspect }) => importance(suspect)[column])) / members.length,
  }));
  const heaviest = bars.filter(({ value }) => value > 0).sort((a, b) => b.value - a.value);
  const cut = cutNote(MEASURES_SHOWN, {
    total: heaviest.length,
    kept: 'heaviest measures',
    rest: 'model.json',
  });
  return chart(
    { title: 'Measures', caption: `What the trees rely on to tell safe edits from the rest. ${cut}` },
    {
      kind: 'bars',
      x: { label: 'Share of the gain', format: 'percent' },
      bars: heaviest.slice(0, MEASURES_SHOWN),
    },
  );
}

function weightsSection({ model }: Found): Section {
  const choices = [...new Set(model.words.map(({ field }) => field))].map((name) => {
    const bars = model.words
      .filter(({ field }) => field === name)
      .map(({ word, weight }) => ({ label: word, value: weight, group: weight > 0 ? 'suspect' : 'safe' }))
      .reverse();
    return { name, chart: { kind: 'bars', x: { label: 'Weight' }, bars } as const };
  });
  const heading = {
    title: 'Words',
    caption: 'Only those that weigh most for and against an edit. The model keeps the others as hashes.',
  };
  return {
    title: 'What weighs most',
    body: grid(chartPicker(heading, choices), model.recipe === 'boosted' && measuresChart(model)),
  };
}

export function renderPage(found: Found, run: RunFacts): string {
  const tested = found.results[0].tested.length > 0;
  return renderReport({
    job: 'edits',
    title: 'Safe, unsafe or vandal',
    lead: leadOf(found),
    figures: figuresOf(found),
    sections: [
      reviewSection(found),
      tested && qualitySection(found),
      found.comparison && { ...comparisonSection(found.comparison), title: 'Against other scores' },
      tested && found.trained && variantsSection(found),
      weightsSection(found),
    ],
    styles: [QUEUE_STYLE],
    run,
  });
}
