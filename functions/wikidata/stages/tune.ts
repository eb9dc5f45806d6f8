import type { Stage } from '../../../shared/engine/api/job.ts';
import { stratifiedFolds, timeFolds } from '../../../shared/learn/folds.ts';
import { type Dataset, selectRows } from '../../../shared/learn/matrix.ts';
import { type Areas, areasOf } from '../../../shared/learn/metrics.ts';
import { loadExamples } from '../learning/examples.ts';
import { settingsFor } from '../learning/settings.ts';
import { hasBothClasses, runTrial, type Trial } from '../learning/trial.ts';
import { classifiersOf, type Options } from '../options.ts';
import { type Encoded, encodedRows, loadPreparation } from './encode.ts';

interface Task {
  encoded: Encoded;
  trial: Trial;
  fold: number;
  folds: number;
}

export interface FoldResult {
  trial: Trial;
  /** `null` when a side of the fold lacks a class. */
  areas: Areas | null;
}

/** Cross-validation within the training rows: a task for each classifier, setting and fold. */
export const tune: Stage<Options, Task, FoldResult> = {
  name: 'tune',

  async plan(run) {
    const { folds } = run.options;
    const encoded = await encodedRows(run);
    if (!encoded || !folds) return [];
    const trials = classifiersOf(run.options).flatMap((classifier) =>
      settingsFor(classifier, encoded.size).map((settings) => ({ classifier, settings })),
    );
    return trials.flatMap((trial) =>
      Array.from({ length: folds }, (_, fold) => ({ encoded, trial, fold, folds })),
    );
  },

  async work({ encoded, trial, fold, folds }, run) {
    const examples = await loadExamples(encoded.training);
    const subset = (rows: ArrayLike<number>): Dataset => ({
      matrix: selectRows(examples.matrix, rows),
      labels: Uint8Array.from(rows, (row) => examples.labels[row]),
    });
    const { split, seed } = run.options;
    const all =
      split === 'time'
        ? timeFolds(examples.sessionEnds, folds)
        : stratifiedFolds(examples.labels, folds, seed);
    const data = { training: subset(all[fold]?.train ?? []), heldOut: subset(all[fold]?.test ?? []) };
    if (!hasBothClasses(data.training.labels) || !hasBothClasses(data.heldOut.labels)) {
      run.warn(
        `Fold ${fold + 1} of ${folds} lacks vandal edits or good ones, and was left out of the cross-validation.`,
      );
      return { trial, areas: null };
    }
    const { ranking } = await runTrial(trial, await loadPreparation(encoded), data, run);
    return { trial, areas: areasOf(ranking) };
  },
};

/** A setting's mean figures over the folds. */
export type CrossValidated = Trial & Areas & { folds: number };

/** Each setting that could be cross-validated, the best first. */
export function crossValidated(results: FoldResult[]): CrossValidated[] {
  const means = new Map<string, CrossValidated>();
  for (const { trial, areas } of results) {
    if (!areas) continue;
    const mean = means.get(JSON.stringify(trial)) ?? { ...trial, rocAuc: 0, prAuc: 0, folds: 0 };
    mean.folds++;
    mean.rocAuc += (areas.rocAuc - mean.rocAuc) / mean.folds;
    mean.prAuc += (areas.prAuc - mean.prAuc) / mean.folds;
    means.set(JSON.stringify(trial), mean);
  }
  return [...means.values()].sort((a, b) => b.prAuc - a.prAuc);
}
