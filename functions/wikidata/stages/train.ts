import type { Stage, TaskRun } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { type Areas, areasOf } from '../../../shared/learn/metrics.ts';
import { chooseThresholds, type Threshold } from '../learning/evaluation.ts';
import { loadExamples } from '../learning/examples.ts';
import { settingsFor } from '../learning/settings.ts';
import { MODEL_VERSION, type StoredModel } from '../learning/stored-model.ts';
import { ALL_GROUPS, groupOfEncoder, runTrial, type Trial } from '../learning/trial.ts';
import { classifiersOf, type Options } from '../options.ts';
import { type Encoded, encodedRows, loadPreparation } from './encode.ts';
import { crossValidated, tune } from './tune.ts';

interface Task {
  encoded: Encoded;
  trial: Trial;
}

export interface Trained extends Trial {
  validation: Areas;
  thresholds: Threshold[];
  /** A shard that holds the `StoredModel`. */
  model: string;
}

async function trainOne({ encoded, trial }: Task, run: TaskRun<Options>): Promise<Trained> {
  const data = {
    training: await loadExamples(encoded.training),
    heldOut: await loadExamples(encoded.validation),
  };
  const { fitted, ranking } = await runTrial(trial, await loadPreparation(encoded), data, run);
  const thresholds = chooseThresholds(ranking);
  const stored: StoredModel = {
    job: 'wikidata',
    formatVersion: MODEL_VERSION,
    label: run.options.label,
    trainedUntil: encoded.trainedUntil,
    trainedWith: run.options.live
      ? []
      : (['meta', 'users'] as const).filter((name) => run.options[name] && !run.options.fair),
    threshold: thresholds[0]?.threshold ?? 0.5,
    ...fitted,
  };
  const model = await saveShard(run, 'model', JSON.stringify(stored));
  return { ...trial, validation: areasOf(ranking), thresholds, model };
}

/** A task for each classifier, with its best settings if they were tuned. */
export const train: Stage<Options, Task, Trained> = {
  name: 'train',

  async plan(run) {
    const encoded = await encodedRows(run);
    if (!encoded) return [];
    const tuned = crossValidated(await run.receipts(tune));
    return classifiersOf(run.options).map((classifier) => {
      const settings =
        tuned.find((best) => best.classifier === classifier)?.settings ??
        settingsFor(classifier, encoded.size)[0];
      return { encoded, trial: { classifier, settings } };
    });
  },

  work: trainOne,
};

/** The highest PR-AUC on validation rows, which with so few positives tells more than ROC-AUC. Else the first. */
export function bestOf(trained: Trained[]): Trained | undefined {
  return [...trained].sort((a, b) => b.validation.prAuc - a.validation.prAuc)[0];
}

/** Trains the chosen classifier on each group alone, and on the first two, three… groups together. */
export const ablate: Stage<Options, Task, Trained> = {
  name: 'ablate',

  async plan(run) {
    const encoded = await encodedRows(run);
    const best = bestOf(await run.receipts(train));
    if (!encoded || !best || !run.options.ablation) return [];
    const present = new Set((await loadPreparation(encoded)).encoders.map(groupOfEncoder));
    const all = ALL_GROUPS.filter((group) => present.has(group));
    const steps = [...all.map((group) => [group]), ...all.slice(1).map((_, i) => all.slice(0, i + 2))];
    return steps.map((groups) => ({
      encoded,
      trial: { classifier: best.classifier, settings: best.settings, groups },
    }));
  },

  work: trainOne,
};
