import { totalOf } from '../../../shared/base/sums.ts';
import { reportStage, type StageRun } from '../../../shared/engine/api/stage.ts';
import { selected } from '../exchanges.ts';
import type { Hits } from '../mining/inference.ts';
import { type Facts, factsOf } from '../mining/refine.ts';
import { keyOf, type Measured, pcaConfidence } from '../mining/rule.ts';
import { RULES_HEADER, readableRule, ruleLine } from '../notation.ts';
import type { Options } from '../options.ts';
import { type ListedRule, renderPage, type TestFigures } from '../page.ts';
import { shortName } from '../relations.ts';
import { type Base, loadBase } from './encode.ts';
import { predict } from './predict.ts';
import { mostConfidentFirst, rulesPerRelation } from './select.ts';

/** A page with more rules than this opens slowly. */
const LISTED_RULES = 10_000;

/** Writes `rules.tsv`, and returns the most confident rules. */
async function writeRules(run: StageRun, { matcher, sizes, names }: Base): Promise<Measured[]> {
  const file = await run.createOutput('rules.tsv');
  await file.write(RULES_HEADER);
  let kept: Measured[] = [];
  for await (const rules of (await selected.all(run)).batches()) {
    await file.write(
      rules.map((rule) => ruleLine(rule, sizes[rule.head.relation], matcher.graph, names())).join(''),
    );
    kept = [...kept, ...rules].sort(mostConfidentFirst).slice(0, LISTED_RULES);
  }
  await file.close();
  return kept;
}

/** Each rule in readable form, with the first fact that supports it. */
function listed(rules: Measured[], { matcher, sizes, names }: Base): ListedRule[] {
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

export const report = reportStage<Options>(
  async (run) => {
    const [base, predicted] = [await loadBase(run), await run.receipts(predict)];
    const { starts } = base.matcher.graph;
    const relations = (await rulesPerRelation(run)).map(({ rules }, i) => ({
      name: shortName(base.names().relations[i]),
      facts: base.sizes[i],
      rules,
    }));
    const counts = {
      facts: totalOf(relations, 'facts'),
      rules: totalOf(relations, 'rules'),
      // A name that only held-out facts have has no edges.
      entities: starts.filter((start, entity) => start < starts[entity + 1]).length,
      relations: base.sizes.filter((size) => size > 0).length,
      predictions: totalOf(predicted, 'predictions'),
    };
    const test =
      run.options.test === undefined ? undefined : testFigures(predicted.flatMap(({ hits }) => hits));
    const rules = listed(await writeRules(run, base), base);
    return {
      counts,
      metrics: { ...test },
      page: (facts) => renderPage({ counts, test, rules, relations }, facts),
    };
  },
  [selected],
);
