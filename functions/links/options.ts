import * as z from 'zod';
import { fileOption, flagOption, sizeOption } from '../../shared/engine/api/options.ts';

const SECONDS = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };
const DURATION =
  /^(\d+(?:\.\d+)?) ?(s(?:ec(?:ond)?s?)?|m(?:in(?:ute)?s?)?|h(?:ours?)?|d(?:ays?)?|w(?:eeks?)?)?$/;

/** "10m" in seconds. NaN for anything else. */
function parseDuration(duration: string | number): number {
  const [, amount, unit = 's'] = DURATION.exec(String(duration).trim().toLowerCase()) ?? [];
  return Number(amount) * SECONDS[unit[0] as keyof typeof SECONDS];
}

const date = z.union(
  [z.iso.date(), z.iso.datetime({ offset: true })],
  'expected a date such as 2009-06-01, or a time such as 2009-06-01T12:00:00Z',
);

const fields = z.object({
  siteinfo: fileOption(
    "the wiki's namespaces and their aliases, as JSON from its API or from beside its dump",
  ),
  at: z
    .preprocess((dates) => [dates].flat(), z.array(date))
    .optional()
    .meta({ description: 'write the graph of each such date as GraphML and GEXF', placeholder: 'date,…' }),
  minLife: z
    .union([z.string(), z.number()])
    .transform(parseDuration)
    .refine((seconds) => seconds >= 0, 'expected a length of time such as 90s, 10m, 12h or 7d')
    .optional()
    .meta({
      description: 'leave out links that were removed sooner than this, such as 1h',
      placeholder: 'time',
    }),
  linksOnly: flagOption('find the links, and no word vectors or similarities'),
  neo4jOutside: flagOption('give Neo4j the links to pages outside the input too'),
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

export const options = fields.refine(({ linksOnly, vectors }) => !(linksOnly && vectors), {
  path: ['linksOnly'],
  message: 'it compares no text, so it takes no --vectors',
});

export type Options = z.output<typeof options>;

/** Of the job's outputs. */
export const FORMAT_VERSION = 1;
