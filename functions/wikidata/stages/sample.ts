import { drawFor } from '../../../shared/base/random.ts';
import { totalOf } from '../../../shared/base/sums.ts';
import { countOf, formatCount } from '../../../shared/base/wording.ts';
import type { Stage } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { packArrays } from '../../../shared/formats/arrays.ts';
import { rowsWhere } from '../../../shared/learn/matrix.ts';
import { formatNumber } from '../../../shared/report/numbers.ts';
import { loadShard } from '../../../shared/storage/storage.ts';
import { type Frame, packFrame, stackRows, takeRows, unpackFrame } from '../learning/frame.ts';
import { loadRowKeys, type RowKeys, UNLABELLED } from '../learning/row-keys.ts';
import { type Rates, samplingRates } from '../learning/sampling.ts';
import { partOf, planSplit, type Split } from '../learning/split.ts';
import type { Options } from '../options.ts';
import { assemble, type Slice } from './assemble.ts';

interface Task {
  slices: Slice[];
  split: Split;
  rates: Rates;
}

export interface Sample extends Omit<Task, 'slices'> {
  keys: string;
  frame: string;
}

/** `encode` holds every task's sample at once, and each has a column for every feature. */
const MOST_TASKS = 500;

/** Of each class, in the training rows. */
export const FEWEST_TO_TRAIN = 5;

/** Why no model was trained, and what to do about it. */
export function tooFewToTrain(
  positives: number,
  negatives: number,
  where: string,
  { label }: Options,
): string {
  const hint =
    positives < FEWEST_TO_TRAIN && label === 'rollback' ? ' count undos too with --label reverted,' : '';
  return `No model was trained: too few positives or negatives. ${where} ${countOf(positives, 'vandal edit')} and ${countOf(negatives, 'other')}, and training needs ${FEWEST_TO_TRAIN} of each. The starter model gave the scores. For a model of your own, use a longer history,${hint} or name one with --model.`;
}

async function drawFrom(
  slice: Slice,
  { split, rates }: Task,
  seed: number,
): Promise<{ keys: RowKeys; frame: Frame }> {
  const keys = await loadRowKeys(slice.keys);
  const { ids, labels } = keys;
  const rows = rowsWhere(
    ids.length,
    (row) =>
      labels[row] !== UNLABELLED &&
      partOf(split, keys, row) !== 'test' &&
      drawFor(ids[row], seed) < (labels[row] ? rates.positive : rates.negative),
  );
  return { keys: takeRows(keys, rows), frame: takeRows(unpackFrame(await loadShard(slice.frame)), rows) };
}

/** Splits the labelled rows, and draws those that are trained and validated on. */
export const sample: Stage<Options, Task, Sample> = {
  name: 'sample',

  async plan(run) {
    const { options } = run;
    if (options.model) return [];
    const slices = await run.receipts(assemble);
    const [positives, negatives] = [totalOf(slices, 'positives'), totalOf(slices, 'negatives')];
    if (Math.min(positives, negatives) < FEWEST_TO_TRAIN) {
      run.warn(tooFewToTrain(positives, negatives, 'The items and properties have', options));
      return [];
    }
    const rates = samplingRates(positives, negatives, options.maxRows);
    if (rates.positive < 1 || rates.negative < 1) {
      const [ofPositives, ofNegatives] = [rates.positive, rates.negative].map((rate) =>
        formatNumber(rate, 'percent'),
      );
      run.warn(
        `Training and validation rows were sampled from ${formatCount(positives + negatives)}: ${ofPositives} of the vandal edits and ${ofNegatives} of the others. Scores are corrected for that, and every test row is evaluated.`,
      );
    }
    if (options.split === 'random') {
      run.warn(
        'A random split flatters the figures: the model is tested on sessions and days that it was trained on.',
      );
    }
    const split = await planSplit(options, slices);
    const each = Math.ceil(slices.length / MOST_TASKS);
    return Array.from({ length: Math.ceil(slices.length / each) }, (_, i) => ({
      slices: slices.slice(i * each, (i + 1) * each),
      split,
      rates,
    }));
  },

  async work(task, run) {
    const { slices, split, rates } = task;
    const drawn = [];
    for (const slice of slices) drawn.push(await drawFrom(slice, task, run.options.seed));
    return {
      split,
      rates,
      keys: await saveShard(run, 'keys', packArrays(stackRows(drawn.map(({ keys }) => keys)))),
      frame: await saveShard(run, 'frame', packFrame(stackRows(drawn.map(({ frame }) => frame)))),
    };
  },
};
