import * as z from 'zod';
import { fileOption, flagOption, sizeOption } from '../../shared/engine/api/options.ts';

export const options = z.object({
  vectors: fileOption(
    'pretrained word vectors (word2vec text or binary, fastText .vec, GloVe), in place of training',
  ),
  every: z
    .enum(['revision', 'day', 'month', 'year'])
    .default('revision')
    .describe("keep each link's last similarity of every such period"),
  articlesOnly: flagOption('leave out pages outside the main namespace'),
  dimensions: z.int().min(2).max(1000).default(100).describe('of trained vectors'),
  epochs: z.int().min(1).max(100).default(5).describe('passes of training'),
  trainSize: sizeOption.prefault('16MB').describe('train on a sample of about this much text'),
  maxWords: z.int().min(1).max(10_000_000).default(250_000).describe('most words to keep from --vectors'),
});

export type Options = z.output<typeof options>;

/** Of the job's outputs. */
export const FORMAT_VERSION = 1;
