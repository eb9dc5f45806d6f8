import * as z from 'zod';
import { UsageError } from '../../../shared/base/errors.ts';
import { hashString } from '../../../shared/base/random.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import {
  checkModelKind,
  type ModelFile,
  modelError,
  readModelFile,
  STARTER,
} from '../../../shared/formats/model-file.ts';
import { parseModel } from '../../../shared/learn/classifiers.ts';
import { pack, unpackFloats } from '../../../shared/learn/packed.ts';
import { TfIdf } from '../../../shared/text/tf-idf.ts';
import { columnsOf } from './boosted.ts';
import type { Model } from './model.ts';

/** Goes up whenever a term, a measure or the difference changes, since a model is only right with its own. */
export const FORMAT_VERSION = 1;

const textModel = {
  buckets: z.string(),
  idf: z.string(),
  coefficients: z.array(z.string()),
  intercepts: z.array(z.number()),
  words: z.array(z.object({ field: z.string(), word: z.string(), weight: z.number() })),
};

const stored = z.discriminatedUnion('recipe', [
  z.object({
    recipe: z.literal('classic'),
    penalty: z.object({ strength: z.number(), l1Ratio: z.number() }),
    ...textModel,
  }),
  z.object({
    recipe: z.literal('boosted'),
    withEditor: z.boolean(),
    thresholds: z.object({ vandal: z.number().nullable(), unsafe: z.number().nullable() }),
    ...textModel,
    members: z.array(z.object({ suspect: z.unknown(), vandal: z.unknown() })).min(1),
  }),
]);

/** Of all but the trees, which have their own. The thresholds are left out so that they can be set by hand. */
function checksumOf(content: z.output<typeof stored>): number {
  const { recipe, buckets, idf, coefficients, intercepts } = content;
  return hashString(JSON.stringify([recipe, buckets, idf, coefficients, intercepts]));
}

export function modelToJson({ tfIdf, linear, ...rest }: Model): string {
  const content = stored.parse({
    ...rest,
    buckets: pack(tfIdf.buckets),
    idf: pack(tfIdf.idf),
    coefficients: linear.coefficients.map(pack),
    intercepts: linear.intercepts,
  });
  const head = { job: 'edits', formatVersion: FORMAT_VERSION, checksum: checksumOf(content) };
  return `${JSON.stringify({ ...head, ...content })}\n`;
}

export function modelFrom({ json, file }: ModelFile): Model {
  checkModelKind({ json, file }, 'edits', FORMAT_VERSION);
  const { data } = stored.safeParse(json);
  if (!data || checksumOf(data) !== json.checksum) {
    throw modelError(file, 'is damaged. Copy it again, or train a new model.');
  }
  const { buckets, idf, coefficients, intercepts, ...rest } = data;
  const tfIdf = new TfIdf(unpackFloats(buckets), unpackFloats(idf));
  const linear = { coefficients: coefficients.map(unpackFloats), intercepts };
  if (rest.recipe === 'classic') return { ...rest, tfIdf, linear };
  const columns = columnsOf(rest.withEditor).length;
  try {
    const members = rest.members.map(({ suspect, vandal }) => ({
      suspect: parseModel(suspect, columns),
      vandal: parseModel(vandal, columns),
    }));
    return { ...rest, tfIdf, linear, members };
  } catch (error) {
    throw error instanceof UsageError ? modelError(file, `cannot be used. ${error.message}`) : error;
  }
}

/** The model that the package ships, which `npm run starter:edits` trains. */
export async function starterFile(): Promise<ModelFile> {
  return { file: STARTER, json: (await import('../starter.json')).default };
}

/** The model that `--model` names, if it is given. */
export async function givenModel(run: Run<{ model?: unknown }>): Promise<Model | undefined> {
  if (run.options.model === STARTER) return modelFrom(await starterFile());
  const files = run.files('model');
  return files.length > 0 ? modelFrom(await readModelFile(files)) : undefined;
}
