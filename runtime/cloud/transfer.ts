import { dirname, relative, sep } from 'node:path';
import { collect, mapAhead, mapRequests } from '../../shared/base/concurrency.ts';
import { codecNamed } from '../../shared/codecs/codecs.ts';
import { wholeFile } from '../../shared/codecs/window.ts';
import type { Job } from '../../shared/engine/api/job.ts';
import {
  asksToVerify,
  fileOptionsOf,
  partsOfFileOption,
  SITEINFO_OPTION,
  wantsSiteinfo,
} from '../../shared/engine/api/options.ts';
import { shortHash, UPLOADS_FOLDER } from '../../shared/engine/cloud/protocol.ts';
import type { Progress } from '../../shared/engine/local/runner.ts';
import { claimOutputs, PRIVATE_FOLDER, SUMMARY_FILE } from '../../shared/engine/outputs/folder.ts';
import type { Request } from '../../shared/engine/schedule/spec.ts';
import { refuseOversized } from '../../shared/engine/schedule/task-size.ts';
import { planVerification } from '../../shared/engine/schedule/verify.ts';
import { findInputs, gatherInputs } from '../../shared/storage/inputs.ts';
import { isUrl } from '../../shared/storage/locations.ts';
import { storage } from '../../shared/storage/storage.ts';
import type { FileInfo, Sink } from '../../shared/storage/store.ts';
import type { DeployedStack } from './stack.ts';

type OnProgress = (progress: Progress) => void;

interface Copy {
  file: FileInfo;
  create(): Promise<Sink>;
}

/** The local files of a request: its inputs, and those of each file option. */
export interface LocalFiles {
  inputs: FileInfo[];
  /** The lists of the dumps among the inputs, by which the stack reads them as dumps too. */
  lists: FileInfo[];
  /** Other files of checksums, which need only lie beside the inputs. */
  sums: FileInfo[];
  files: Record<string, FileInfo[]>;
  /** What else each option names, such as `api`. */
  words: Record<string, string[]>;
  warnings: string[];
}

const FILES_AT_ONCE = 4;

async function copyAll(stage: string, copies: Copy[], onProgress?: OnProgress): Promise<void> {
  const bytes = copies.reduce((sum, { file }) => sum + file.size, 0);
  const progress: Progress = { stage, tasks: copies.length, tasksDone: 0, bytes, bytesDone: 0 };
  const copy = async ({ file, create }: Copy): Promise<void> => {
    onProgress?.({ ...progress });
    const sink = await create();
    try {
      for await (const chunk of storage.read({ ...file, start: 0, end: file.size })) {
        await sink.write(chunk);
        progress.bytesDone += chunk.length;
        onProgress?.({ ...progress });
      }
      await sink.close();
    } finally {
      await sink.abort();
    }
    progress.tasksDone++;
    onProgress?.({ ...progress });
  };
  await collect(mapAhead(copies, FILES_AT_ONCE, copy));
}

const patternsOf = (value: unknown): string[] => [(value ?? []) as string | string[]].flat();

const localOf = (patterns: string[]): string[] => patterns.filter((pattern) => !isUrl(pattern));

async function filesAt(locations: string[], except: FileInfo[]): Promise<FileInfo[]> {
  const known = new Set(except.map(({ location }) => location));
  return (await mapRequests(new Set(locations), storage.stat)).flatMap((file) =>
    file && !known.has(file.location) ? [file] : [],
  );
}

export async function findLocalFiles(job: Job, { inputs, options = {} }: Request): Promise<LocalFiles> {
  const found = await gatherInputs(localOf(inputs), job.sideNames);
  const { checksums = {} } = asksToVerify(job, options) ? await planVerification(found) : {};
  const lists = await filesAt(found.lists, found.files);
  const sums = await filesAt(
    Object.values(checksums).map(({ list }) => list),
    lists,
  );
  const local: LocalFiles = {
    inputs: found.files,
    lists,
    sums,
    files: {},
    words: {},
    warnings: found.warnings,
  };
  for (const name of fileOptionsOf(job)) {
    const { patterns, words } = partsOfFileOption(job, name, options[name]);
    local.files[name] = await findInputs(localOf(patterns));
    local.words[name] = words;
  }
  if (wantsSiteinfo(job, options)) local.files[SITEINFO_OPTION] = found.siteinfo;
  return local;
}

const withInputs = ({ inputs, lists, sums }: LocalFiles): FileInfo[] => [...inputs, ...lists, ...sums];

/** Files keep their paths below the folder that holds them all, and so their names and their order. */
function keysOf(files: FileInfo[]): string[] {
  let folder = dirname(files[0]?.location ?? '');
  const leadsOut = ({ location }: FileInfo): boolean => relative(folder, location).startsWith(`..${sep}`);
  while (files.some(leadsOut)) folder = dirname(folder);
  const prefix = `${UPLOADS_FOLDER}/${shortHash(files)}`;
  return files.map(({ location }) => `${prefix}/${relative(folder, location).replaceAll(sep, '/')}`);
}

/** A message from the stack, with the files that were uploaded named as the user knows them. */
export function withLocalNames(message: string, stack: DeployedStack, local: LocalFiles): string {
  let text = message;
  for (const files of [withInputs(local), ...Object.values(local.files)]) {
    for (const [i, key] of keysOf(files).entries()) {
      text = text.replaceAll(`s3://${stack.inbox}/${key}`, () => files[i].location);
    }
  }
  return text;
}

/** Uploads the local files that the inbox lacks, and returns the request as a manifest that names them there. */
export async function uploadFiles(
  stack: DeployedStack,
  { inputs, options = {} }: Request,
  local: LocalFiles,
  onProgress?: OnProgress,
): Promise<Request> {
  for (const whole of await mapRequests(local.inputs, wholeFile)) {
    if (!codecNamed(whole.codec).cuttable) refuseOversized(whole, stack.largestTask);
  }
  const wanted = new Map<string, FileInfo>();
  const inInbox = (value: unknown, files: FileInfo[], named = files.length): string[] => {
    const keys = keysOf(files);
    for (const [i, key] of keys.entries()) wanted.set(`s3://${stack.inbox}/${key}`, files[i]);
    return [...keys.slice(0, named), ...patternsOf(value).filter(isUrl)];
  };
  const manifest = {
    inputs: inInbox(inputs, withInputs(local), local.inputs.length + local.lists.length),
    options: { ...options },
  };
  for (const [name, files] of Object.entries(local.files)) {
    if (files.length > 0) manifest.options[name] = [...inInbox(options[name], files), ...local.words[name]];
  }
  const copies = await mapRequests(wanted, async ([location, file]) =>
    (await storage.stat(location)) ? [] : [{ file, create: () => storage.create(location) }],
  );
  await copyAll('upload', copies.flat(), onProgress);
  return manifest;
}

/** Copies a run's results into a folder, `summary.json` last. */
export async function downloadResults(results: string, out: string, onProgress?: OnProgress): Promise<void> {
  const pathOf = ({ location }: FileInfo): string => location.slice(results.length + 1);
  const copies = (await collect(storage.list(results)))
    .filter((file) => !pathOf(file).startsWith(`${PRIVATE_FOLDER}/`))
    .map((file, i) => ({
      file,
      create: async () => (await claimOutputs(out, `download-${i}`))(pathOf(file)),
    }));
  const isSummary = ({ file }: Copy): boolean => pathOf(file) === SUMMARY_FILE;
  await copyAll(
    'download',
    copies.filter((copy) => !isSummary(copy)),
    onProgress,
  );
  await copyAll('download', copies.filter(isSummary));
}
