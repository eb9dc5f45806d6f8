// Tests each item of popular/ with a model of the other three, trained as `winnower wikidata` would train it.
// The 5 GB of texts are read once, and every model is made from the same rows in memory.
import { readFileSync, writeFileSync } from 'node:fs';
import { GROUPS, type Group } from '../../functions/wikidata/features/table.ts';
import { encode } from '../../functions/wikidata/learning/encoding.ts';
import { fitEncoding } from '../../functions/wikidata/learning/fit-encoding.ts';
import { UNLABELLED } from '../../functions/wikidata/learning/row-keys.ts';
import { settingsFor } from '../../functions/wikidata/learning/settings.ts';
import { type Part, partOf, planSplit } from '../../functions/wikidata/learning/split.ts';
import { scoreMatrix } from '../../functions/wikidata/learning/stored-model.ts';
import { runTrial } from '../../functions/wikidata/learning/trial.ts';
import { WORDING_NAMES, WORDINGS } from '../../functions/wikidata/learning/wording-score.ts';
import { classifiersOf, options as schema } from '../../functions/wikidata/options.ts';
import { figuresOf, meansOf } from '../../scripts/starter-wikidata/figures.ts';
import { type Page, readPopular, revertedIn } from '../../scripts/starter-wikidata/samples.ts';
import { bySession, measure, type Rows, where } from '../../scripts/starter-wikidata/views.ts';
import { packArrays } from '../../shared/formats/arrays.ts';
import { benchPath, dataFile, type Result } from '../measure.ts';

const MEASURES = ['ROC-AUC', 'PR-AUC', 'ROC-AUC among anonymous edits'];
const OF_CHANGES: Group[] = ['change', 'value', 'past'];

const featuresOf = (groups: Group[]): string[] => [
  ...groups.flatMap((group) => GROUPS[group].map(({ name }) => name)),
  ...WORDING_NAMES.filter((name) => groups.includes(WORDINGS[name].group)),
];

const ABLATION: Record<string, Group[]> = {
  'without the features of the changes': OF_CHANGES,
  ...Object.fromEntries(OF_CHANGES.map((group) => [`without the group \`${group}\``, [group]])),
  'with the features of the changes alone': (Object.keys(GROUPS) as Group[]).filter(
    (group) => !OF_CHANGES.includes(group),
  ),
};

interface Fold {
  others: Rows;
  item: Rows;
}

const foldsOf = (items: Page[], reverted: Set<number>): Fold[] =>
  items.map((item) => ({
    others: measure([items.filter((other) => other !== item)], reverted),
    item: measure([[item]], reverted),
  }));

async function scoresFor({ others, item }: Fold, given: object): Promise<Float64Array> {
  const options = { ...schema.parse(given), seed: 1 };
  const labelled = where(others, (row) => others.keys.labels[row] !== UNLABELLED);
  const keys = benchPath('items-keys');
  writeFileSync(keys, packArrays(labelled.keys));
  const split = await planSplit(options, [
    { positives: 0, negatives: labelled.keys.ids.length, until: Infinity, keys },
  ]);
  const rowsOf = (part: Part): Rows =>
    bySession(where(labelled, (row) => partOf(split, labelled.keys, row) === part));
  const [training, validation] = [rowsOf('training'), rowsOf('validation')];

  const { encoders, matrix } = fitEncoding(training.frame, training.keys, options);
  const data = {
    training: { matrix, labels: training.keys.labels },
    heldOut: { matrix: encode(encoders, validation.frame), labels: validation.keys.labels },
  };
  const size = { rows: matrix.rows, positives: training.keys.labels.filter(Boolean).length };
  const [classifier] = classifiersOf(options);
  const trial = { classifier, settings: settingsFor(classifier, size)[0] };
  const { fitted } = await runTrial(trial, { encoders, rates: { positive: 1, negative: 1 } }, data, {
    options,
  });
  return scoreMatrix(fitted, encode(encoders, item.frame));
}

async function compare(
  what: string,
  folds: Fold[],
  given: object,
  targets: number[] = [],
): Promise<Result[]> {
  const figures = [];
  for (const fold of folds) figures.push(figuresOf(fold.item.keys, await scoresFor(fold, given)));
  const baseline = meansOf(folds.map(({ item: { keys } }) => figuresOf(keys, keys.anonymous)));
  return meansOf(figures).map((ours, i) => ({
    what: `${MEASURES[i]}, ${what}`,
    ours: ours.toFixed(3),
    peer: `"is anonymous" ${baseline[i].toFixed(3)}`,
    ratio: `${(ours / baseline[i]).toFixed(2)}×`,
    target: i < targets.length ? `≥ ${targets[i]}` : '',
    met: ours >= (targets[i] ?? 0),
  }));
}

export async function run(): Promise<Result[]> {
  const items = await readPopular(dataFile('wikidata'));
  const truth = readFileSync(dataFile('wikidata/popular/truth.csv'), 'utf8');
  const folds = foldsOf(items, new Set(truth.match(/^\d+(?=.*,T)/gm)?.map(Number)));
  const results = [
    ...(await compare('defaults', folds, {}, [0.87, 0.55, 0.75])),
    ...(await compare('`--fair`', folds, { fair: true }, [0.82])),
    ...(await compare('`--classifier boosting`', folds, { classifier: ['boosting'] })),
    ...(await compare('`--classifier boosting --fair`', folds, { classifier: ['boosting'], fair: true })),
    ...(await compare("by the job's own labels", foldsOf(items, revertedIn(items)), {})),
  ];
  for (const [what, groups] of Object.entries(ABLATION))
    results.push(...(await compare(what, folds, { without: featuresOf(groups) })));
  return results;
}
