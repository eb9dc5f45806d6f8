import { smallValues } from '../../../shared/engine/api/small-values.ts';
import { tasks } from '../../../shared/engine/api/sources/tasks.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { cellTable } from '../../../shared/engine/api/table.ts';
import type { Column } from '../../../shared/formats/tables/table.ts';
import { selected } from '../exchanges.ts';
import { type Measured, X } from '../mining/rule.ts';
import { formatBody, formatRule, readableRule } from '../notation.ts';
import { options } from '../options.ts';
import { Likeliest, type Prediction } from '../prediction/likeliest.ts';
import { confidenceUnder, Ranker } from '../prediction/ranking.ts';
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
    const leaders = new Likeliest();
    let predictions = 0;
    for (const {
      item: { relation },
      part,
      parts,
    } of shares) {
      const { ranking } = chosen[relation];
      const rules = all
        .filter((rule) => rule.head.relation === relation && predicts(rule, ranking.confidence !== 'pca'))
        .map((rule) => ({ rule, confidence: confidenceUnder(ranking, rule) }))
        .filter(({ confidence }) => confidence > 0)
        .sort((a, b) => b.confidence - a.confidence)
        .map(({ rule }) => rule);
      const [reasoner, ranker] = [new Reasoner(matcher, relation, rules), new Ranker(ranking, rules)];
      const ruleTexts = rules.map((rule) => formatRule(rule, terms));
      const bound = (i: number): number => Math.floor((terms.entities.length * i) / parts);
      await run.each(reasoner.subjects([bound(part), bound(part + 1)]), (subject) => {
        const known = new Set(reasoner.known(X, subject));
        const found: { object: number; evidence: string; named?: string }[] = [];
        const answers = reasoner.answers(X, subject, (object, rule: Measured) => {
          if (known.has(object)) return;
          found.push({
            object,
            evidence: formatBody(rule.body, terms, matcher),
            named: labels && readableRule(rule, terms, labels, matcher),
          });
        });
        const ranked = found.map((fact) => ({ fact, places: answers.get(fact.object) as number[] }));
        ranked.sort((a, b) => ranker.compare(b.places, a.places));
        let rank = 0;
        for (const [
          i,
          {
            fact: { object, evidence, named = null },
            places,
          },
        ] of ranked.entries()) {
          if (i === 0 || ranker.compare(ranked[i - 1].places, places) > 0) rank = i + 1;
          const [best] = places;
          const score = ranker.score(places);
          leaders.offer({ subject, relation, object, score, rules: places.length, rule: rules[best] });
          const row = [
            terms.entities[subject],
            terms.relations[relation],
            terms.entities[object],
            ranker.confidences[best],
            ruleTexts[best],
            evidence,
            score,
            rank,
            places.length,
          ];
          table.add(
            labels
              ? [
                  ...row,
                  labels.entities[subject] || null,
                  labels.relations[relation] || null,
                  labels.entities[object] || null,
                  named,
                ]
              : row,
          );
        }
        predictions += ranked.length;
      });
    }
    for (const prediction of leaders.all()) out.add(prediction);
    return { predictions };
  },
);
