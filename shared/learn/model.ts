import * as z from 'zod';
import { UsageError } from '../base/errors.ts';
import { hashString } from '../base/random.ts';
import { sigmoid } from './log-odds.ts';
import type { Matrix } from './matrix.ts';
import { Network } from './network/network.ts';
import type { Scaling } from './network/scaling.ts';
import { unpackFloats } from './packed.ts';
import { type StoredTrees, Trees } from './trees/trees.ts';

const MODEL_VERSION = 1;

interface TreeContent {
  classifier: 'forest' | 'tree' | 'boosting';
  importance: number[];
  trees: StoredTrees;
}

interface NetworkContent {
  classifier: 'logistic' | 'perceptron';
  importance: number[];
  scalings: Scaling[];
  /** Packed. Their lengths give their sizes. */
  layers: string[];
}

type Content = TreeContent | NetworkContent;

function contentSchema(): z.ZodType<Content> {
  const importance = z.array(z.number().min(0).max(1));
  return z.discriminatedUnion('classifier', [
    z.object({
      classifier: z.enum(['forest', 'tree', 'boosting']),
      importance,
      trees: z.object({ splits: z.string(), thresholds: z.string(), values: z.string() }),
    }),
    z.object({
      classifier: z.enum(['logistic', 'perceptron']),
      importance,
      scalings: z.array(z.object({ unit: z.number().min(0), mean: z.number(), factor: z.number().min(0) })),
      layers: z.array(z.string()).min(1),
    }),
  ]);
}

/** A trained classifier, as plain JSON. */
export type Model = Content & { version: number; checksum: number };

interface Scorer {
  predict(matrix: Matrix): Float64Array;
  contributions(matrix: Matrix): Float32Array[];
}

const scorers = new WeakMap<Model, Scorer>();

/** The schema puts the keys in order, so the checksum survives a program that sorts them. */
export function sealModel(content: Content): Model {
  const ordered = contentSchema().parse(content);
  return { version: MODEL_VERSION, checksum: hashString(JSON.stringify(ordered)), ...ordered };
}

/** Checks a stored model. The message of the error is a sentence that the caller can put after a file's name. */
export function parseModel(json: unknown, columnCount: number): Model {
  const head = z.object({ version: z.int(), checksum: z.number() }).safeParse(json);
  if (!head.success) throw damaged('it has no version and checksum');
  if (head.data.version !== MODEL_VERSION) {
    throw new UsageError(
      `The model has format version ${head.data.version}, and this Winnower reads version ${MODEL_VERSION}. Upgrade Winnower, or train the model again.`,
    );
  }
  const content = contentSchema().safeParse(json);
  if (!content.success) throw damaged(`"${content.error.issues[0].path.join('.')}" is missing or wrong`);
  const model = sealModel(content.data);
  if (model.checksum !== head.data.checksum) throw damaged('its checksum does not match');
  try {
    scorerFor(model, columnCount);
  } catch (error) {
    throw error instanceof RangeError ? damaged(error.message) : error;
  }
  return model;
}

function damaged(cause: string): UsageError {
  return new UsageError(`The model is damaged: ${cause}. Copy it again, or train a new one.`);
}

export function scorerFor(model: Model, columnCount: number): Scorer {
  if (model.importance.length !== columnCount) {
    throw new UsageError(
      `The model takes ${model.importance.length} columns, not ${columnCount}. Train it again on these features.`,
    );
  }
  const scorer = scorers.get(model) ?? ('trees' in model ? treeScorer(model) : networkScorer(model));
  scorers.set(model, scorer);
  return scorer;
}

function treeScorer({ classifier, importance, trees: stored }: TreeContent): Scorer {
  const trees = new Trees(stored, importance.length);
  if (classifier === 'boosting') {
    return {
      predict: (matrix) => trees.sums(matrix).map(sigmoid),
      contributions: (matrix) => trees.contributions(matrix),
    };
  }
  if (trees.values.some((value) => value < 0 || value > 1))
    throw new RangeError('a leaf holds no probability');
  const count = trees.roots.length;
  return {
    predict: (matrix) => trees.sums(matrix).map((sum) => sum / count),
    contributions: (matrix) => trees.contributions(matrix).map((column) => column.map((sum) => sum / count)),
  };
}

function networkScorer({ importance, scalings, layers: stored }: NetworkContent): Scorer {
  const layers = stored.map(unpackFloats);
  const sizes = [importance.length];
  for (const [i, layer] of layers.entries()) sizes.push(layer.length / (sizes[i] + 1));
  if (
    scalings.length !== sizes[0] ||
    !sizes.every(Number.isInteger) ||
    sizes.includes(0) ||
    sizes.at(-1) !== 1
  ) {
    throw new RangeError('its layers do not fit together');
  }
  // No value inside the network exceeds the greatest input times this.
  const reach = layers.reduce(
    (bound, layer) => bound * layer.reduce((sum, weight) => sum + Math.abs(weight), 1),
    1,
  );
  if (!(reach < 1e37)) throw new RangeError('its weights are out of range');
  const network = new Network(sizes).load(layers);
  return {
    predict: (matrix) => network.logOdds(matrix, scalings).map(sigmoid),
    contributions: (matrix) => network.contributions(matrix, scalings),
  };
}
