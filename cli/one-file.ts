// One file, or standard output, in place of a folder. Tasks write parts, which are joined when the run has ended.
import { statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { collect } from '../shared/base/concurrency.ts';
import { UsageError } from '../shared/base/errors.ts';
import { printable } from '../shared/base/wording.ts';
import type { Job } from '../shared/engine/api/job.ts';
import { absolute, isUrl, locate } from '../shared/storage/locations.ts';
import { removeFolder, save, storage } from '../shared/storage/storage.ts';
import type { FileInfo } from '../shared/storage/store.ts';
import { temporaryFolder } from './temporary-folder.ts';

export const STANDARD = '-';

const FILE_NAME = /\.([a-z]+)(?:\.(gz|bz2|xz|zst|7z|zip))?$/i;

/** A message with the copy of standard input called what it is. */
type Renamed = (message: string) => string;

export interface OneFile {
  /** Where the run writes. */
  folder: string;
  /** With the format that the file's name asks for. */
  options: Record<string, unknown>;
  /** Joins the run's parts, and removes its folder. */
  deliver(renamed: Renamed): Promise<void>;
  /** Removes the folder of a run that is not worth resuming. */
  discard(): Promise<void>;
}

/** Each part of a CSV table has the header. */
async function* joined(parts: FileInfo[]): AsyncGenerator<Buffer> {
  for (const [i, part] of parts.entries()) {
    let inHeader = i > 0 && part.location.endsWith('.csv');
    for await (const chunk of storage.read({ ...part, start: 0, end: part.size })) {
      const start: number = inHeader ? chunk.indexOf('\n') + 1 : 0;
      inHeader &&= start === 0;
      if (!inHeader) yield chunk.subarray(start);
    }
  }
}

async function writeFile(location: string, chunks: AsyncIterable<Buffer>): Promise<void> {
  const sink = await storage.create(location);
  const write = async (source: AsyncIterable<Buffer>): Promise<void> => {
    for await (const chunk of source) await sink.write(chunk);
  };
  try {
    await (/\.gz$/i.test(location)
      ? pipeline(chunks, createGzip({ chunkSize: 1 << 18 }), write)
      : write(chunks));
    await sink.close();
  } finally {
    await sink.abort();
  }
}

/** The list of skipped records goes beside the file, or to standard error. */
async function deliverSkipped(folder: string, out: string, renamed: Renamed): Promise<void> {
  const list = renamed(String((await storage.load(locate(folder, 'skipped.jsonl'))) ?? ''));
  if (list && out !== STANDARD) {
    await save(`${out}.skipped.jsonl`, list);
    console.error(`warning: The skipped records are listed in ${printable(out)}.skipped.jsonl.`);
  } else
    for (const line of list.split('\n'))
      if (line) console.error(`skipped: ${printable(JSON.parse(line).reason)}`);
}

/** The format that `--out` names by its ending, if it names a file. */
function formatNamed({ oneFile }: Job, out: string): string | undefined {
  const [, ending = '', compression = 'gz'] = FILE_NAME.exec(out.toLowerCase()) ?? [];
  if (!oneFile || !Object.hasOwn(oneFile.formats, ending)) return undefined;
  if (!isUrl(out) && statSync(absolute(out), { throwIfNoEntry: false })?.isDirectory()) return undefined;
  if (compression !== 'gz')
    throw new UsageError(
      `Winnower packs with gzip only. Name a .gz file, or pipe --out - into a packer for .${compression}.`,
    );
  return oneFile.formats[ending];
}

/** Undefined if `out` is a folder. */
export function oneFileOf(job: Job, out: string, given: Record<string, unknown>): OneFile | undefined {
  const format = formatNamed(job, out);
  if (out !== STANDARD && !format) return undefined;
  if (!job.oneFile) throw new UsageError(`${job.name} writes several files, so --out must name a folder.`);
  if (format && given.format !== undefined && given.format !== format)
    throw new UsageError(
      `--out ${out} is a file of the format ${format}, and --format says ${given.format}. For a folder, end its name in a slash.`,
    );
  const options = format ? { ...given, format } : given;
  const path = job.oneFile.pathOf(options);
  const target = out === STANDARD ? out : absolute(out);
  // Beside the file, a stopped run can be resumed, and has the room that the file has.
  const folder =
    out === STANDARD || isUrl(target)
      ? temporaryFolder()
      : join(dirname(target), `.${basename(target)}.winnower`);
  return {
    folder,
    options,
    discard: () => removeFolder(folder),
    async deliver(renamed) {
      const whole = await storage.stat(locate(folder, path));
      const parts = whole ? [whole] : await collect(storage.list(locate(folder, path)));
      const chunks = joined(parts.sort((a, b) => (a.location < b.location ? -1 : 1)));
      if (out === STANDARD) await pipeline(Readable.from(chunks), process.stdout, { end: false });
      else await writeFile(target, chunks);
      await deliverSkipped(folder, target, renamed);
      await removeFolder(folder);
    },
  };
}
