// How a command writes into `--out` without losing what is there.
import { mapRequests } from '../../base/concurrency.ts';
import { UsageError } from '../../base/errors.ts';
import { findAmong } from '../../storage/aliases.ts';
import { absolute, isWeb, locate, parentOf } from '../../storage/locations.ts';
import { removeFolder, storage } from '../../storage/storage.ts';
import type { Job } from '../api/job.ts';
import { fileOptionsOf } from '../api/options.ts';
import type { Request, ResolvedRequest, RunSpec } from '../schedule/spec.ts';
import {
  loadClaims,
  loadRecord,
  outputFiles,
  PRIVATE_FOLDER,
  pathsOf,
  type RunRecord,
  SUMMARY_FILE,
} from './folder.ts';
import { lockOutputs } from './lock.ts';
import { discardWork, prepareOutputs } from './prepare.ts';
import { finishSwap, swapResults } from './swap.ts';

async function whileLocked<Result>(out: string, work: () => Promise<Result>): Promise<Result> {
  const unlock = await lockOutputs(out);
  try {
    return await work();
  } finally {
    await unlock();
  }
}

/**
 * Finishes any swap that was cut short in `out`, or in a folder of results that the request reads, such as `r` for
 * `r/history/part-00000.history`. Returns the id of the run whose results this put into `out`.
 */
export async function finishSwaps(
  job: Job,
  { inputs, options = {} }: Request,
  out?: string,
): Promise<string | undefined> {
  const named = [inputs, ...fileOptionsOf(job).map((name) => options[name])].flat();
  const read = named.flatMap((name) => (typeof name === 'string' && !isWeb(name) ? [absolute(name)] : []));
  const parents = read.map(parentOf);
  const folders = [...new Set([...(out ? [out] : []), ...read, ...parents, ...parents.map(parentOf)])];
  // Most of these are no output folders, and the user may have no right to look into them.
  const swaps = await mapRequests(folders, (folder) =>
    storage.stat(outputFiles.swap(folder)).catch(() => {}),
  );
  const ids = new Map<string | undefined, string | undefined>();
  for (const folder of folders.filter((_, i) => swaps[i])) {
    ids.set(folder, await whileLocked(folder, () => finishSwap(folder)));
  }
  return ids.get(out);
}

/** `out` itself, unless it holds finished results. */
async function folderToWrite(out: string, { inputs, files }: ResolvedRequest): Promise<string> {
  await loadRecord<RunRecord>(out, outputFiles.run(out));
  const claimed = pathsOf(await loadClaims(out));
  const needed = await findAmong(
    [inputs, ...Object.values(files)].flat().map(({ location }) => location),
    [...claimed].map((path) => locate(out, path)),
    locate(out, PRIVATE_FOLDER),
  );
  if (needed) {
    throw new UsageError(`This run reads ${needed}, and would replace it in ${out}. Choose another --out.`);
  }
  if (claimed.has(SUMMARY_FILE) && (await storage.stat(outputFiles.summary(out)))) {
    // Some formats allow an empty file, but it is far likelier a download that failed.
    if (inputs.length > 0 && inputs.every(({ size }) => size === 0)) {
      throw new UsageError(
        `${inputs[0].location} is empty, and would replace the results in ${out} with nothing. Fetch it again, or choose another --out.`,
      );
    }
    await discardWork(outputFiles.work(out));
    return outputFiles.next(out);
  }
  await removeFolder(outputFiles.next(out));
  return out;
}

/** Lets `write` make the results of a run, `summary.json` last. Earlier results stay until it has. */
export function writeResults<Result>(
  out: string,
  request: ResolvedRequest,
  write: (spec: RunSpec) => Promise<Result>,
): Promise<Result> {
  return whileLocked(out, async () => {
    await finishSwap(out);
    const folder = await folderToWrite(out, request);
    const spec = { ...request, out: folder, work: outputFiles.work(folder) };
    await prepareOutputs(spec);
    const result = await write(spec);
    await (folder === out ? discardWork(spec.work) : swapResults(out));
    return result;
  });
}
