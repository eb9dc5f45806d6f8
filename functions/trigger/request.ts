import * as z from 'zod';
import { UsageError } from '../../shared/base/errors.ts';
import { formatBytes } from '../../shared/base/wording.ts';
import { readHead } from '../../shared/codecs/window.ts';
import type { Job } from '../../shared/engine/api/job.ts';
import {
  fileOptionsOf,
  parseOptions,
  partsOfFileOption,
  serverOptionsOf,
} from '../../shared/engine/api/options.ts';
import { type Deployment, MANIFEST_SUFFIX } from '../../shared/engine/cloud/protocol.ts';
import { type ResolvedRequest, resolveRequest } from '../../shared/engine/schedule/spec.ts';
import { findInputs } from '../../shared/storage/inputs.ts';
import { nameOf } from '../../shared/storage/locations.ts';
import type { FileInfo } from '../../shared/storage/store.ts';
import { allowedLocation, guardRedirects } from './sources.ts';

const LARGEST_MANIFEST = 10_000_000;
const LARGEST_WITHOUT_RANGES = 100_000_000;

const manifestSchema = z.strictObject({
  inputs: z.union([z.string(), z.array(z.string())]).default([]),
  options: z.record(z.string(), z.unknown()).default({}),
  /** Whether the options go on top of the deployment's defaults. */
  defaults: z.boolean().default(false),
});

type Manifest = z.output<typeof manifestSchema>;

export const isManifest = (location: string): boolean => location.toLowerCase().endsWith(MANIFEST_SUFFIX);

async function readManifest(file: FileInfo): Promise<Manifest> {
  const refusal = (cause: string): UsageError =>
    new UsageError(`${file.location} is no run manifest: ${cause}. Write {"inputs": […], "options": {…}}.`);
  const bytes = await readHead(file, LARGEST_MANIFEST + 1);
  if (bytes.length > LARGEST_MANIFEST) throw refusal(`it is larger than ${formatBytes(LARGEST_MANIFEST)}`);
  let json: unknown;
  try {
    json = JSON.parse(new TextDecoder().decode(bytes));
  } catch (error) {
    throw refusal((error as SyntaxError).message);
  }
  const { data, error } = manifestSchema.safeParse(json);
  if (error) throw refusal([...error.issues[0].path, error.issues[0].message].join(': '));
  return data;
}

/** `partition-size` and `--partition-size` as `partitionSize`. */
const optionNamed = (name: string): string =>
  name.replace(/^--/, '').replace(/-([a-z])/g, (_, letter: string) => letter.toUpperCase());

const admit = (named: string | string[], deployment: Deployment): string[] =>
  [named].flat().map((name) => allowedLocation(name, deployment));

/** The run that an upload asks for: that of a manifest, or one on the file with the deployment's defaults. */
export async function requestOf(
  job: Job,
  upload: FileInfo,
  deployment: Deployment,
): Promise<ResolvedRequest> {
  const plain = { inputs: upload.location, options: {}, defaults: true };
  return resolveManifest(job, isManifest(upload.location) ? await readManifest(upload) : plain, deployment);
}

/** Every location is checked against what the deployment allows. */
export async function resolveManifest(
  job: Job,
  { inputs, options: given, defaults }: Manifest,
  deployment: Deployment,
): Promise<ResolvedRequest> {
  guardRedirects(deployment);
  const named = Object.entries({ ...(defaults && deployment.defaults), ...given }).map(([name, value]) => [
    optionNamed(name),
    value,
  ]);
  // A null takes a default away.
  const options = Object.fromEntries(
    Object.entries(Object.fromEntries(named)).filter(([, value]) => value !== null),
  );
  const { workers = deployment.maxWorkers } = parseOptions(job, options);
  options.workers = Math.min(workers, deployment.maxWorkers);

  for (const name of fileOptionsOf(job)) {
    if (options[name] === undefined) continue;
    const { patterns, words } = partsOfFileOption(job, name, options[name]);
    options[name] = [...admit(patterns, deployment), ...words];
  }
  for (const name of serverOptionsOf(job)) {
    if (options[name] !== undefined) allowedLocation(String(options[name]), deployment);
  }
  if (job.name === 'wikidata' && options.ledger !== undefined)
    options.ledger = allowedLedger(String(options.ledger), deployment);
  const findListed = (listed: string[]): Promise<FileInfo[]> => findInputs(admit(listed, deployment));
  const request = await resolveRequest(
    job,
    { inputs: admit(inputs, deployment), options },
    undefined,
    findListed,
  );
  for (const file of [request.inputs, ...Object.values(request.files)].flat()) checkFound(file, deployment);
  return request;
}

/** The tasks may write to one ledger only. It goes by its place, or by the name that the deployment gave it. */
function allowedLedger(named: string, { ledger }: Deployment): string {
  if (ledger && [ledger, nameOf(ledger)].includes(named.replace(/\/$/, ''))) return ledger;
  throw new UsageError(
    ledger
      ? `This deployment's ledger is ${ledger}, so it cannot use ${named}.`
      : `This deployment has no ledger, so it cannot use ${named}. Name one in defaults.wikidata.ledger, and deploy again.`,
  );
}

function checkFound({ location, size, sequential, member }: FileInfo, deployment: Deployment): void {
  // A prefix such as `files` also finds `files-old/`.
  allowedLocation(member?.archive ?? location, deployment);
  if (sequential && size > LARGEST_WITHOUT_RANGES) {
    if (member?.deflatedSize)
      throw new UsageError(`${location} is deflated, so it cannot be cut. Unpack its archive.`);
    throw new UsageError(
      `The server of ${location} ignores ranges, so each task would download it from its start. Copy it to S3.`,
    );
  }
}
