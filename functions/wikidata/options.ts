import * as z from 'zod';
import { fileOption, flagOf, flagOption } from '../../shared/engine/api/options.ts';
import { STARTER } from '../../shared/formats/model-file.ts';
import { CLASSIFIERS, type ClassifierName } from '../../shared/learn/classifiers.ts';
import { nameOptions } from '../../shared/names/options.ts';
import { featureNamed } from './features/table.ts';
import { isExtra } from './learning/encoding.ts';
import { isWording } from './learning/wording-score.ts';
import { ledgerOptions } from './ledger/options.ts';

const isFeatureName = (name: string): boolean =>
  isWording(name) || isExtra(name) || featureNamed(name) !== undefined;

const date = (description: string): z.ZodOptional<z.ZodType<string>> =>
  z
    .union([z.iso.date(), z.iso.datetime({ offset: true })], 'expected a date such as 2016-03-01')
    .optional()
    .meta({ description, placeholder: 'date' });

export const secondsOf = (isoDate: string): number => Date.parse(isoDate) / 1000;

export const options = z
  .object({
    truth: fileOption("labels by revision id, in place of the dump's own reverts"),
    meta: fileOption("editors' places and edits' tags by revision id"),
    users: fileOption("Wikimedia's user_groups SQL dump, or a CSV of user id and group"),
    model: fileOption('score with this model.json or the starter model, and train nothing', [STARTER]),
    history: fileOption("an earlier run's folder, whose editors and items this dump continues"),
    ...ledgerOptions,
    label: z
      .enum(['rollback', 'reverted'])
      .default('rollback')
      .describe('"reverted" adds undos, restores and returns to an earlier text'),
    changes: z
      .enum(['edits', 'all', 'none'])
      .default('edits')
      .describe('what changes/ lists; "all" spells creations out'),
    withEntity: flagOption("add each revision's JSON and its sections to revisions/"),

    ...nameOptions,
    reviewed: fileOption(
      'verdicts by revision id, good or vandalism: they leave the queue and overrule the labels',
    ),
    extraFeatures: fileOption('more columns for features/ and the model, by revision id'),
    compare: fileOption("another system's scores by revision id, to measure on the same test rows"),

    classifier: z
      .array(z.enum([...CLASSIFIERS, 'all']))
      .min(1)
      .default(['forest'])
      .meta({
        description: `${CLASSIFIERS.join(', ')} or all; the best on validation rows is kept`,
        placeholder: 'name,…',
      }),
    engine: z.enum(['histogram', 'ml-random-forest']).default('histogram').describe('who grows the forest'),
    strings: z
      .enum(['labels', 'frequency', 'word2vec'])
      .default('labels')
      .describe('how strings become numbers'),
    impute: z
      .enum(['mean', 'median'])
      .optional()
      .describe('fill missing numbers; trees otherwise learn where they go'),
    fair: flagOption('leave out the features that describe the editor'),
    live: flagOption('train only on the features that a live edit has, for winnower watch'),
    without: z
      .array(z.string().refine(isFeatureName, 'expected names of columns of features/, or wording_score'))
      .default([])
      .meta({ description: 'features to leave out of the model', placeholder: 'feature,…' }),
    withIds: flagOption('also train on raw ids, which stand in for time'),
    maxRows: z.int().min(100).default(1_000_000).describe('the most rows to train and validate on'),

    split: z.enum(['time', 'random']).default('time').describe('of rows into training, validation and test'),
    validateFrom: date('where validation rows start; after 60% of the rows unless told'),
    testFrom: date('where test rows start; after 80% of the rows unless told'),
    folds: z
      .int()
      .min(2)
      .max(20)
      .optional()
      .describe("choose each classifier's settings by cross-validation"),
    ablation: flagOption('also train on each group of features alone, and on the groups added one by one'),
  })
  .refine(
    ({ validateFrom, testFrom }) =>
      !validateFrom || !testFrom || secondsOf(validateFrom) <= secondsOf(testFrom),
    {
      path: ['validateFrom'],
      message: 'expected a date before --test-from',
    },
  )
  .refine(({ split, validateFrom, testFrom }) => split === 'time' || !(validateFrom || testFrom), {
    path: ['split'],
    message: 'a random split takes no --validate-from or --test-from',
  })
  .refine(({ model, folds, ablation }) => !model || !(folds || ablation), {
    path: ['model'],
    message: 'a given model is not trained, so it takes no --folds or --ablation',
  });

export type Options = z.output<typeof options>;

const TRAINING_OPTIONS = [
  'classifier',
  'engine',
  'strings',
  'impute',
  'fair',
  'live',
  'without',
  'withIds',
  'maxRows',
  'split',
  'validateFrom',
  'testFrom',
] as const;

/** The flags that only training heeds, and that are not at their defaults. */
export function trainingFlags(given: Options): string[] {
  const defaults = options.parse({});
  return TRAINING_OPTIONS.filter((name) => String(given[name]) !== String(defaults[name])).map(flagOf);
}

export function classifiersOf({ classifier }: Options): ClassifierName[] {
  return CLASSIFIERS.filter((name) => classifier.includes(name) || classifier.includes('all'));
}
