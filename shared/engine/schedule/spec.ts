import { createHash } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { UsageError } from '../../base/errors.ts';
import { findInputs, gatherInputs } from '../../storage/inputs.ts';
import type { FileInfo } from '../../storage/store.ts';
import type { FindFiles, Job } from '../api/job.ts';
import {
  asksToVerify,
  type CommonOptions,
  fileOptionsOf,
  parseOptions,
  partsOfFileOption,
  SITEINFO_OPTION,
  wantsSiteinfo,
} from '../api/options.ts';
import { planVerification, type Verification } from './verify.ts';

/** Of the plans, receipts and shards. A run that another version left unfinished starts afresh. */
const WORK_VERSION = 2;

/** A run as a user asks for it. */
export interface Request {
  inputs: string[];
  options?: Record<string, unknown>;
}

/** A request with its options checked and its files found. */
export interface ResolvedRequest {
  /** A hash of the job, its format version, the options, and each file's size and version. */
  id: string;
  job: string;
  options: CommonOptions;
  inputs: FileInfo[];
  files: Record<string, FileInfo[]>;
  workers: number;
  /** Under `--verify`. */
  checksums?: Verification['checksums'];
  /** About the inputs as a whole. */
  warnings?: string[];
}

/** All that a task needs to know of its run, as JSON. */
export interface RunSpec extends ResolvedRequest {
  /** The folder of the user's outputs. */
  out: string;
  /** The folder of plans, receipts and shards. */
  work: string;
}

export async function resolveRequest(
  job: Job,
  request: Request,
  defaultWorkers = availableParallelism(),
  findListed: FindFiles = findInputs,
): Promise<ResolvedRequest> {
  const options = parseOptions(job, request.options ?? {});
  if (request.inputs.length === 0 && (job.needsInput?.(options) ?? true)) {
    throw new UsageError(`Name at least one input: winnower ${job.name} <input…>`);
  }
  const found = await gatherInputs(request.inputs, job.sideNames);
  const inputs = (await job.openInputs?.(found.files, options, findListed)) ?? found.files;
  const verification = asksToVerify(job, options)
    ? await planVerification({ ...found, files: inputs })
    : undefined;
  const files: ResolvedRequest['files'] = {};
  const named: Record<string, (FileInfo | string)[]> = {};
  for (const name of fileOptionsOf(job)) {
    if (options[name] === undefined) continue;
    const { patterns, words } = partsOfFileOption(job, name, options[name]);
    files[name] = await findInputs(patterns);
    named[name] = [...files[name], ...words];
  }
  if (found.siteinfo.length > 0 && wantsSiteinfo(job, options)) {
    files[SITEINFO_OPTION] = named[SITEINFO_OPTION] = found.siteinfo;
  }
  // The number of workers is left out, so that a run can be resumed with more or fewer.
  const { workers = defaultWorkers, ...shaping } = options;
  const state = await job.versionOfState?.(options);
  const identity = JSON.stringify([
    WORK_VERSION,
    job.name,
    job.formatVersion,
    { ...shaping, ...named },
    inputs,
    ...(state === undefined ? [] : [state]),
  ]);
  const id = createHash('sha256').update(identity).digest('hex').slice(0, 20);
  const warnings = [...found.warnings, ...(verification?.warnings ?? [])];
  return { id, job: job.name, options, inputs, files, workers, checksums: verification?.checksums, warnings };
}
