import { totalOf } from '../../../shared/base/sums.ts';
import { reportStage, type StageRun } from '../../../shared/engine/api/stage.ts';
import { selected } from '../exchanges.ts';
import { type Facts, factsOf } from '../mining/refine.ts';
import { keyOf, type Measured, mostConfidentFirst, pcaConfidence } from '../mining/rule.ts';
import {
  AMIE_COLUMNS,
  figureCells,
  formatRule,
  inert,
  type Names,
  RANKING_COLUMNS,
  rankingCells,
  readableAtoms,
  readableRule,
  shown,
} from '../notation.ts';
import type { Options } from '../options.ts';
import { type ListedPrediction, type ListedRule, renderPage } from '../page.ts';
import { Likeliest } from '../prediction/likeliest.ts';
import { type Figures, figuresOf } from '../prediction/questions.ts';
import { CONFIDENCES, confidenceUnder, type Ranking } from '../prediction/ranking.ts';
import { type Base, loadBase } from './encode.ts';
import { loadLabels } from './name.ts';
import { likeliest, predict } from './predict.ts';
import { chosenRankings, hitsOf, test } from './rank.ts';

/** A page with more rules than this opens slowly. */
const LISTED_RULES = 10_000;
const LISTED_PREDICTIONS = 2000;
const HEADLINE_RULES = 3;

/** By a confidence that neither a few facts nor a few known entities can lift. */
function surestFirst(a: Measured, b: Measured): number {
  const confidenceOf = CONFIDENCES['smoothed standard'];
  return confidenceOf(b) - confidenceOf(a) || mostConfidentFirst(a, b);
}

/** By validation facts, in this run or in the one that saved the rules. */
const wereChosen = (rankings: Ranking[]): boolean => rankings.some(({ confidence }) => confidence !== 'pca');

/** A rule that implies nothing new often only repeats its head, by way of a fact such as `country(Spain, Spain)`. */
const impliesMore = ({ support, bodySize }: Measured): boolean => bodySize > support;

/** Writes the rules that the rankings use. Returns how many each relation has, and the most confident. */
async function writeRules(
  run: StageRun,
  { matcher, sizes, terms }: Base,
  labels: Names | undefined,
  rankings: Ranking[],
): Promise<{ perRelation: number[]; best: Measured[] }> {
  const isChosen = wereChosen(rankings);
  const header = `${[...AMIE_COLUMNS, ...(isChosen ? RANKING_COLUMNS : [])].join('\t')}\n`;
  const files = [
    { sink: await run.createOutput('rules.tsv'), text: (rule: Measured) => formatRule(rule, terms()) },
  ];
  if (labels)
    files.push({
      sink: await run.createOutput('named-rules.tsv'),
      text: (rule) => readableRule(rule, terms(), labels),
    });
  const cells = (rule: Measured): string =>
    figureCells(rule, sizes[rule.head.relation], matcher.graph) +
    (isChosen ? `\t${rankingCells(rule, rankings[rule.head.relation])}` : '');
  const order = isChosen ? surestFirst : mostConfidentFirst;

  const perRelation = sizes.map(() => 0);
  let best: Measured[] = [];
  for (const { sink } of files) await sink.write(header);
  for await (const batch of (await selected.all(run)).batches()) {
    const rules = batch.filter((rule) => confidenceUnder(rankings[rule.head.relation], rule) > 0);
    for (const { sink, text } of files)
      await sink.write(rules.map((rule) => `${inert(text(rule))}\t${cells(rule)}\n`).join(''));
    for (const { head } of rules) perRelation[head.relation]++;
    best = [...best, ...rules].sort(order).slice(0, LISTED_RULES);
  }
  for (const { sink } of files) await sink.close();
  return { perRelation, best };
}

/** Each rule in readable form, with the first fact that supports it. */
function listed(rules: Measured[], { matcher, sizes, terms }: Base, labels?: Names): ListedRule[] {
  const factsByHead = new Map<string, Facts>();
  return rules.map((rule) => {
    const { head, body, support, bodySize, distinct, savedFigures } = rule;
    const facts = factsByHead.get(keyOf([head])) ?? factsOf(matcher.graph, head);
    factsByHead.set(keyOf([head]), facts);
    let example = '';
    const onMatch = (): void => {
      example = readableRule(rule, terms(), labels, matcher);
    };
    for (let i = 0; i < facts.length && !example; i += 2)
      matcher.given(facts[i], facts[i + 1], distinct).holds(body, onMatch);
    const [coverage, standard] = savedFigures
      ? savedFigures.split('\t').map((cell) => (Number(cell) > 0 ? Number(cell) : Number.NaN))
      : [Math.min(1, support / sizes[head.relation]), support / bodySize];
    return {
      text: readableRule(rule, terms(), labels),
      example,
      head: shown(terms().relations[head.relation], labels?.relations[head.relation]),
      support,
      headCoverage: coverage,
      standardConfidence: standard,
      pcaConfidence: pcaConfidence(rule),
    };
  });
}

/** Each with the facts that fired its best rule. */
async function listedPredictions(
  run: StageRun,
  { matcher, terms }: Base,
  labels?: Names,
): Promise<ListedPrediction[]> {
  const leaders = new Likeliest();
  for (const prediction of await likeliest.load(run)) leaders.offer(prediction);
  return leaders
    .all()
    .slice(0, LISTED_PREDICTIONS)
    .map(({ subject, relation, object, score, rules, rule }) => {
      let evidence = '';
      matcher.given(subject, object, rule.distinct).holds(rule.body, () => {
        evidence = readableAtoms(rule.body, terms(), labels, matcher);
      });
      return {
        fact: readableAtoms([{ subject, relation, object }], terms(), labels),
        evidence,
        relation: shown(terms().relations[relation], labels?.relations[relation]),
        score,
        rules,
      };
    });
}

export interface Metrics extends Partial<Omit<Figures, 'facts'>> {
  testFacts?: number;
  /** On the facts that made the choice. Test facts are not filtered out of these, as those are out of the others. */
  valid?: Figures;
  /** With names, where the run has any. */
  topRules?: string[];
}

export const report = reportStage<Options>(
  async (run) => {
    const [base, labels, chosen, tested] = [
      await loadBase(run),
      await loadLabels(run),
      await chosenRankings(run),
      await hitsOf(run, test),
    ];
    const { perRelation, best } = await writeRules(
      run,
      base,
      labels,
      chosen.map(({ ranking }) => ranking),
    );
    const relations = base.sizes.map((facts, i) => ({
      name: shown(base.terms().relations[i], labels?.relations[i]),
      facts,
      rules: perRelation[i],
      ranking: chosen[i].ranking,
      test: tested[i][0] && figuresOf(tested[i][0]),
    }));
    const { starts } = base.matcher.graph;
    const counts = {
      facts: totalOf(relations, 'facts'),
      rules: totalOf(relations, 'rules'),
      // A name that only held-out facts have has no edges.
      entities: starts.filter((start, entity) => start < starts[entity + 1]).length,
      relations: base.sizes.filter((size) => size > 0).length,
      predictions: totalOf(await run.receipts(predict), 'predictions'),
    };
    const onTest = base.test.length > 0 ? figuresOf(tested.flat(2)) : undefined;
    const onValid = base.valid.length > 0 ? figuresOf(chosen.flatMap(({ hits }) => hits)) : undefined;
    const rules = listed(best, base, labels);
    const { facts: testFacts, ...figures } = onTest ?? {};
    const metrics: Metrics = {
      ...(onTest && { testFacts, ...figures }),
      ...(onValid && { valid: onValid }),
      ...(labels && {
        topRules: best
          .toSorted((a, b) => Number(impliesMore(b)) - Number(impliesMore(a)) || surestFirst(a, b))
          .slice(0, HEADLINE_RULES)
          .map((rule) => readableRule(rule, base.terms(), labels)),
      }),
    };
    const results = {
      counts,
      wereChosen: wereChosen(chosen.map(({ ranking }) => ranking)),
      applied: run.options.apply !== undefined,
      test: onTest,
      valid: onValid,
      rules,
      predictions: await listedPredictions(run, base, labels),
      relations,
    };
    return { counts, metrics: { ...metrics }, page: (facts) => renderPage(results, facts) };
  },
  [selected],
);
