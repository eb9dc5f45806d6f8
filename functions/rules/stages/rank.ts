// Three stages rank held-out facts: two choose on the validation facts, and one reports on the test facts.
import type { Run, Stage } from '../../../shared/engine/api/job.ts';
import { tasks } from '../../../shared/engine/api/sources/tasks.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { selected } from '../exchanges.ts';
import type { Options } from '../options.ts';
import { bestRankings, KINDS_OF_RULE, waysToCombine } from '../prediction/choice.ts';
import { type Hits, questionsOf, rankAnswers } from '../prediction/questions.ts';
import { BEST_RULE_FIRST, confidenceUnder, Ranker, type Ranking } from '../prediction/ranking.ts';
import { Reasoner } from '../prediction/reasoner.ts';
import { shareOut } from '../shares.ts';
import { encode, loadBase } from './encode.ts';

/** A relation's questions are cut the same way for any number of workers, so that sums are rounded alike. */
const FACTS_PER_BATCH = 250;
const TASK_FACTS: [number, number] = [FACTS_PER_BATCH, 10 * FACTS_PER_BATCH];

type RankingStage = Stage<Options, unknown, { relation: number; hits: Hits[] }[]>;

function rankingStage(
  name: string,
  split: 'valid' | 'test',
  rankingsOf: (run: Run<Options>) => Promise<Ranking[][]>,
): RankingStage {
  const from = tasks(async (run: Run<Options>) => {
    const [{ heldOutSizes }] = await run.receipts(encode);
    const batches = heldOutSizes[split].flatMap((facts, relation) => {
      const of = Math.ceil(facts / FACTS_PER_BATCH);
      return Array.from({ length: of }, (_, batch) => ({ relation, batch, of, facts: facts / of }));
    });
    return batches.length > 0 ? shareOut(batches, ({ facts }) => facts, run.workers, TASK_FACTS) : [];
  });
  return stage(name, { from, consults: [selected] }, async (shares, _out, run) => {
    const [{ matcher, valid, test }, rankings] = [await loadBase(run), await rankingsOf(run)];
    const relations = new Set(shares.map(({ item }) => item.relation));
    const all = await selected.lookup(run, relations);
    return [...relations].flatMap((relation) => {
      const own = rankings[relation];
      const rules = all.filter(
        (rule) =>
          rule.head.relation === relation && own.some((ranking) => confidenceUnder(ranking, rule) > 0),
      );
      const [reasoner, rankers] = [
        new Reasoner(matcher, relation, rules),
        own.map((ranking) => new Ranker(ranking, rules)),
      ];
      // No choice may know of the test facts, not even to filter by them.
      const questions =
        split === 'valid' ? questionsOf(relation, valid, []) : questionsOf(relation, test, [valid]);
      return shares
        .filter(({ item }) => item.relation === relation)
        .map(({ item: { batch, of } }) => ({
          relation,
          hits: rankAnswers(
            reasoner,
            rankers,
            questions.filter((_, i) => i % of === batch),
          ),
        }));
    });
  });
}

/** For each relation and each of its rankings, the hits of each batch. */
export async function hitsOf(run: Run, ranked: RankingStage): Promise<Hits[][][]> {
  const [{ sizes }] = await run.receipts(encode);
  const byRelation = sizes.map((): Hits[][] => []);
  for (const { relation, hits } of (await run.receipts(ranked)).flat()) {
    for (const [i, own] of hits.entries())
      byRelation[relation][i] = [...(byRelation[relation][i] ?? []), own];
  }
  return byRelation;
}

export const chooseRules = rankingStage('choose-rules', 'valid', async (run) => {
  const [{ sizes }] = await run.receipts(encode);
  return sizes.map(() => KINDS_OF_RULE);
});

async function combinations(run: Run): Promise<Ranking[][]> {
  const best = bestRankings(await hitsOf(run, chooseRules), KINDS_OF_RULE.length);
  return best.map((place) => waysToCombine(KINDS_OF_RULE[place]));
}

export const chooseRanking = rankingStage('choose-ranking', 'valid', combinations);

/** Each relation's ranking, and how it did on the validation facts if those chose it. */
export async function chosenRankings(run: Run<Options>): Promise<{ ranking: Ranking; hits: Hits[] }[]> {
  if (run.options.valid === undefined) {
    const [{ sizes, savedRankings }] = await run.receipts(encode);
    return sizes.map((_, relation) => ({
      ranking: { ...BEST_RULE_FIRST, ...savedRankings[relation] },
      hits: [],
    }));
  }
  const [tried, hits] = [await combinations(run), await hitsOf(run, chooseRanking)];
  return bestRankings(hits, tried[0].length).map((place, relation) => ({
    ranking: tried[relation][place],
    hits: hits[relation][place] ?? [],
  }));
}

export const test = rankingStage('test', 'test', async (run) =>
  (await chosenRankings(run)).map(({ ranking }) => [ranking]),
);
