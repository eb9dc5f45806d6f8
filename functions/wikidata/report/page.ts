import { countOf, formatCount } from '../../../shared/base/wording.ts';
import type { Figure } from '../../../shared/report/blocks.ts';
import { comparisonSection } from '../../../shared/report/comparison.ts';
import { formatNumber } from '../../../shared/report/numbers.ts';
import { renderReport } from '../../../shared/report/page.ts';
import { QUEUE_STYLE } from '../../../shared/report/queue.ts';
import type { RunFacts } from '../../../shared/report/run-section.ts';
import { classifiersSection, featuresSection } from './models.ts';
import { editorsSection, qualitySection, thresholdSection } from './quality.ts';
import { queueSections, type ShownQueue } from './queue.ts';
import type { ModelResults } from './results.ts';

interface Counts {
  pages: number;
  revisions: number;
  vandalism: number;
}

function leadOf(
  { pages, revisions, vandalism }: Counts,
  { open }: ShownQueue,
  results?: ModelResults,
): string {
  const found = `Of ${countOf(revisions, 'revision')} on ${countOf(pages, 'page')}, ${formatCount(vandalism)} ${vandalism === 1 ? 'is' : 'are'} labelled as vandalism.`;
  if (!results) return `${found} The revisions and their features were written, and none was scored.`;
  const waiting =
    open.edits === 0
      ? 'No suspect edit is left to review.'
      : `${countOf(open.edits, 'suspect edit')} in ${countOf(open.lines, 'session')} ${open.edits === 1 ? 'waits' : 'wait'} for review.`;
  const { rocAuc, shareToReview } = results.metrics;
  if (Number.isNaN(rocAuc)) return `${waiting} ${found}`;
  const share = formatNumber(shareToReview[0.9], 'percent');
  return `${waiting} ${found} Among the test edits, reviewing the ${share} with the highest scores catches nine tenths of the vandalism.`;
}

function figuresOf({ metrics }: ModelResults): Figure[] {
  const { baseline } = metrics;
  const against = (value: number): string => `"is anonymous": ${formatNumber(value, 'decimal')}`;
  return [
    { label: 'ROC-AUC', value: metrics.rocAuc, format: 'decimal', note: against(baseline.rocAuc) },
    { label: 'PR-AUC', value: metrics.prAuc, format: 'decimal', note: against(baseline.prAuc) },
    {
      label: 'Among anonymous edits',
      value: metrics.anonymous.rocAuc,
      format: 'decimal',
      note: 'ROC-AUC; chance is 0.5',
    },
    { label: 'Test edits', value: metrics.rows, note: `${formatCount(metrics.vandalism)} of them vandalism` },
  ];
}

export function renderPage(
  counts: Counts,
  queue: ShownQueue,
  results: ModelResults | undefined,
  run: RunFacts,
): string {
  const evaluated = results && !Number.isNaN(results.metrics.rocAuc) ? results : undefined;
  const plainFigures = [
    { label: 'Pages', value: counts.pages },
    { label: 'Revisions', value: counts.revisions },
    { label: 'Vandalism', value: counts.vandalism },
  ];
  const comparison = results?.metrics.comparison;
  return renderReport({
    job: 'wikidata',
    title: 'Vandalism in Wikidata',
    lead: leadOf(counts, queue, results),
    figures: [
      { label: 'To review', value: queue.open.edits, note: `in ${countOf(queue.open.lines, 'session')}` },
      ...(evaluated ? figuresOf(evaluated) : plainFigures),
    ],
    sections: [
      ...queueSections(queue),
      comparison && comparisonSection(comparison),
      ...(evaluated
        ? [thresholdSection, qualitySection, editorsSection, classifiersSection].map((section) =>
            section(evaluated),
          )
        : []),
      results && featuresSection(results),
    ],
    styles: [QUEUE_STYLE],
    run,
  });
}
