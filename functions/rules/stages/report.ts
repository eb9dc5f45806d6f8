import { sum, totalOf } from '../../../shared/base/sums.ts';
import { type Outcome, oneTask, type Stage } from '../../../shared/engine/api/job.ts';
import { saveReport } from '../../../shared/engine/api/shards.ts';
import { planDeliveries, readDelivery } from '../../../shared/engine/shuffle/buckets.ts';
import type { Graph } from '../mining/graph.ts';
import type { Hits } from '../mining/inference.ts';
import { type Facts, factsOf } from '../mining/refine.ts';
import { keyOf, type Measured, measuredLayout, pcaConfidence } from '../mining/rule.ts';
import { readableRule } from '../notation.ts';
import type { Options } from '../options.ts';
import { type ListedRule, renderPage, type TestFigures } from '../page.ts';
import { shortName } from '../relations.ts';
import { type Base, encode, loadBase } from './encode.ts';
import { predict } from './predict.ts';
import { mostConfidentFirst, type Selected, select } from './select.ts';

/** A page with more rules than this opens slowly. */
const LISTED_RULES = 10_000;

async function mostConfident({ rules }: Selected): Promise<Measured[]> {
  let kept: Measured[] = [];
  for await (const batch of readDelivery(planDeliveries([rules], [0])[0], measuredLayout)) {
    kept = [...kept, ...batch].sort(mostConfidentFirst).slice(0, LISTED_RULES);
  }
  return kept;
}

/** Each rule in readable form, with the first fact that supports it. */
function listed(rules: Measured[], sizes: number[], { matcher, names }: Base): ListedRule[] {
  const factsByHead = new Map<string, Facts>();
  const short = { ...names(), relations: names().relations.map(shortName) };
  return rules.map((rule) => {
    const { head, body, support, bodySize } = rule;
    const facts = factsByHead.get(keyOf([head])) ?? factsOf(matcher.graph, head);
    factsByHead.set(keyOf([head]), facts);
    let example = '';
    const onMatch = (): void => {
      example = readableRule(rule, short, matcher);
    };
    for (let i = 0; i < facts.length && !example; i += 2)
      matcher.given(facts[i], facts[i + 1]).holds(body, onMatch);
    return {
      text: readableRule(rule, short),
      example,
      head: short.relations[head.relation],
      support,
      headCoverage: support / sizes[head.relation],
      standardConfidence: support / bodySize,
      pcaConfidence: pcaConfidence(rule),
    };
  });
}

/** A name that only held-out facts have has none. */
function entitiesWithEdges({ starts }: Graph): number {
  let count = 0;
  for (let entity = 1; entity < starts.length; entity++) if (starts[entity] > starts[entity - 1]) count++;
  return count;
}

function testFigures(hits: Hits[]): TestFigures {
  const questions = totalOf(hits, 'questions');
  const mean = (name: keyof Hits): number => totalOf(hits, name) / questions;
  return {
    testFacts: questions / 2,
    hitsAt1: mean('hitsAt1'),
    hitsAt10: mean('hitsAt10'),
    mrr: mean('reciprocalRanks'),
  };
}

export const report: Stage<Options, null, Outcome> = {
  name: 'report',
  plan: oneTask,

  async work(_task, run) {
    const [{ base: ref, sizes }] = await run.receipts(encode);
    const [selected] = await run.receipts(select);
    const predicted = await run.receipts(predict);
    const base = await loadBase(ref);
    const counts = {
      facts: sum(sizes),
      rules: totalOf(selected.counts, 'rules'),
      entities: entitiesWithEdges(base.matcher.graph),
      relations: sizes.filter((size) => size > 0).length,
      predictions: totalOf(predicted, 'predictions'),
    };
    const test =
      run.options.test === undefined ? undefined : testFigures(predicted.flatMap(({ hits }) => hits));
    const findings = {
      counts,
      test,
      rules: listed(await mostConfident(selected), sizes, base),
      relations: sizes.map((facts, i) => ({
        name: shortName(base.names().relations[i]),
        facts,
        rules: selected.counts[i].rules,
      })),
    };
    await saveReport(run, (facts) => renderPage(findings, facts));
    return { counts, metrics: { ...test } };
  },
};
