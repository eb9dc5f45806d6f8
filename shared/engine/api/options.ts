import * as z from 'zod';
import { UsageError } from '../../base/errors.ts';

interface WithOptions {
  options: z.ZodObject;
  /** Such a job may have formats of its own. */
  oneFile?: object;
}

const UNITS = ['b', 'k', 'm', 'g', 't'];

/** "64MB" in bytes, counting 1,024 to the KB. NaN for anything else. */
function parseSize(size: string | number): number {
  const [, amount, unit = 'b'] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?$/i.exec(String(size)) ?? [];
  return Math.round(Number(amount) * 1024 ** UNITS.indexOf(unit.toLowerCase()));
}

/** An option that is a number of bytes, such as `64MB`. */
export const sizeOption = z
  .union([z.string(), z.number()])
  .transform(parseSize)
  .refine((bytes) => bytes >= 1024, 'expected a size of 1KB or more, such as 64MB')
  .meta({ placeholder: 'size' });

/** An option that is off unless given. */
export function flagOption(description: string): z.ZodDefault<z.ZodBoolean> {
  return z.boolean().default(false).describe(description);
}

/**
 * An option that names input files. They are found and versioned like the inputs: see `Run.files`.
 * `words` are values that name no file, such as `api`. A file of that name is `./api`.
 */
export function fileOption(
  description: string,
  words: string[] = [],
): z.ZodOptional<z.ZodType<string | string[]>> {
  return z
    .union([z.string(), z.array(z.string())])
    .optional()
    .meta({ description, placeholder: ['file', ...words].join('|'), namesFiles: true, words });
}

/** An option that names a server which tasks will call. A deployment allows it only among its sources. */
export function serverOption(description: string): z.ZodOptional<z.ZodType<string>> {
  return z
    .url({ protocol: /^https?$/, error: 'expected an address that starts with http:// or https://' })
    .optional()
    .meta({ description, placeholder: 'url', namesServer: true });
}

const commonOptions = z.object({
  workers: z.int().min(1).max(10_000).optional().describe('threads here, or Lambdas at once'),
  partitionSize: sizeOption.optional().describe('bytes of input per task, such as 64MB'),
  format: z.enum(['parquet', 'csv']).optional().describe('of tables; Parquet unless told'),
  rawCsv: z
    .boolean()
    .optional()
    .describe('for a database: put no apostrophe before CSV cells that look like formulas'),
  seed: z.int().default(1).describe('of every random choice'),
  skipBad: z
    .boolean()
    .default(false)
    .describe('go on past unreadable records and list them in skipped.jsonl'),
  verify: z.boolean().optional().describe("first check each input against its dump's published checksum"),
});

export type CommonOptions = z.output<typeof commonOptions>;

/** The job's own options, then those of every job. A job that has a `verify` of its own keeps it. */
export function optionsOf(job: WithOptions): z.ZodObject {
  const common = 'verify' in job.options.shape ? commonOptions.omit({ verify: true }) : commonOptions;
  const { format = commonOptions.shape.format } = job.oneFile ? job.options.shape : {};
  return job.options.safeExtend({ ...common.shape, format }).strict();
}

export const asksToVerify = (job: WithOptions, options: Partial<CommonOptions>): boolean =>
  options.verify === true && !('verify' in job.options.shape);

/** A `fileOption` of this name gets the namespaces that lie in a dump's folder, unless it is given. */
export const SITEINFO_OPTION = 'siteinfo';

export const wantsSiteinfo = (job: WithOptions, options: Record<string, unknown>): boolean =>
  fileOptionsOf(job).includes(SITEINFO_OPTION) && options[SITEINFO_OPTION] === undefined;

export function fileOptionsOf(job: WithOptions): string[] {
  return Object.keys(job.options.shape).filter((name) => job.options.shape[name].meta()?.namesFiles);
}

export function serverOptionsOf(job: WithOptions): string[] {
  return Object.keys(job.options.shape).filter((name) => job.options.shape[name].meta()?.namesServer);
}

/** The value of a `fileOption`, as the patterns that name files and the words that do not. */
export function partsOfFileOption(
  job: WithOptions,
  name: string,
  value: unknown,
): { patterns: string[]; words: string[] } {
  const known: string[] = job.options.shape[name].meta()?.words ?? [];
  const all = [(value ?? []) as string | string[]].flat();
  return {
    patterns: all.filter((one) => !known.includes(one)),
    words: all.filter((one) => known.includes(one)),
  };
}

export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Checks options from a command line or a run manifest, and fills in the defaults. */
export function parseOptions(job: WithOptions, given: unknown): CommonOptions & Record<string, unknown> {
  const { data, error } = optionsOf(job).safeParse(given);
  if (!error) return data as CommonOptions;
  const [{ path, message }] = error.issues;
  const cause = message.replace(/^Invalid (input|option): /, '').replace(/\.$/, '');
  throw new UsageError(path.length > 0 ? `${flagOf(String(path[0]))}: ${cause}.` : `${cause}.`);
}
