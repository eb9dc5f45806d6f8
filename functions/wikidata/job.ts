import { countOf } from '../../shared/base/wording.ts';
import { defineJob, type Outcome } from '../../shared/engine/api/job.ts';
import { formatNumber } from '../../shared/report/numbers.ts';
import type { Metrics } from './learning/metrics.ts';
import { committing, versionOfLedger } from './ledger/commit.ts';
import { mergeLedger } from './ledger/stages/merge.ts';
import { openLedger } from './ledger/stages/open.ts';
import { recall } from './ledger/stages/recall.ts';
import { options } from './options.ts';
import { simulate } from './simulation/simulate.ts';
import { ask } from './stages/ask.ts';
import { assemble } from './stages/assemble.ts';
import { collect } from './stages/collect.ts';
import { encode } from './stages/encode.ts';
import { compare, extract } from './stages/extract.ts';
import { join } from './stages/join.ts';
import { link } from './stages/link.ts';
import { list } from './stages/list.ts';
import { name } from './stages/name.ts';
import { queue } from './stages/queue.ts';
import { report } from './stages/report.ts';
import { sample } from './stages/sample.ts';
import { score } from './stages/score.ts';
import { tally } from './stages/tally.ts';
import { ablate, train } from './stages/train.ts';
import { tune } from './stages/tune.ts';

function headlines({ metrics }: Outcome): string[] {
  const {
    classifier,
    isStarter,
    rocAuc,
    prAuc,
    baseline,
    comparison,
    queue: waiting,
  } = metrics as Partial<Metrics>;
  if (!waiting) return [];
  const toReview = `To review: ${countOf(waiting.edits, 'edit')} in ${countOf(waiting.sessions, 'session')}`;
  if (typeof rocAuc !== 'number') return [toReview];
  const areas = (roc?: number, pr?: number): string =>
    `ROC-AUC ${formatNumber(roc, 'decimal')}, PR-AUC ${formatNumber(pr, 'decimal')}`;
  return [
    `${isStarter ? 'The starter model' : classifier} on the test rows: ${areas(rocAuc, prAuc)}`,
    `"is anonymous" alone: ${areas(baseline?.rocAuc, baseline?.prAuc)}`,
    ...(comparison
      ? [
          `The other system, on those that it scores: ${areas(comparison.other.rocAuc, comparison.other.prAuc)}`,
        ]
      : []),
    toReview,
  ];
}

export const wikidata = defineJob({
  name: 'wikidata',
  summary: 'Find vandalism in a Wikidata history dump',
  url: import.meta.url,
  formatVersion: 1,
  options,
  needsInput: ({ ledger }) => ledger === undefined,
  sideNames: /\.[ct]sv(\.\w+)?$/i,
  versionOfState: versionOfLedger,
  stages: [
    extract,
    openLedger,
    compare,
    recall,
    link,
    tally,
    join,
    assemble,
    sample,
    encode,
    list,
    tune,
    train,
    ablate,
    score,
    collect,
    name,
    ask,
    queue,
    mergeLedger,
    committing(report),
  ],
  simulate,
  headlines,
});
