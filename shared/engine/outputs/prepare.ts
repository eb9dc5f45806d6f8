// Resumes or clears a folder that holds no results worth keeping.
import { mapRequests } from '../../base/concurrency.ts';
import { locate } from '../../storage/locations.ts';
import { loadJson, removeFolder, save, saveJson, storage } from '../../storage/storage.ts';
import { BUILD } from '../cloud/protocol.ts';
import { type TaskRecord, workFiles } from '../schedule/records.ts';
import type { RunSpec } from '../schedule/spec.ts';
import {
  type Claim,
  FOLDER_VERSION,
  loadClaims,
  loadRecord,
  outputFiles,
  pathsOf,
  type RunRecord,
  refuseForeign,
  removeOutputs,
  SUMMARY_FILE,
} from './folder.ts';

/** There as long as nothing has been deleted from a work folder. */
const intactMark = (work: string): string => locate(work, '_intact');

/** Deletes a run's work folder, or only these folders in it. The run can then no longer be resumed. */
export async function discardWork(work: string, folders = [work]): Promise<void> {
  await storage.remove([intactMark(work)]);
  for (const folder of folders) await removeFolder(folder);
}

/** Whether someone deleted what a finished task wrote. A resumed run would then lack rows without knowing. */
async function hasLostOutputs(spec: RunSpec, { owner, paths }: Claim): Promise<boolean> {
  const [, stage, index] = /^(.+)-(\d+)$/.exec(owner) ?? [];
  if (!stage) return false;
  if ((await mapRequests(paths, (path) => storage.stat(locate(spec.out, path)))).every(Boolean)) return false;
  const record = await loadJson<TaskRecord>(workFiles.receipt(spec, stage, Number(index)));
  return record !== undefined && !record.unconfirmedError;
}

/**
 * An unfinished run of the same identity is left to be resumed, if it is intact.
 * Of any other run, the files that it claimed are deleted, and no others.
 */
export async function prepareOutputs(spec: RunSpec): Promise<void> {
  const { id, out, work } = spec;
  const earlier = await loadRecord<RunRecord>(out, outputFiles.run(out));
  const claims = await loadClaims(out);
  const sameRun = earlier?.id === id && earlier.build === BUILD && earlier.work === work;
  if (sameRun && (await storage.stat(intactMark(work)))) {
    if (!(await mapRequests(claims, (claim) => hasLostOutputs(spec, claim))).includes(true)) return;
  }

  const stale = pathsOf(claims);
  for (const path of [SUMMARY_FILE, 'report.html']) {
    if (!stale.has(path)) await refuseForeign(locate(out, path));
  }
  // In this order, a kill at any point leaves nothing that looks finished or resumable.
  await discardWork(work);
  await removeOutputs(out, [SUMMARY_FILE]);
  await removeOutputs(out, [...stale]);
  await removeFolder(outputFiles.claims(out));
  await saveJson(outputFiles.run(out), {
    version: FOLDER_VERSION,
    id,
    build: BUILD,
    work,
  } satisfies RunRecord);
  await save(intactMark(work), '');
}
