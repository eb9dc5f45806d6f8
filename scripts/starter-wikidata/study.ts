// Trains the starter model, and tests models that were trained like it on pages that they did not see.
import { UNLABELLED } from '../../functions/wikidata/learning/row-keys.ts';
import type { StoredModel } from '../../functions/wikidata/learning/stored-model.ts';
import { drawFor, hashString } from '../../shared/base/random.ts';
import { rowsWhere } from '../../shared/learn/matrix.ts';
import { pointAtBestF1, prAuc, rocAuc } from '../../shared/learn/metrics.ts';
import { rank } from '../../shared/learn/ranking.ts';
import { fit, SEED, scoresOf } from './fit.ts';
import { type Page, revertedIn, type Samples } from './samples.ts';
import { inViews, measure, type Rows, stack, VIEWS, type View, where } from './views.ts';

/** Of the scholarly pages, one in so many is trained on. */
const SCHOLARLY_STEP = 4;
/** The chance that a session is shown in any one view. Sessions with no revert to learn from are shown less. */
const SHOWN = { popular: 0.5, labelled: 0.25, scholarly: 0.15 };

/** Rows of one sample in one view, each scored by a model that did not see its page. */
interface Tested extends Rows {
  scores: Float64Array;
}

export interface Study {
  model: StoredModel;
  /** The rows of a table, its head first. */
  figures: string[][];
  scholarly: { edits: number; queued: number };
}

const titleAt = ({ frame }: Rows, row: number): string => frame.title[row] as string;

function shown(views: Record<View, Rows>, chance: number): Rows[] {
  return VIEWS.map((view, i) =>
    where(views[view], (row) => {
      const { labels, sessionIds } = views[view].keys;
      return labels[row] !== UNLABELLED && drawFor(sessionIds[row], SEED + i) < chance;
    }),
  );
}

function figuresOf({ keys, scores }: Tested, threshold: number): number[] {
  const areas = (test: (row: number) => boolean, by: ArrayLike<number> = scores): number[] => {
    const rows = rowsWhere(scores.length, (row) => keys.labels[row] !== UNLABELLED && test(row));
    const ranking = rank(
      rows.map((row) => by[row]),
      rows.map((row) => keys.labels[row]),
    );
    return [rocAuc(ranking), prAuc(ranking)];
  };
  const flagged = rowsWhere(scores.length, (row) => scores[row] >= threshold);
  const caught = flagged.filter((row) => keys.labels[row] === 1).length;
  return [
    ...areas(() => true),
    areas((row) => keys.anonymous[row] === 1)[0],
    ...areas(() => true, keys.anonymous),
    caught / flagged.length,
    caught / keys.labels.filter((label) => label === 1).length,
  ];
}

const meansOf = (rows: number[][]): number[] =>
  rows[0].map((_, i) => rows.reduce((sum, row) => sum + row[i], 0) / rows.length);

export async function study({ popular, labelled, scholarly }: Samples): Promise<Study> {
  const reverted = revertedIn([...popular, ...labelled, ...scholarly]);
  const items = popular.map(([{ title }]) => title);
  const foldOf = (title: string): number =>
    items.includes(title) ? items.indexOf(title) : hashString(title) % items.length;
  const isTrainedOn = (title: string): boolean => hashString(title, SEED) % SCHOLARLY_STEP === 0;
  const viewsOf = (pages: Page[]): Record<View, Rows> => inViews(pages, reverted);

  const ofItems = popular.map((page) => viewsOf([page]));
  const ofLabelled = viewsOf(labelled);
  const training = stack([
    ...ofItems.flatMap((views) => shown(views, SHOWN.popular)),
    // It has no texts, so without its comments nothing is left of an edit.
    ...shown(ofLabelled, SHOWN.labelled).filter(({ frame }) => frame.comment.some(Boolean)),
    ...shown(viewsOf(scholarly.filter(([{ title }]) => isTrainedOn(title))), SHOWN.scholarly),
  ]);

  const models: StoredModel[] = [];
  for (const fold of items.keys())
    models.push(await fit(where(training, (row) => foldOf(titleAt(training, row)) !== fold)));
  const tested = (rows: Rows): Tested => {
    const folds = [...new Set(rows.frame.title as string[])].map(foldOf);
    const byFold = models.map((model, fold) => (folds.includes(fold) ? scoresOf(model, rows) : []));
    return {
      ...rows,
      scores: Float64Array.from(rows.keys.ids, (_, row) => byFold[foldOf(titleAt(rows, row))][row]),
    };
  };

  const whole = ofItems.map((views) => tested(views['full history']));
  const pooled = rank(
    whole.flatMap(({ scores }) => [...scores]),
    whole.flatMap(({ keys }) => Array.from(keys.labels, (label) => Number(label === 1))),
  );
  const threshold = pointAtBestF1(pooled)?.threshold ?? 0.5;
  const model = { ...(await fit(training)), threshold };

  const line = (name: string, all: Tested[]): string[] => [
    name,
    ...meansOf(all.map((one) => figuresOf(one, threshold))).map((figure) => figure.toFixed(3)),
  ];
  const history = measure([scholarly], reverted);
  const unseen = scoresOf(model, history).filter((_, row) => !isTrainedOn(titleAt(history, row)));
  return {
    model,
    figures: [
      [
        'Edits',
        'ROC-AUC',
        'PR-AUC',
        'Among anonymous',
        '"Is anonymous": ROC-AUC',
        'PR-AUC',
        'Precision',
        'Recall',
      ],
      ...VIEWS.map((view) =>
        line(
          `Four items, ${view}`,
          ofItems.map((views) => tested(views[view])),
        ),
      ),
      ...whole.map((rows, i) =>
        line(`${items[i]}${rows.frame.comment.some(Boolean) ? '' : ', which has no comments'}`, [rows]),
      ),
      line('Edits near reverts, which have no texts', [tested(ofLabelled['full history'])]),
    ],
    scholarly: { edits: unseen.length, queued: unseen.filter((score) => score >= threshold).length },
  };
}
