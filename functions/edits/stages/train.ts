import { countOf } from '../../../shared/base/wording.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { tasks } from '../../../shared/engine/api/sources/tasks.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { LABELS } from '../../../shared/formats/edit-lines.ts';
import { loadShard } from '../../../shared/storage/storage.ts';
import type { Edit } from '../edit.ts';
import { trainBoosted } from '../learning/boosted.ts';
import { trainClassic } from '../learning/classic.ts';
import { type Trial, testedOf } from '../learning/evaluation.ts';
import { inLearningOrder, PARTS, partOf, testStart } from '../learning/folds.ts';
import { judge, type Model } from '../learning/model.ts';
import { givenModel, modelFrom, modelToJson } from '../learning/stored-model.ts';
import { type Options, options } from '../options.ts';
import { sampled } from './sample.ts';

interface Trained {
  /** The part that was held out; `null` if that would have left nothing to learn from. */
  heldOut: number | null;
  /** Under `--split time`: seconds since 1970. */
  testFrom?: number;
  /** Shards: the first variant's model, and every variant's `Trial`. */
  model: string;
  trials: string;
}

const FEW_EDITS = 200;

function warnOfThinData(run: Run, training: Edit[]): void {
  const present = LABELS.filter((_, label) => training.some((edit) => edit.label === label));
  if (present.length === 1)
    run.warn(`Every training edit is ${present[0]}, so the model can tell nothing apart.`);
  else if (training.length < FEW_EDITS) {
    run.warn(
      `The model has learned from only ${countOf(training.length, 'edit')}, so its scores and figures mean little.`,
    );
  }
}

const partsHeldOut = tasks(({ options }: Run<Options>) => [
  ...Array(options.model ? 0 : options.crossValidate ? PARTS : 1).keys(),
]);

/** A task trains on all parts but its own, and tests on that. The first task's model is the run's. */
export const train = stage(
  'train',
  { options, from: partsHeldOut },
  async (part, _out, run): Promise<Trained> => {
    const { classic, seed, split } = run.options;
    const edits = inLearningOrder(await (await sampled.all(run)).all(), seed);
    const testFrom = split === 'time' ? testStart(edits) : undefined;
    const parts = edits.map((edit) => partOf(edit, seed, testFrom));
    const heldOut = parts.some((other) => other !== part) ? part : null;
    const training = edits.filter((_, row) => parts[row] !== heldOut);
    const test = edits.filter((_, row) => parts[row] === heldOut);
    if (part === 0) warnOfThinData(run, training);

    const variants = classic ? trainClassic(training, seed) : await trainBoosted(training, run.options);
    const trials = variants.map(
      ({ key, name, model }): Trial => ({
        key,
        name,
        tested: judge(model, test).map((verdict, row) => testedOf(test[row], verdict)),
      }),
    );
    return {
      heldOut,
      testFrom,
      model: await saveShard(run, 'model', modelToJson(variants[0].model)),
      trials: await saveShard(run, 'trials', JSON.stringify(trials)),
    };
  },
);

/** The model that the run was given, or else the one that it trained. */
export async function modelOf(run: Run<Options>): Promise<Model> {
  const given = await givenModel(run);
  if (given) return given;
  const [{ model: location }] = await run.receipts(train);
  return modelFrom({ json: JSON.parse((await loadShard(location)).toString()), file: location });
}
