// Puts the whole results of a new run in the place of the old. Neither a disk nor S3 can swap many files at once,
// so the swap is written down before it begins, and whoever finds that record finishes it.
import { sep } from 'node:path';
import { collect, mapRequests } from '../../base/concurrency.ts';
import { flush } from '../../storage/files.ts';
import { isUrl, locate } from '../../storage/locations.ts';
import { loadJsonShard, removeFolder, saveJson, storage } from '../../storage/storage.ts';
import type { FileInfo } from '../../storage/store.ts';
import {
  loadClaims,
  loadRecord,
  outputFiles,
  PRIVATE_FOLDER,
  pathsOf,
  type RunRecord,
  refuseForeign,
  removeOutputs,
  SUMMARY_FILE,
  staysInside,
} from './folder.ts';

/** The new run, and the paths of both sets of results. */
interface Swap extends RunRecord {
  old: string[];
  next: string[];
}

/** The new results that have not been moved yet, by path. */
async function waitingIn(out: string): Promise<Map<string, FileInfo>> {
  const next = outputFiles.next(out);
  const files = await collect(
    storage.list(next, (name) => name !== PRIVATE_FOLDER && !name.endsWith('.draft')),
  );
  return new Map(files.map((file) => [file.location.slice(next.length + 1).replaceAll(sep, '/'), file]));
}

/** Once the run in the folder `next` has written its summary. */
export async function swapResults(out: string): Promise<void> {
  const old = pathsOf(await loadClaims(out));
  const waiting = await waitingIn(out);
  const next = [...waiting.keys()];
  await mapRequests(
    next.filter((path) => !old.has(path)),
    (path) =>
      refuseForeign(locate(out, path), 'Move it, and the same command puts the new results in place.'),
  );
  const run = await loadJsonShard<RunRecord>(outputFiles.run(outputFiles.next(out)));
  if (!isUrl(out)) await flush([...waiting.values()].map(({ location }) => location));
  await saveJson(outputFiles.swap(out), { ...run, old: [...old], next } satisfies Swap);
  if (!isUrl(out)) await flush([outputFiles.swap(out)]);
  await finishSwap(out);
}

/** Safe to repeat from any point. Returns the id of the new run, if a swap had begun. */
export async function finishSwap(out: string): Promise<string | undefined> {
  const swap = await loadRecord<Swap>(out, outputFiles.swap(out));
  if (!swap) return undefined;
  const { old, next, ...run } = swap;
  const waiting = await waitingIn(out);
  const move = (isDue: (path: string) => boolean): Promise<void> =>
    storage.move(
      [...waiting].flatMap(([path, file]) => (isDue(path) ? [{ file, to: locate(out, path) }] : [])),
    );

  // The old summary goes first and the new one comes last, and no old file ever lies beside a new one.
  if (waiting.has(SUMMARY_FILE)) {
    const moved = new Set(next.filter((path) => !waiting.has(path)));
    await removeOutputs(out, [SUMMARY_FILE]);
    await removeOutputs(
      out,
      old.filter((path) => staysInside(path) && !moved.has(path)),
    );
    await move((path) => path !== SUMMARY_FILE);
    await removeFolder(outputFiles.claims(out));
    await saveJson(outputFiles.claim(out, 'results'), next);
    await saveJson(outputFiles.run(out), run satisfies RunRecord);
    await move((path) => path === SUMMARY_FILE);
  }
  await removeFolder(outputFiles.next(out));
  await storage.remove([outputFiles.swap(out)]);
  return run.id;
}
