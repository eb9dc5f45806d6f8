import { workerData } from 'node:worker_threads';
import type { z } from 'zod';
import type { options as edits } from '../functions/edits/options.ts';
import type { options as links } from '../functions/links/options.ts';
import type { options as products } from '../functions/products/options.ts';
import type { options as rdf } from '../functions/rdf/options.ts';
import type { options as rules } from '../functions/rules/options.ts';
import type { options as wikidata } from '../functions/wikidata/options.ts';
import { JOB_NAMES, jobNamed } from '../runtime/catalogue.ts';
import { UsageError } from '../shared/base/errors.ts';
import type { Job } from '../shared/engine/api/job.ts';
import type { CommonOptions } from '../shared/engine/api/options.ts';
import { type Progress, runLocally } from '../shared/engine/local/runner.ts';
import type { Summary } from '../shared/engine/outputs/summary.ts';
import { absolute } from '../shared/storage/locations.ts';

/** The options of Winnower's own jobs. A job goes by its name, so that only the one that runs is loaded. */
interface Schemas {
  edits: typeof edits;
  links: typeof links;
  products: typeof products;
  rdf: typeof rdf;
  rules: typeof rules;
  wikidata: typeof wikidata;
}

/** A number of bytes may also be written as `64MB`. */
type Sizes = { partitionSize?: string | number };

export interface RunRequest<Options = unknown> {
  /** Files, folders, globs, `s3://` or `http(s)://` URLs. */
  inputs: string[];
  /** The flags of the command, in camel case. */
  options?: Options & Partial<Omit<CommonOptions, keyof Sizes>> & Sizes;
  /** A folder or an `s3://` prefix. With `cloud`, the results are copied there if it is given. */
  out?: string;
  /** Run on a deployed stack: its name, or `true` for `Winnower`. */
  cloud?: string | boolean;
  onProgress?(progress: Progress): void;
}

/** `summary.json`, and where the results are. */
export interface RunResult extends Summary {
  out: string;
}

/** Runs or resumes a job, as the command does. Rejects with a `UsageError`, an `InputError` or a `RunError`. */
export function run<Name extends keyof Schemas>(
  job: Name,
  request: RunRequest<z.input<Schemas[Name]>>,
): Promise<RunResult>;
export function run<Options>(job: Job<Options>, request: RunRequest<Partial<Options>>): Promise<RunResult>;
export async function run(named: string | Job, { cloud, ...request }: RunRequest): Promise<RunResult> {
  const job = await jobOf(named);
  if (!Array.isArray(request.inputs)) throw new UsageError('inputs: expected a list of files or URLs.');
  if (cloud) {
    const { runThere } = await import('../runtime/cloud/run-there.ts');
    const { summary, out } = await runThere(job, { ...request, stack: cloud === true ? undefined : cloud });
    return { ...summary, out: absolute(out) };
  }
  const { out } = request;
  if (!out) throw new UsageError('Say where the results go, with `out`, or pass `cloud`.');
  return { ...(await runLocally(job, { ...request, out })), out: absolute(out) };
}

async function jobOf(named: string | Job): Promise<Job> {
  if (typeof named === 'string') {
    if (!JOB_NAMES.includes(named)) throw new UsageError(`${named} is none of ${JOB_NAMES.join(', ')}.`);
    return jobNamed(named);
  }
  if (workerData?.url === named.url) {
    throw new UsageError(`each worker loads ${named.url}, so the job needs a module that does not call run`);
  }
  return named;
}
