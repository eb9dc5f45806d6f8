import { smallValues } from '../../../shared/engine/api/small-values.ts';
import { tasks } from '../../../shared/engine/api/sources/tasks.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { cellTable } from '../../../shared/engine/api/table.ts';
import type { Column } from '../../../shared/formats/tables/table.ts';
import { selected } from '../exchanges.ts';
import type { Measured } from '../mining/rule.ts';
import { formatBody, formatRule, readableRule } from '../notation.ts';
import { options } from '../options.ts';
import { conclusionsAbout } from '../prediction/conclusions.ts';
import { Likeliest, type Prediction } from '../prediction/likeliest.ts';
import { CONFIDENCES, confidenceUnder, Ranker, type Ranking } from '../prediction/ranking.ts';
import { Reasoner } from '../prediction/reasoner.ts';
import { shareOut } from '../shares.ts';
import { loadBase } from './encode.ts';
import { loadLabels } from './name.ts';
import { chosenRankings } from './rank.ts';
import { pairsPerRelation, predicts } from './select.ts';

const texts = (...names: string[]): Column[] => names.map((name) => ({ name, type: 'string' }));

const COLUMNS: Column[] = [
  ...texts('subject', 'predicate', 'object'),
  { name: 'confidence', type: 'double' },
  ...texts('rule', 'evidence'),
  { name: 'score', type: 'double' },
  { name: 'rank', type: 'int' },
  { name: 'rules', type: 'int' },
];
const NAME_COLUMNS = texts('subject_name', 'predicate_name', 'object_name', 'named_evidence');

/** Pairs of rule bodies per task. */
const TASK_PAIRS: [number, number] = [50_000, 10_000_000];

/** For the report. */
export const likeliest = smallValues<Prediction>('likeliest');

const from = tasks(async (run) =>
  shareOut(await pairsPerRelation(run), ({ pairs }) => pairs, run.workers, TASK_PAIRS),
);

/** The rules that predict a relation, the most confident first. */
function rulesFor(relation: number, ranking: Ranking, all: Measured[]): Measured[] {
  const confidenceOf = CONFIDENCES[ranking.confidence];
  return all
    .filter(
      (rule) =>
        rule.head.relation === relation &&
        predicts(rule, ranking.confidence !== 'pca') &&
        confidenceUnder(ranking, rule) > 0,
    )
    .sort((a, b) => confidenceOf(b) - confidenceOf(a));
}

/** Writes the facts that the rules imply and the input lacks: for each subject and relation, the likeliest first. */
export const predict = stage(
  'predict',
  { options, from, to: likeliest, consults: [selected] },
  async (shares, out, run) => {
    const [{ matcher, terms: loadTerms }, labels, chosen] = [
      await loadBase(run),
      await loadLabels(run),
      await chosenRankings(run),
    ];
    const terms = loadTerms();
    const table = await run.writer(
      cellTable('predictions', labels ? [...COLUMNS, ...NAME_COLUMNS] : COLUMNS),
    );
    const all = await selected.lookup(
      run,
      shares.map(({ item }) => item.relation),
    );
    const evidenceOf = (rule: Measured): { plain: string; named: string } => ({
      plain: formatBody(rule.body, terms, matcher),
      named: labels ? readableRule(rule, terms, labels, matcher) : '',
    });
    const leaders = new Likeliest();
    let predictions = 0;
    for (const { item, part, parts } of shares) {
      const { relation } = item;
      const { ranking } = chosen[relation];
      const rules = rulesFor(relation, ranking, all);
      const [reasoner, ranker] = [new Reasoner(matcher, relation, rules), new Ranker(ranking, rules)];
      const ruleTexts: string[] = new Array(rules.length);
      const bound = (i: number): number => Math.floor((terms.entities.length * i) / parts);
      await run.each(reasoner.subjects([bound(part), bound(part + 1)]), (subject) => {
        for (const { object, places, rank, evidence } of conclusionsAbout(
          subject,
          reasoner,
          ranker,
          evidenceOf,
        )) {
          const best = places[0];
          const score = ranker.score(places);
          ruleTexts[best] ??= formatRule(rules[best], terms);
          const row: (string | number | null)[] = [
            terms.entities[subject],
            terms.relations[relation],
            terms.entities[object],
            ranker.confidences[best],
            ruleTexts[best],
            evidence.plain,
            score,
            rank,
            places.length,
          ];
          if (labels) {
            const names = [labels.entities[subject], labels.relations[relation], labels.entities[object]];
            row.push(...names.map((name) => name || null), evidence.named);
          }
          table.add(row);
          leaders.offer({ subject, relation, object, score, rules: places.length, rule: rules[best] });
          predictions++;
        }
      });
    }
    for (const prediction of leaders.all()) out.add(prediction);
    return { predictions };
  },
);
