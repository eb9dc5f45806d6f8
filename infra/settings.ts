import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import picomatch from 'picomatch';
import * as z from 'zod';
import { WIKIMEDIA_DUMPS } from '../functions/wikidata/ledger/mirror.ts';
import type { Job } from '../shared/engine/api/job.ts';
import {
  fileOptionsOf,
  parseOptions,
  partsOfFileOption,
  serverOptionsOf,
  sizeOption,
} from '../shared/engine/api/options.ts';
import { FILES_FOLDER, STACK_DEFAULTS } from '../shared/engine/cloud/protocol.ts';
import { isUrl } from '../shared/storage/locations.ts';

export interface Settings {
  /** By job, the options of a plain upload's run, which a manifest may ask for too: `{ wikidata: { model: 's3://…' } }`. */
  readonly defaults?: Record<string, Record<string, unknown>>;
  /** What a run may read besides the inbox: `s3://bucket`, `s3://bucket/folder` or `https://host`. */
  readonly allowedSources?: string[];
  /** The most Lambdas that one run uses at once. 100 unless told. */
  readonly maxWorkers?: number;
  /** Taken from the account's quota in all, and shared evenly by the map and reduce Lambdas of the jobs. */
  readonly reservedConcurrency?: number;
  /** How many Lambdas the account may run at once: as few as 10 if it is new. Runs then stay below that. */
  readonly accountConcurrency?: number;
  /** MB of a task that streams a partition. 1,769 unless told, which is one whole vCPU. */
  readonly mapMemory?: number;
  /** MB of every other task. 3,008 unless told, which is the most that a new account may have. */
  readonly reduceMemory?: number;
  /** The most decoded bytes that one task may be given. `20GB` unless told. */
  readonly largestTask?: string | number;
  /** Days until the plans, receipts and shards of a run expire. 7 unless told. */
  readonly shardDays?: number;
  /** Days for which logs are kept. 30 unless told. */
  readonly logDays?: RetentionDays;
  /** E-mail addresses that hear of alarms and of runs that end. */
  readonly notify?: string[];
  /** An e-mail address or URL for the `User-Agent` of the stack's requests, which Wikimedia asks for. */
  readonly contact?: string;
  /** When to add the new daily dumps to `defaults.wikidata.ledger`: a time in UTC such as `06:30`, `cron(…)` or `rate(…)`. */
  readonly schedule?: string;
  /** Where `schedule` finds the daily dumps. `https://dumps.wikimedia.org` unless told. */
  readonly mirror?: string;
}

const memory = z.int().min(128).max(10_240);
const source = z
  .string()
  .regex(/^(s3|https?):\/\/[^/*?][^*?]*$/, 'expected s3://bucket, s3://bucket/folder or https://host');

export const settingsSchema = z.strictObject({
  defaults: z.record(z.string(), z.record(z.string(), z.unknown())).default({}),
  allowedSources: z.array(source).default([]),
  maxWorkers: z.int().min(1).max(10_000).default(STACK_DEFAULTS.maxWorkers),
  reservedConcurrency: z.int().min(1).optional(),
  accountConcurrency: z.int().min(1).optional(),
  mapMemory: memory.default(STACK_DEFAULTS.mapMemory),
  reduceMemory: memory.default(STACK_DEFAULTS.reduceMemory),
  largestTask: sizeOption.default(STACK_DEFAULTS.largestTask),
  shardDays: z.int().min(1).default(7),
  logDays: z.enum(RetentionDays).default(RetentionDays.ONE_MONTH),
  notify: z.array(z.string()).default([]),
  contact: z.string().trim().min(1).max(200).optional(),
  schedule: z
    .string()
    .regex(
      /^(([01]?\d|2[0-3]):[0-5]\d|(cron|rate)\(.+\))$/,
      'expected a time such as 06:30, cron(…) or rate(…)',
    )
    .optional(),
  mirror: source.default(WIKIMEDIA_DUMPS),
});

export function parseSettings(given: Settings): z.output<typeof settingsSchema> {
  const { data, error } = settingsSchema.safeParse(given);
  if (error) throw new Error([...error.issues[0].path, error.issues[0].message].join(': '));
  return data;
}

/** Finds at synthesis what would otherwise fail every upload. */
export function checkJobs(jobs: Job[], defaults: NonNullable<Settings['defaults']>): void {
  if (jobs.length === 0) throw new Error('jobs: name at least one.');
  for (const { name } of jobs) {
    if (!/^[a-z][a-z0-9-]*$/.test(name) || name === FILES_FOLDER) {
      throw new Error(`jobs: a name is lower-case letters, digits and hyphens, and not "files": ${name}`);
    }
  }
  for (const [name, options] of Object.entries(defaults)) {
    const job = jobs.find((candidate) => candidate.name === name);
    if (!job) throw new Error(`defaults: ${name} is not among the deployed jobs.`);
    try {
      parseOptions(job, options);
    } catch (error) {
      throw new Error(`defaults: ${name}: ${(error as Error).message}`);
    }
    const local = filesOf(job, options).find((file) => !isUrl(file) && !file.startsWith(`${FILES_FOLDER}/`));
    if (local) {
      throw new Error(
        `defaults: ${name}: a Lambda may not read ${local}. Name a URL, or a key under files/ in the inbox.`,
      );
    }
  }
}

const filesOf = (job: Job, options: Record<string, unknown>): string[] =>
  fileOptionsOf(job).flatMap((name) => partsOfFileOption(job, name, options[name]).patterns);

/** The files that a deployment names are files that it allows. */
export function sourcesOfDefaults(job: Job, defaults: Record<string, unknown>): string[] {
  const servers = serverOptionsOf(job).flatMap((name) => (defaults[name] ?? []) as string | string[]);
  return [...filesOf(job, defaults), ...servers]
    .filter(isUrl)
    .map((location) => picomatch.scan(location).base);
}

/** The place of the ledger that the defaults of `wikidata` name. A plain name is one in the results bucket. */
export function ledgerOf(
  { defaults, schedule }: z.output<typeof settingsSchema>,
  results: string,
): string | undefined {
  const { ledger, history } = defaults.wikidata ?? {};
  if (typeof ledger !== 'string') {
    if (schedule) throw new Error('schedule: it adds to a ledger, so name one in defaults.wikidata.ledger.');
    return undefined;
  }
  if (history) throw new Error('defaults: wikidata: a ledger takes the place of history. Leave history out.');
  if (/^s3:\/\/[^/]+\/./.test(ledger)) return ledger.replace(/\/$/, '');
  if (/^[\w-]+$/.test(ledger)) return `s3://${results}/ledgers/${ledger}`;
  throw new Error('defaults: wikidata: ledger: expected a name such as "daily", or s3://bucket/folder.');
}
