import { mapRequests } from '../../base/concurrency.ts';
import { UsageError } from '../../base/errors.ts';
import { absolute, isUrl, isWeb, locate } from '../../storage/locations.ts';
import { loadJson, removeFolder, saveJson, storage } from '../../storage/storage.ts';
import type { Sink } from '../../storage/store.ts';
import { BUILD } from '../cloud/protocol.ts';
import { type TaskRecord, workFiles } from '../schedule/records.ts';
import type { RunSpec } from '../schedule/spec.ts';

/** Winnower's own corner of an output folder. */
export const PRIVATE_FOLDER = '.winnower';
export const SUMMARY_FILE = 'summary.json';

const LEDGER_VERSION = 1;

/** Which run an output folder holds. */
interface Ledger {
  version: number;
  id: string;
  build?: string;
  work: string;
}

/** What `--out` names, as it is stored. */
export async function outputFolder(named: string): Promise<string> {
  const out = absolute(named);
  if (isWeb(out) || (!isUrl(out) && (await storage.stat(out)))) {
    throw new UsageError(
      `--out takes a folder or an s3:// prefix, and ${out} is ${isWeb(out) ? 'neither' : 'a file'}.`,
    );
  }
  return out;
}

const ledgerOf = (out: string): string => locate(out, `${PRIVATE_FOLDER}/run.json`);
const claimsOf = (out: string): string => locate(out, `${PRIVATE_FOLDER}/claims`);

/** Claims are read from a folder that anyone may have edited, and must not lead out of it. */
const staysInside = (path: string): boolean => !path.split(/[/\\]/).includes('..');

async function claimedBy(out: string, claim: string): Promise<string[]> {
  const paths = (await loadJson<string[]>(claim)) ?? [];
  return paths.filter(staysInside).map((path) => locate(out, path));
}

async function refuseForeign(location: string): Promise<void> {
  if (await storage.stat(location)) {
    throw new UsageError(
      `${location} is in the way, and Winnower did not write it. Move it or choose another --out.`,
    );
  }
}

/** The files that one task, named as `<stage>-<index>`, began to write. */
interface Claim {
  owner: string;
  outputs: string[];
}

/** Whether someone deleted what a finished task wrote. A resumed run would then lack rows without knowing. */
async function hasLostOutputs(spec: RunSpec, { owner, outputs }: Claim): Promise<boolean> {
  const [, stage, index] = /^(.+)-(\d+)$/.exec(owner) ?? [];
  if (!stage || (await mapRequests(outputs, storage.stat)).every(Boolean)) return false;
  const record = await loadJson<TaskRecord>(workFiles.receipt(spec, stage, Number(index)));
  return record !== undefined && !record.unconfirmedError;
}

/**
 * Readies the output folder. An unfinished run of the same identity is left to be resumed, if it is intact.
 * Of any other run, the files that it claimed are deleted, and no others.
 */
export async function prepareOutputs(spec: RunSpec): Promise<void> {
  const { id, out, work, inputs, files } = spec;
  const summary = locate(out, SUMMARY_FILE);
  const earlier = await loadJson<Ledger>(ledgerOf(out));
  if (earlier && earlier.version > LEDGER_VERSION) {
    throw new UsageError(
      `${out} was written by a later release of Winnower. Upgrade or choose another --out.`,
    );
  }
  const sameRun = earlier?.id === id && earlier.build === BUILD && earlier.work === work;
  const owners = await storage.entries(claimsOf(out), '', (name) => name.endsWith('.json'));
  const claims = await mapRequests(
    owners,
    async ({ name }): Promise<Claim> => ({
      owner: name.slice(0, -'.json'.length),
      outputs: await claimedBy(out, locate(claimsOf(out), name)),
    }),
  );
  if (sameRun && !(await storage.stat(summary))) {
    if (!(await mapRequests(claims, (claim) => hasLostOutputs(spec, claim))).includes(true)) return;
  }

  const stale = new Set(claims.flatMap(({ outputs }) => outputs));
  const needed = [...inputs, ...Object.values(files).flat()].find(({ location }) => stale.has(location));
  if (needed) {
    throw new UsageError(`This run reads ${needed.location}, and would replace it. Choose another --out.`);
  }
  // In this order, a kill at any point leaves nothing that looks finished or resumable.
  await removeFolder(work);
  await storage.remove([ledgerOf(out), ...(stale.delete(summary) ? [summary] : [])]);
  await storage.remove([...stale]);
  await removeFolder(claimsOf(out));
  for (const path of [SUMMARY_FILE, 'report.html']) await refuseForeign(locate(out, path));
  await saveJson(ledgerOf(out), { version: LEDGER_VERSION, id, build: BUILD, work } satisfies Ledger);
}

/**
 * Returns the function by which one task creates outputs. It claims each path before writing there, so that
 * Winnower knows its own files even after a kill. What an earlier attempt at the task wrote is deleted first.
 */
export async function claimOutputs(out: string, owner: string): Promise<(path: string) => Promise<Sink>> {
  const claim = locate(claimsOf(out), `${owner}.json`);
  await storage.remove(await claimedBy(out, claim));
  const paths: string[] = [];
  let saved = Promise.resolve();
  return async (path) => {
    if (!staysInside(path)) throw new Error(`The output ${path} lies outside the output folder.`);
    await refuseForeign(locate(out, path));
    paths.push(path);
    saved = saved.then(() => saveJson(claim, paths));
    await saved;
    return storage.create(locate(out, path));
  };
}
