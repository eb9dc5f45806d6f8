// Trains the starter model, and tests models that were trained like it on pages that they did not see.
import { UNLABELLED } from '../../functions/wikidata/learning/row-keys.ts';
import type { StoredModel } from '../../functions/wikidata/learning/stored-model.ts';
import { drawFor, hashString, Random } from '../../shared/base/random.ts';
import { curve, type OperatingPoint } from '../../shared/learn/metrics.ts';
import type { Ranking } from '../../shared/learn/ranking.ts';
import { damagedPages } from './damage.ts';
import { figuresOf, meansOf, rankingOf } from './figures.ts';
import { fit, SEED, scoresOf } from './fit.ts';
import { type Page, revertedIn, type Samples } from './samples.ts';
import { inViews, measure, type Rows, stack, VIEWS, type View, where } from './views.ts';

/** Of the scholarly pages, one in so many is trained on. */
const SCHOLARLY_STEP = 4;
const DAMAGED_ITEMS = 200;
/** The chance that a session is shown in any one view. Sessions with no revert to learn from are shown less. */
const SHOWN = { popular: 0.5, labelled: 0.25, scholarly: 0.1, simulated: 0.4 };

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

function lineOf({ keys, scores }: Tested, threshold: number): number[] {
  const flagged = rankingOf(keys, scores, (row) => scores[row] >= threshold);
  return [
    ...figuresOf(keys, scores),
    ...figuresOf(keys, keys.anonymous).slice(0, 2),
    flagged.positiveTotal / (flagged.positiveTotal + flagged.negativeTotal),
    flagged.positiveTotal / rankingOf(keys, scores).positiveTotal,
  ];
}

/** F1 is flat near its best. Most items see less vandalism than these, so the highest threshold that comes close is taken. */
function thresholdFor(ranking: Ranking): number {
  const f1 = ({ precision, recall }: OperatingPoint): number =>
    (2 * precision * recall) / (precision + recall) || 0;
  const points = curve(ranking, ranking.thresholds.length);
  const best = Math.max(...points.map(f1));
  const close = points.filter((point) => f1(point) >= best - 0.01);
  return Math.floor(100 * Math.max(...close.map(({ threshold }) => threshold))) / 100;
}

export async function study({ popular, labelled, scholarly, simulated }: Samples): Promise<Study> {
  const reverted = revertedIn([...popular, ...labelled, ...scholarly]);
  const items = popular.map(([{ title }]) => title);
  const foldOf = (title: string): number =>
    items.includes(title) ? items.indexOf(title) : hashString(title) % items.length;
  const isTrainedOn = (title: string): boolean => hashString(title, SEED) % SCHOLARLY_STEP === 0;
  const viewsOf = (pages: Page[]): Record<View, Rows> => inViews(pages, reverted);

  const ofItems = popular.map((page) => viewsOf([page]));
  const ofLabelled = viewsOf(labelled);
  const damaged = damagedPages(DAMAGED_ITEMS, new Random(SEED));
  const training = stack([
    // Their ids are made up, and may be those of real revisions.
    ...shown(inViews(simulated, revertedIn(simulated)), SHOWN.simulated),
    ...shown(inViews(damaged, revertedIn(damaged)), SHOWN.simulated),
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
  const pooled = rankingOf(
    stack(whole).keys,
    whole.flatMap(({ scores }) => [...scores]),
  );
  const threshold = thresholdFor(pooled);
  const model = { ...(await fit(training)), threshold };

  const line = (name: string, all: Tested[]): string[] => [
    name,
    ...meansOf(all.map((one) => lineOf(one, threshold))).map((figure) => figure.toFixed(3)),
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
