import { formatTimestamp } from '../../../shared/formats/tables/csv.ts';
import type { Settings } from '../../../shared/learn/classifiers.ts';
import type { Comparison } from '../../../shared/learn/comparison.ts';
import type { Areas } from '../../../shared/learn/metrics.ts';
import type { Encoded } from '../stages/encode.ts';
import type { Trained } from '../stages/train.ts';
import type { CrossValidated } from '../stages/tune.ts';
import { type Evaluation, evaluate, type Figures, figuresOf } from './evaluation.ts';
import { importanceOf } from './explanations.ts';
import { type CountedRows, rankingOfRows } from './score-counts.ts';
import type { StoredModel } from './stored-model.ts';
import type { Group } from './trial.ts';

/** Test figures, with those on validation rows beside them. */
export type Contender = Figures & { validation?: Areas };

export type AblationStep = Contender & { groups: Group[] };

/** `metrics` in `summary.json`. Figures are of the test rows unless they are named otherwise. */
export interface Metrics extends Evaluation {
  classifier: string;
  /** Whether the starter model gave the scores. */
  isStarter: boolean;
  split?: {
    by: string;
    validateFrom?: string;
    testFrom?: string;
    trainingRows: number;
    validationRows: number;
  };
  classifiers: Record<string, Contender & { settings?: Settings }>;
  crossValidation?: CrossValidated[];
  ablation?: { alone: AblationStep[]; cumulative: AblationStep[] };
  importance: Record<string, number>;
  /** Of all rows. The sessions of one batch count as one. */
  queue: { edits: number; sessions: number; threshold: number };
  /** With `--compare`. */
  comparison?: Comparison;
}

interface Results {
  model: StoredModel;
  /** The kept one first. None when the model was given. */
  trained: Trained[];
  /** In the same order. */
  tests: CountedRows[];
  encoded?: Encoded;
  crossValidation: CrossValidated[];
  seed: number;
}

function describeSplit({ split, rows }: Encoded): Metrics['split'] {
  const date = (seconds: number): string | undefined =>
    seconds < Number.MAX_SAFE_INTEGER ? formatTimestamp(seconds) : undefined;
  const dates =
    split.by === 'time' ? { validateFrom: date(split.validateFrom), testFrom: date(split.testFrom) } : {};
  return { by: split.by, ...dates, trainingRows: rows.training, validationRows: rows.validation };
}

export function metricsOf({
  model,
  trained,
  tests,
  encoded,
  crossValidation,
  seed,
}: Results): Omit<Metrics, 'queue'> {
  const { classifier } = model.model;
  const classifiers: Metrics['classifiers'] = {};
  const steps: AblationStep[] = [];
  for (const [i, rows] of tests.entries()) {
    const { groups, validation, settings, ...trial }: Partial<Trained> = trained[i] ?? {};
    const figures = { ...figuresOf(rankingOfRows(rows), seed), validation };
    if (groups) steps.push({ groups, ...figures });
    else classifiers[trial.classifier ?? classifier] = { ...figures, settings };
  }
  const ablation = {
    alone: steps.filter(({ groups }) => groups.length === 1),
    cumulative: steps.filter(({ groups }, i) => i === 0 || groups.length > 1),
  };
  return {
    classifier,
    isStarter: model.isStarter === true,
    ...evaluate(tests[0], trained[0]?.thresholds ?? [{ aim: 'best F1', threshold: model.threshold }], seed),
    split: encoded && describeSplit(encoded),
    classifiers,
    crossValidation: crossValidation.length > 0 ? crossValidation : undefined,
    ablation: steps.length > 0 ? ablation : undefined,
    importance: importanceOf(model),
  };
}
