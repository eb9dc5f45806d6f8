import * as z from 'zod';
import { InputError, UsageError } from '../../../shared/base/errors.ts';
import { excerpt } from '../../../shared/base/wording.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import {
  checkModelKind,
  type ModelFile,
  readModelFile,
  STARTER,
} from '../../../shared/formats/model-file.ts';
import { type Model, parseModel, predict } from '../../../shared/learn/classifiers.ts';
import type { Matrix } from '../../../shared/learn/matrix.ts';
import { unpackFloats } from '../../../shared/learn/packed.ts';
import { featureNamed } from '../features/table.ts';
import { type Encoder, encoderSchema, encodersByColumn, fillMissing, isExtra } from './encoding.ts';
import { correctScores } from './sampling.ts';
import { WORDING_BUCKETS } from './wording-score.ts';

export const MODEL_VERSION = 2;

const rate = z.number().positive().max(1);

const schema = z.object({
  job: z.literal('wikidata'),
  /** Version 2 added to version 1, and changed nothing in it. */
  formatVersion: z.literal([1, MODEL_VERSION]),
  /** It was trained with groups of features hidden, so it needs none of them. */
  isStarter: z.literal(true).optional(),
  label: z.enum(['rollback', 'reverted']),
  /** The time of the last training row, in seconds since 1970. */
  trainedUntil: z.number(),
  /** The side files that training had. */
  trainedWith: z.array(z.enum(['meta', 'users'])),
  /** The score with the best F1 on validation rows. */
  threshold: z.number(),
  rates: z.object({ positive: rate, negative: rate }),
  fillsMissing: z.boolean(),
  encoders: z.array(encoderSchema),
  model: z.unknown(),
});

/** `model.json`: the whole way from a frame of features to scores. */
export type StoredModel = Omit<z.output<typeof schema>, 'model'> & { model: Model };

function isUsable(encoder: Encoder): boolean {
  if (encoder.kind === 'wording') return unpackFloats(encoder.weights).length === WORDING_BUCKETS;
  const ofExtra = encoder.kind === 'number' ? 'double' : 'string';
  const type = isExtra(encoder.feature) ? ofExtra : featureNamed(encoder.feature)?.type;
  if (encoder.kind === 'number') return type !== undefined && type !== 'string';
  if (encoder.kind === 'labels') return type === 'string';
  return type === 'string' && encoder.values.every(([, vector]) => vector.length === encoder.width);
}

export function parseStoredModel({ file, json }: ModelFile): StoredModel {
  const refuse = (cause: string): InputError => new InputError(`${file}: ${cause}`, { file });
  checkModelKind({ file, json }, 'wikidata', json.formatVersion === 1 ? 1 : MODEL_VERSION);
  const { data, error } = schema.safeParse(json);
  if (error)
    throw refuse(
      `"${error.issues[0].path.join('.')}" is missing or wrong. Name the model.json of an earlier run, unchanged.`,
    );
  const stranger = data.encoders.find((encoder) => !isUsable(encoder));
  if (stranger)
    throw refuse(`the feature ${excerpt(stranger.feature)} is damaged, or from a later release of Winnower.`);
  try {
    return { ...data, model: parseModel(data.model, encodersByColumn(data.encoders).length) };
  } catch (cause) {
    throw cause instanceof UsageError ? refuse(cause.message) : cause;
  }
}

/** It is in a file of its own in the package, which is read only when it is needed. */
export async function starterFile(): Promise<ModelFile> {
  return { file: STARTER, json: (await import('../starter.json')).default };
}

let starter: Promise<StoredModel> | undefined;

export function starterModel(): Promise<StoredModel> {
  starter ??= starterFile().then(parseStoredModel);
  return starter;
}

/** The model that `--model` names, if it names one. */
export async function loadGivenModel(
  run: Run<{ model?: string | string[] }>,
): Promise<StoredModel | undefined> {
  if (String(run.options.model) === STARTER) return starterModel();
  const named = run.files('model');
  return named.length === 0 ? undefined : parseStoredModel(await readModelFile(named));
}

type Pipeline = Pick<StoredModel, 'encoders' | 'fillsMissing' | 'model' | 'rates'>;

/** The matrix as the model's classifier takes it. */
export function prepared(
  { encoders, fillsMissing }: Pick<Pipeline, 'encoders' | 'fillsMissing'>,
  matrix: Matrix,
): Matrix {
  return fillsMissing ? fillMissing(encoders, matrix) : matrix;
}

/** The probability that each row of an encoded matrix is vandalism. */
export function scoreMatrix(pipeline: Pipeline, matrix: Matrix): Float64Array {
  return correctScores(predict(pipeline.model, prepared(pipeline, matrix)), pipeline.rates);
}
