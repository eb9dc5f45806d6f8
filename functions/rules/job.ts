import { defineJob, type Outcome } from '../../shared/engine/api/job.ts';
import { formatNumber } from '../../shared/report/numbers.ts';
import { options } from './options.ts';
import type { Figures } from './prediction/questions.ts';
import { simulate } from './simulate.ts';
import { encode } from './stages/encode.ts';
import { measure } from './stages/measure.ts';
import { name } from './stages/name.ts';
import { predict } from './stages/predict.ts';
import { chooseRanking, chooseRules, test } from './stages/rank.ts';
import { read, readRules } from './stages/read.ts';
import { type Metrics, report } from './stages/report.ts';
import { search } from './stages/search.ts';
import { select } from './stages/select.ts';

function inWords({ hitsAt1, hitsAt10, mrr }: Partial<Figures>): string {
  const [first, tenth, reciprocal] = [hitsAt1, hitsAt10, mrr].map((value) => formatNumber(value, 'decimal'));
  return `hits@1 ${first}, hits@10 ${tenth}, mean reciprocal rank ${reciprocal}`;
}

function headlines({ metrics }: Outcome): string[] {
  const { topRules = [], valid, testFacts } = metrics as Metrics;
  return [
    ...topRules.map((rule) => `  ${rule}`),
    ...(valid ? [`On the validation facts, with no test fact filtered out: ${inWords(valid)}`] : []),
    ...(testFacts ? [`On the held-out facts: ${inWords(metrics)}`] : []),
  ];
}

export const rules = defineJob({
  name: 'rules',
  summary: 'Mine Horn rules from a knowledge base, as AMIE does, and predict missing facts',
  url: import.meta.url,
  formatVersion: 1,
  options,
  stages: [
    read,
    readRules,
    encode,
    search,
    measure,
    select,
    name,
    chooseRules,
    chooseRanking,
    test,
    predict,
    report,
  ],
  simulate,
  headlines,
});
