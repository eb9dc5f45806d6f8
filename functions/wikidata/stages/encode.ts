import { mapRequests } from '../../../shared/base/concurrency.ts';
import type { Run, Stage } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { rowsWhere } from '../../../shared/learn/matrix.ts';
import { loadShard } from '../../../shared/storage/storage.ts';
import { encode as encodeFrame } from '../learning/encoding.ts';
import { packExamples } from '../learning/examples.ts';
import { fitEncoding } from '../learning/fit-encoding.ts';
import { type Frame, stackRows, takeRows, unpackFrame } from '../learning/frame.ts';
import { loadRowKeys, type RowKeys } from '../learning/row-keys.ts';
import { type Part, partOf, type Split } from '../learning/split.ts';
import { hasBothClasses, type Preparation } from '../learning/trial.ts';
import type { Options } from '../options.ts';
import { FEWEST_TO_TRAIN, type Sample, sample, tooFewToTrain } from './sample.ts';

export interface Encoded {
  split: Split;
  trainedUntil: number;
  rows: { training: number; validation: number };
  /** The training rows, and the vandal edits among them. */
  size: { rows: number; positives: number };
  /** Shards: the `Preparation` as JSON, and two sets of `Examples`. */
  preparation: string;
  training: string;
  validation: string;
}

/** The training and validation rows, each session by session in time order. */
async function loadParts(samples: Sample[]): Promise<{ keys: RowKeys; frame: Frame }[]> {
  const keys = stackRows(await mapRequests(samples, (one) => loadRowKeys(one.keys)));
  const frames = await mapRequests(samples, async (one) => unpackFrame(await loadShard(one.frame)));
  const { sessionEnds, sessionIds } = keys;
  const orders = (['training', 'validation'] satisfies Part[]).map((part) =>
    rowsWhere(sessionIds.length, (row) => partOf(samples[0].split, keys, row) === part).sort(
      (a, b) => sessionEnds[a] - sessionEnds[b] || sessionIds[a] - sessionIds[b],
    ),
  );
  const parts = orders.map((rows) => ({ keys: takeRows(keys, rows), frame: {} as Frame }));
  // A column at a time, so that the sample is held twice and not three times.
  for (const name of Object.keys(frames[0])) {
    const stacked = stackRows(frames.map((frame) => ({ column: frame[name] })));
    for (const [i, rows] of orders.entries()) parts[i].frame[name] = takeRows(stacked, rows).column;
  }
  return parts;
}

/** Learns from the training rows how features become numbers, and assembles the matrices. */
export const encode: Stage<Options, Sample[], Encoded | null> = {
  name: 'encode',

  async plan(run) {
    const samples = await run.receipts(sample);
    return samples.length > 0 ? [samples] : [];
  },

  async work(samples, run) {
    const [training, validation] = await loadParts(samples);
    const { labels, times } = training.keys;
    const positives = labels.reduce((sum, label) => sum + label, 0);
    if (Math.min(positives, labels.length - positives) < FEWEST_TO_TRAIN) {
      run.warn(tooFewToTrain(positives, labels.length - positives, 'The training rows have', run.options));
      return null;
    }
    if (!hasBothClasses(validation.keys.labels)) {
      run.warn(
        'The validation rows lack vandal edits or good ones, so no classifier or threshold could be chosen on them.',
      );
    }
    const { encoders, matrix } = fitEncoding(training.frame, training.keys, run.options);
    const { split, rates } = samples[0];
    return {
      split,
      trainedUntil: times.reduce((a, b) => Math.max(a, b)),
      rows: { training: labels.length, validation: validation.keys.labels.length },
      size: { rows: labels.length, positives },
      preparation: await saveShard(
        run,
        'preparation',
        JSON.stringify({ encoders, rates } satisfies Preparation),
      ),
      training: await saveShard(run, 'training', packExamples(matrix, training.keys)),
      validation: await saveShard(
        run,
        'validation',
        packExamples(encodeFrame(encoders, validation.frame), validation.keys),
      ),
    };
  },
};

/** Undefined when there is nothing to train on. */
export async function encodedRows(run: Run<Options>): Promise<Encoded | undefined> {
  return (await run.receipts(encode))[0] ?? undefined;
}

export async function loadPreparation({ preparation }: Encoded): Promise<Preparation> {
  return JSON.parse((await loadShard(preparation)).toString());
}
