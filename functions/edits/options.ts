import * as z from 'zod';
import { fileOption, flagOption } from '../../shared/engine/api/options.ts';
import { STARTER } from '../../shared/formats/model-file.ts';

export const options = z
  .object({
    model: fileOption('score with this model.json or the starter model, and train nothing', [STARTER]),
    truth: fileOption(
      'a CSV file with a revision id and a label in each row, in place of the labels of the input',
    ),
    compare: fileOption("another system's scores by revision id, to measure on the same test edits"),
    split: z
      .enum(['random', 'time'])
      .default('random')
      .describe('which fifth of the labelled edits is held out for the test: any, or the latest'),
    classic: flagOption('train the classic recipe: hashed words, TF-IDF, logistic regression'),
    fair: flagOption('leave the editor out of the model'),
    crossValidate: flagOption('train five times, so that every labelled edit is tested once'),
    falseAlarms: z
      .number()
      .min(0)
      .max(1)
      .optional()
      .describe('set the vandal threshold so that this share of safe validation edits is above it'),
    sample: z
      .int()
      .min(100)
      .max(200_000)
      .default(50_000)
      .describe('about how many labelled edits to learn from and test on'),
  })
  .refine(({ model, classic, crossValidate }) => !(model && (classic || crossValidate)), {
    path: ['model'],
    message: 'a saved model is not trained again, so leave out --classic and --cross-validate',
  })
  .refine(({ split, crossValidate }) => split === 'random' || !crossValidate, {
    path: ['split'],
    message: 'only the latest edits are tested, so leave out --cross-validate',
  });

export type Options = z.output<typeof options>;
