import { countOf, formatCount } from '../../../shared/base/wording.ts';
import type { SiteInfo } from '../../../shared/formats/mediawiki/site-info.ts';
import type { Figure } from '../../../shared/report/blocks.ts';
import { formatNumber } from '../../../shared/report/numbers.ts';
import { renderReport } from '../../../shared/report/page.ts';
import type { RunFacts } from '../../../shared/report/run-section.ts';
import type { Metrics } from '../learning/metrics.ts';
import type { Suspect } from '../learning/queue.ts';
import type { CountedRows } from '../learning/score-counts.ts';
import { classifiersSection, featuresSection } from './models.ts';
import { editorsSection, qualitySection, thresholdSection } from './quality.ts';
import { queueSection } from './queue.ts';

interface Counts {
  pages: number;
  revisions: number;
  vandalism: number;
}

/** What a run with a model found. */
export interface Findings {
  metrics: Metrics;
  /** The test rows of each of `metrics.classifiers`, in its order. */
  tests: CountedRows[];
  suspects: Suspect[];
  threshold: number;
  site: SiteInfo;
}

function leadOf({ pages, revisions, vandalism }: Counts, findings?: Findings): string {
  const found = `Of ${countOf(revisions, 'revision')} on ${countOf(pages, 'page')}, ${formatCount(vandalism)} ${vandalism === 1 ? 'is' : 'are'} labelled as vandalism.`;
  if (!findings) return `${found} The revisions and their features were written, and none was scored.`;
  const { metrics, suspects, threshold } = findings;
  const standing = suspects.filter(({ reverted, score }) => !reverted && score >= threshold).length;
  const queue = `The queue below starts with ${countOf(standing, 'flagged edit')} that nobody had reverted by the end of the dump.`;
  if (Number.isNaN(metrics.rocAuc)) return `${found} ${queue}`;
  const share = formatNumber(metrics.shareToReview[0.9], 'percent');
  return `${found} Among the test edits, reviewing the ${share} with the highest scores catches nine tenths of the vandalism. ${queue}`;
}

function figuresOf({ metrics }: Findings): Figure[] {
  const { baseline } = metrics;
  const against = (value: number): string => `"is anonymous" alone: ${formatNumber(value, 'decimal')}`;
  return [
    { label: 'ROC-AUC', value: metrics.rocAuc, format: 'decimal', note: against(baseline.rocAuc) },
    { label: 'PR-AUC', value: metrics.prAuc, format: 'decimal', note: against(baseline.prAuc) },
    {
      label: 'To review',
      value: metrics.shareToReview[0.75],
      format: 'percent',
      note: 'to catch 75\u00a0% of vandalism',
    },
    { label: 'Test edits', value: metrics.rows, note: `${formatCount(metrics.vandalism)} of them vandalism` },
  ];
}

export function renderPage(counts: Counts, findings: Findings | undefined, run: RunFacts): string {
  const evaluated = findings && !Number.isNaN(findings.metrics.rocAuc) ? findings : undefined;
  const plainFigures = [
    { label: 'Pages', value: counts.pages },
    { label: 'Revisions', value: counts.revisions },
    { label: 'Vandalism', value: counts.vandalism },
  ];
  return renderReport({
    job: 'wikidata',
    title: 'Vandalism in Wikidata',
    lead: leadOf(counts, findings),
    figures: evaluated ? figuresOf(evaluated) : plainFigures,
    sections: [
      findings && queueSection(findings),
      ...(evaluated
        ? [thresholdSection, qualitySection, editorsSection, classifiersSection].map((section) =>
            section(evaluated),
          )
        : []),
      findings && featuresSection(findings),
    ],
    run,
  });
}
