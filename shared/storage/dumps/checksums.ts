import { createHash } from 'node:crypto';
import { nameOf, parentOf } from '../locations.ts';
import { storage } from '../storage.ts';
import type { FileInfo } from '../store.ts';
import { DumpFolder } from './folder.ts';
import { type ListedFile, readDumpStatus, readSums } from './lists.ts';
import { EXPORT_LIST, LEGACY_LIST, stemOf } from './names.ts';

/** What a file should sum to, and the location of the list that says so. */
export interface Checksum {
  hex: string;
  list: string;
}

const ALGORITHMS: Record<number, string> = { 32: 'md5', 40: 'sha1', 64: 'sha256' };

async function readList(folder: DumpFolder, list: string): Promise<ListedFile[]> {
  if (list !== LEGACY_LIST) return (await readSums(folder, list)) ?? [];
  return [...((await readDumpStatus(folder))?.values() ?? [])].flatMap(({ files }) => files);
}

/** By location, the published sums of those files that have one in a list beside them or in one of `folders`. */
export async function findChecksums(files: FileInfo[], folders: string[]): Promise<Record<string, Checksum>> {
  const lacking = new Set(files.map(({ location }) => location));
  const stems = new Set([...lacking].flatMap((location) => stemOf(nameOf(location)) ?? []));
  const ofStems = [...stems].flatMap((stem) => [`${stem}-sha1sums.txt`, `${stem}-md5sums.txt`]);
  const checksums: Record<string, Checksum> = {};
  for (const location of new Set([...folders, ...[...lacking].map(parentOf)])) {
    const folder = new DumpFolder(location);
    for (const list of [EXPORT_LIST, LEGACY_LIST, ...ofStems]) {
      if (lacking.size === 0) return checksums;
      for (const { path, checksum: hex = '' } of await readList(folder, list)) {
        const listed = folder.locate(path);
        if (ALGORITHMS[hex.length] && lacking.delete(listed))
          checksums[listed] = { hex, list: folder.locate(list) };
      }
    }
  }
  return checksums;
}

/** Reads the whole file. */
export async function hasChecksum(file: FileInfo, { hex }: Checksum): Promise<boolean> {
  const hash = createHash(ALGORITHMS[hex.length]);
  for await (const chunk of storage.read({ ...file, start: 0, end: file.size, recycle: true }))
    hash.update(chunk);
  return hash.digest('hex') === hex;
}
