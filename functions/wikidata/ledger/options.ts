import * as z from 'zod';
import type { Run } from '../../../shared/engine/api/job.ts';
import { flagOption } from '../../../shared/engine/api/options.ts';

export const DAY = 86_400;

export const ledgerOptions = {
  ledger: z.string().optional().meta({
    description: 'a folder or s3:// prefix that remembers the dumps so far, and gains this one',
    placeholder: 'folder',
  }),
  allowGap: flagOption('add a dump to the ledger though an earlier one was missed'),
  keepDays: z
    .int()
    .min(1)
    .default(180)
    .describe("how long a suspect edit that is gone may return to a ledger's queue"),
  days: z
    .int()
    .min(1)
    .optional()
    .describe('with --ledger and no input: how many of its last days to train on; --keep-days unless told'),
};

export type LedgerOptions = z.output<z.ZodObject<typeof ledgerOptions>>;

export const hasPast = (run: Run<{ ledger?: string }>): boolean =>
  run.options.ledger !== undefined || run.files('history').length > 0;
