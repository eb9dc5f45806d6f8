import type { Run } from '../../../shared/engine/api/job.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { byHead, selected } from '../exchanges.ts';
import { betterThanParents } from '../mining/confidence.ts';
import { isVariable, type Measured, mostConfidentFirst, pcaConfidence, smoothed } from '../mining/rule.ts';
import { type Options, options, thresholdsOf } from '../options.ts';
import { encode } from './encode.ts';

/** Under `--valid`. A weaker rule gives thousands of answers for each right one. */
const LEAST_USEFUL = 0.001;
/** Per relation, of those without a constant: each is tried on every question. */
const MOST_GENERAL_RULES = 2000;
/** Rules for ranking reach far below what is worth listing as a new fact. */
const LEAST_FOR_PREDICTIONS = 0.1;

/** Whether a rule's conclusions go to `predictions/`. */
export function predicts({ support, bodySize }: Measured, isForRanking: boolean): boolean {
  return !isForRanking || smoothed(support, bodySize) >= LEAST_FOR_PREDICTIONS;
}

function kept(rules: Measured[], sizes: number[], given: Options): Measured[] {
  if (given.apply !== undefined) return rules;
  if (given.valid === undefined) return betterThanParents(rules);
  const { minPca, minHeadCoverage } = thresholdsOf(given);
  const useful = rules.filter(
    (rule) =>
      smoothed(rule.support, rule.bodySize) >= LEAST_USEFUL &&
      pcaConfidence(rule) >= minPca &&
      rule.support / sizes[rule.head.relation] >= minHeadCoverage,
  );
  const confidenceOf = ({ support, bodySize }: Measured): number => smoothed(support, bodySize);
  const counts = new Map<number, number>();
  return useful
    .sort((a, b) => confidenceOf(b) - confidenceOf(a) || mostConfidentFirst(a, b))
    .filter(({ head: { subject, relation, object } }) => {
      if (!isVariable(subject) || !isVariable(object)) return true;
      counts.set(relation, (counts.get(relation) ?? 0) + 1);
      return (counts.get(relation) ?? 0) <= MOST_GENERAL_RULES;
    });
}

/** Keeps the rules that pass the tests, and puts each relation's in order. */
export const select = stage('select', { options, from: byHead, to: selected }, async (input, out, run) => {
  const [{ sizes, savedRankings }] = await run.receipts(encode);
  const rules = kept(await input.all(), sizes, run.options);
  rules.sort((a, b) => a.head.relation - b.head.relation || mostConfidentFirst(a, b));
  const pairs: Record<number, number> = {};
  await run.each(rules, (rule) => {
    out.add(rule);
    const { relation } = rule.head;
    if (predicts(rule, run.options.valid !== undefined || relation in savedRankings))
      pairs[relation] = (pairs[relation] ?? 0) + rule.bodySize;
  });
  return pairs;
});

/** The relations that have rules for `predictions/`, with the sum of those rules' body sizes. */
export async function pairsPerRelation(run: Run): Promise<{ relation: number; pairs: number }[]> {
  const all = (await run.receipts(select)).flatMap((own) => Object.entries(own));
  return all.map(([relation, pairs]) => ({ relation: Number(relation), pairs }));
}
