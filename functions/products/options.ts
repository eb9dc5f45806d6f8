import * as z from 'zod';
import { fileOption } from '../../shared/engine/api/options.ts';

export const options = z.object({
  companies: fileOption(
    'a CSV file with a company id and a URL in each row; without it each site is a company',
  ),
  snapshotBy: z
    .enum(['week', 'month', 'folder', 'crawl'])
    .default('week')
    .describe('what makes pages one snapshot'),
  series: fileOption('start from a CSV file of metrics, with columns such as ID,degree01,degree02'),
  period: z.int().min(2).max(366).default(4).describe('snapshots in a season, for the shape of a series'),
  mirror: z
    .string()
    .min(1)
    .optional()
    .describe('the URL or folder from which the paths of a list such as warc.paths.gz start'),
});

export type Options = z.output<typeof options>;
