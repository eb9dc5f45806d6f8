import { countOf } from '../../shared/base/wording.ts';
import { defineJob, type Outcome } from '../../shared/engine/api/job.ts';
import type { Comparison } from '../../shared/learn/comparison.ts';
import { formatNumber } from '../../shared/report/numbers.ts';
import type { Evaluation } from './learning/evaluation.ts';
import { FORMAT_VERSION } from './learning/stored-model.ts';
import { options } from './options.ts';
import { join } from './stages/join.ts';
import { compare, read } from './stages/read.ts';
import { report } from './stages/report.ts';
import { sample } from './stages/sample.ts';
import { score } from './stages/score.ts';
import { train } from './stages/train.ts';
import { label, listIds } from './stages/truth.ts';

function headlines({ metrics }: Outcome): string[] {
  const { flagged, queued, edits, rocAuc, macroF1, accuracy, comparison } = metrics as Evaluation & {
    flagged: number;
    queued: number;
    comparison?: Comparison;
  };
  const figures = `ROC-AUC ${formatNumber(rocAuc, 'decimal')}, macro F1 ${formatNumber(macroF1, 'decimal')}, accuracy ${formatNumber(accuracy, 'percent')}`;
  return [
    `Called ${countOf(flagged, 'edit')} unsafe or vandal${queued < flagged ? `, and ${formatNumber(queued)} of them may still stand` : ''}.`,
    ...(edits > 0 ? [`Tested on ${countOf(edits, 'edit')}: ${figures}.`] : []),
    ...(comparison
      ? [
          `--compare, on the test edits that it scores: ROC-AUC ${formatNumber(comparison.other.rocAuc, 'decimal')}.`,
        ]
      : []),
  ];
}

export const edits = defineJob({
  name: 'edits',
  summary: 'Judge Wikipedia edits as safe, unsafe or vandal',
  url: import.meta.url,
  formatVersion: FORMAT_VERSION,
  options,
  stages: [read, compare, join, listIds, label, sample, train, score, report],
  simulate: async (request) => (await import('./simulate.ts')).simulate(request),
  headlines,
});
