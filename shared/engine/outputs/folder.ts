// The layout of an output folder, and the claims by which Winnower knows its own files there.
import { mapRequests } from '../../base/concurrency.ts';
import { UsageError } from '../../base/errors.ts';
import { absolute, isUrl, isWeb, locate } from '../../storage/locations.ts';
import { loadJson, saveJson, storage } from '../../storage/storage.ts';
import type { Sink } from '../../storage/store.ts';

/** Winnower's own corner of an output folder. */
export const PRIVATE_FOLDER = '.winnower';
export const SUMMARY_FILE = 'summary.json';

/** Of the records in the private folder. */
export const FOLDER_VERSION = 1;

export const outputFiles = {
  summary: (out: string): string => locate(out, SUMMARY_FILE),
  run: (out: string): string => locate(out, `${PRIVATE_FOLDER}/run.json`),
  claims: (out: string): string => locate(out, `${PRIVATE_FOLDER}/claims`),
  claim: (out: string, owner: string): string => locate(out, `${PRIVATE_FOLDER}/claims/${owner}.json`),
  work: (out: string): string => locate(out, `${PRIVATE_FOLDER}/work`),
  /** An output folder of its own, for a run that is to replace finished results. */
  next: (out: string): string => locate(out, `${PRIVATE_FOLDER}/next`),
  swap: (out: string): string => locate(out, `${PRIVATE_FOLDER}/swap.json`),
};

/** Which run an output folder holds. */
export interface RunRecord {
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

/** A record of the private folder, unless this release cannot know what it means. */
export async function loadRecord<Record extends { version: number }>(
  out: string,
  location: string,
): Promise<Record | undefined> {
  const record = await loadJson<Record>(location);
  if (record && record.version > FOLDER_VERSION) {
    throw new UsageError(
      `${out} was written by a later release of Winnower. Upgrade or choose another --out.`,
    );
  }
  return record;
}

/** Paths are read from a folder that anyone may have edited, and must not lead out of it. */
export const staysInside = (path: string): boolean => !path.split(/[/\\]/).includes('..');

/** The files that one task, named as `<stage>-<index>`, began to write. */
export interface Claim {
  owner: string;
  paths: string[];
}

async function loadClaim(out: string, owner: string): Promise<Claim> {
  const paths = (await loadJson<string[]>(outputFiles.claim(out, owner))) ?? [];
  return { owner, paths: paths.filter(staysInside) };
}

export async function loadClaims(out: string): Promise<Claim[]> {
  const owners = await storage.entries(outputFiles.claims(out), '', (name) => name.endsWith('.json'));
  return mapRequests(owners, ({ name }) => loadClaim(out, name.slice(0, -'.json'.length)));
}

export const pathsOf = (claims: Claim[]): Set<string> => new Set(claims.flatMap(({ paths }) => paths));

export const removeOutputs = (out: string, paths: string[]): Promise<void> =>
  storage.remove(paths.map((path) => locate(out, path)));

export async function refuseForeign(
  location: string,
  advice = 'Move it or choose another --out.',
): Promise<void> {
  if (await storage.stat(location)) {
    throw new UsageError(`${location} is in the way, and Winnower did not write it. ${advice}`);
  }
}

/**
 * Returns the function by which one task creates outputs. It claims each path before writing there, so that
 * Winnower knows its own files even after a kill. What an earlier attempt at the task wrote is deleted first.
 */
export async function claimOutputs(out: string, owner: string): Promise<(path: string) => Promise<Sink>> {
  await removeOutputs(out, (await loadClaim(out, owner)).paths);
  const paths: string[] = [];
  let saved = Promise.resolve();
  return async (path) => {
    if (!staysInside(path)) throw new Error(`The output ${path} lies outside the output folder.`);
    await refuseForeign(locate(out, path));
    paths.push(path);
    saved = saved.then(() => saveJson(outputFiles.claim(out, owner), paths));
    await saved;
    return storage.create(locate(out, path));
  };
}
