import { defineJob, type Outcome } from '../../shared/engine/api/job.ts';
import { formatNumber } from '../../shared/report/numbers.ts';
import { options } from './options.ts';
import type { TestFigures } from './page.ts';
import { simulate } from './simulate.ts';
import { encode } from './stages/encode.ts';
import { measure } from './stages/measure.ts';
import { predict } from './stages/predict.ts';
import { read } from './stages/read.ts';
import { report } from './stages/report.ts';
import { search } from './stages/search.ts';
import { select } from './stages/select.ts';

function headlines({ metrics }: Outcome): string[] {
  const { testFacts, hitsAt1, hitsAt10, mrr } = metrics as Partial<TestFigures>;
  const [first, tenth, reciprocal] = [hitsAt1, hitsAt10, mrr].map((value) => formatNumber(value, 'decimal'));
  return testFacts
    ? [`On the held-out facts: hits@1 ${first}, hits@10 ${tenth}, mean reciprocal rank ${reciprocal}`]
    : [];
}

export const rules = defineJob({
  name: 'rules',
  summary: 'Mine Horn rules from a knowledge base, as AMIE does, and predict missing facts',
  url: import.meta.url,
  formatVersion: 1,
  options,
  stages: [read, encode, search, measure, select, predict, report],
  simulate,
  headlines,
});
