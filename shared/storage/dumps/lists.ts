// The two forms in which Wikimedia lists a dump's files: that of `sha256sum`, and `dumpstatus.json`.
import * as z from 'zod';
import { excerpt } from '../../base/wording.ts';
import type { DumpFolder } from './folder.ts';
import { LEGACY_LIST } from './names.ts';

export interface ListedFile {
  /** Below the folder. */
  path: string;
  size?: number;
  /** In hexadecimal. Its length tells MD5, SHA-1 and SHA-256 apart. */
  checksum?: string;
}

const HEX = '[\\da-f]{64}|[\\da-f]{40}|[\\da-f]{32}';
const GNU_LINE = new RegExp(`^(?<sum>${HEX})\\s+\\*?(?<path>.+)$`, 'i');
const BSD_LINE = new RegExp(`^\\w+ ?\\((?<path>.+)\\) ?= (?<sum>${HEX})$`, 'i');

/** A list may come from anywhere, and must not lead out of its folder. */
function pathBelow(folder: DumpFolder, list: string, written: string): string {
  const steps = written.split(/[/\\]/).filter((step) => step !== '.');
  if (steps.length > 0 && !steps.some((step) => step === '' || step === '..')) return steps.join('/');
  throw folder.refusal(list, `${excerpt(written)} does not lie in its folder`);
}

/** Undefined when the folder has no such list. */
export async function readSums(folder: DumpFolder, list: string): Promise<ListedFile[] | undefined> {
  const lines = (await folder.text(list))?.split(/\r\n?|\n/).map((line) => line.trim());
  return lines?.flatMap((line, i) => {
    if (line === '' || line.startsWith('#')) return [];
    const fields = (GNU_LINE.exec(line) ?? BSD_LINE.exec(line))?.groups;
    if (!fields)
      throw folder.refusal(list, `line ${i + 1} has ${excerpt(line)}, and no checksum with a name`);
    return [{ path: pathBelow(folder, list, fields.path), checksum: fields.sum.toLowerCase() }];
  });
}

/** A job that has not ended lists its files without size or sums, or lists none. */
const listedFile = z.object({ size: z.number(), sha1: z.string(), md5: z.string() }).partial();
const statusSchema = z.object({
  jobs: z.record(
    z.string(),
    z.object({ status: z.string(), files: z.record(z.string(), listedFile).nullish() }),
  ),
});

/** One of the jobs by which Wikimedia makes a legacy dump. */
export interface DumpJob {
  status: string;
  files: ListedFile[];
}

export async function readDumpStatus(folder: DumpFolder): Promise<Map<string, DumpJob> | undefined> {
  const text = await folder.text(LEGACY_LIST);
  if (text === undefined) return undefined;
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw folder.refusal(LEGACY_LIST, (error as SyntaxError).message);
  }
  const { data, error } = statusSchema.safeParse(json);
  if (error) throw folder.refusal(LEGACY_LIST, [...error.issues[0].path, error.issues[0].message].join(': '));
  const listed = ([name, { size, sha1, md5 }]: [string, z.output<typeof listedFile>]): ListedFile => ({
    path: pathBelow(folder, LEGACY_LIST, name),
    size,
    checksum: (sha1 ?? md5)?.toLowerCase(),
  });
  return new Map(
    Object.entries(data.jobs).map(([name, { status, files }]) => [
      name,
      { status, files: Object.entries(files ?? {}).map(listed) },
    ]),
  );
}
