import { type ClassifierName, type Model, type Settings, train } from '../../../shared/learn/classifiers.ts';
import type { Dataset, Matrix } from '../../../shared/learn/matrix.ts';
import { type Ranking, rank } from '../../../shared/learn/ranking.ts';
import { type Group as FeatureGroup, GROUPS } from '../features/table.ts';
import type { Options } from '../options.ts';
import { type Encoder, encodersByColumn, isExtra } from './encoding.ts';
import type { Rates } from './sampling.ts';
import { prepared, scoreMatrix } from './stored-model.ts';
import { WORDINGS } from './wording-score.ts';

/** What an ablation trains on: a group of features, or the columns of `--extra-features`. */
export type Group = FeatureGroup | 'extra';

/** `extra` is last, so that the last step shows what it adds. */
export const ALL_GROUPS = [...Object.keys(GROUPS), 'extra'] as Group[];

/** One way to train. */
export interface Trial {
  classifier: ClassifierName;
  settings: Settings;
  /** All of them unless this is a step of an ablation. */
  groups?: Group[];
}

/** What is fixed before any classifier is trained. */
export interface Preparation {
  encoders: Encoder[];
  rates: Rates;
}

export interface Fitted extends Preparation {
  fillsMissing: boolean;
  model: Model;
}

export function groupOfEncoder({ kind, feature }: Encoder): Group | undefined {
  if (kind === 'wording') return WORDINGS[feature].group;
  if (isExtra(feature)) return 'extra';
  return (Object.keys(GROUPS) as FeatureGroup[]).find((group) =>
    GROUPS[group].some(({ name }) => name === feature),
  );
}

/** The columns of a matrix that some of its encoders made. */
export function columnsOf(some: Encoder[], all: Encoder[], { rows, columns }: Matrix): Matrix {
  const features = new Set(some.map(({ feature }) => feature));
  const byColumn = encodersByColumn(all);
  return { rows, columns: columns.filter((_, i) => features.has(byColumn[i].feature)) };
}

export const hasBothClasses = (labels: Uint8Array): boolean => labels.includes(0) && labels.includes(1);

function needsFilling(classifier: ClassifierName, { impute, engine }: Options): boolean {
  const learnsMissing =
    classifier === 'forest' ? engine === 'histogram' : classifier === 'tree' || classifier === 'boosting';
  return impute !== undefined || !learnsMissing;
}

/** Trains, and ranks the held-out rows. Each of those is weighted by the rows that it stands for. */
export async function runTrial(
  { classifier, settings, groups }: Trial,
  { encoders: all, rates }: Preparation,
  data: { training: Dataset; heldOut: Dataset },
  { options }: { options: Options & { seed: number } },
): Promise<{ fitted: Fitted; ranking: Ranking }> {
  const encoders = all.filter(
    (encoder) => !groups || groups.some((group) => group === groupOfEncoder(encoder)),
  );
  const pipeline = { encoders, rates, fillsMissing: needsFilling(classifier, options) };
  const [training, heldOut] = [data.training, data.heldOut].map(({ matrix, labels }) => ({
    matrix: prepared(pipeline, columnsOf(encoders, all, matrix)),
    labels,
  }));
  const validation = hasBothClasses(heldOut.labels) ? heldOut : undefined;
  const model = await train(classifier, training, {
    seed: options.seed,
    settings,
    validation,
    engine: options.engine,
  });
  const fitted = { ...pipeline, model };
  const weights = Float64Array.from(heldOut.labels, (label) => 1 / (label ? rates.positive : rates.negative));
  return { fitted, ranking: rank(scoreMatrix(fitted, heldOut.matrix), heldOut.labels, weights) };
}
