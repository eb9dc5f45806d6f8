import { collect, mapRequests } from '../base/concurrency.ts';
import { InputError, UsageError } from '../base/errors.ts';
import { absolute, isUrl, isWeb } from './locations.ts';
import { storage } from './storage.ts';
import type { FileInfo } from './store.ts';

/** As in Hadoop and Spark, names that start with a dot or an underscore (`_SUCCESS`) are not data. */
const isDataName = (name: string): boolean => !/^[._]/.test(name);

/** The files that paths, folders, globs and URLs name: each once, in the order of their locations. */
export async function findInputs(patterns: string[]): Promise<FileInfo[]> {
  const found = await mapRequests(patterns, async (pattern) => {
    if (pattern === '') throw new UsageError('An input is named by an empty string.');
    if (pattern === '-')
      throw new UsageError('Winnower does not read standard input. Name a file: it may be compressed.');
    const files = await expand(pattern);
    if (files.length > 0) return files;
    const advice = isWeb(pattern) ? 'Check the URL: over HTTP there are no globs.' : 'Check the path.';
    throw new InputError(`${pattern} names no file. ${advice}`, { file: pattern });
  });
  const files = new Map(found.flat().map((file) => [file.location, file]));
  return [...files.values()].sort((a, b) => (a.location < b.location ? -1 : 1));
}

/** A name is taken as it is written before it is taken as a glob, since `[2024] dump.xml` is a fair name. */
async function expand(pattern: string): Promise<FileInfo[]> {
  const location = absolute(pattern);
  const file = await storage.stat(location);
  if (file || isWeb(location)) return file ? [file] : [];
  const inFolder = await collect(storage.list(location, isDataName));
  if (inFolder.length > 0) return inFolder;
  const { expandGlob } = await import('./globs.ts');
  const matches = await expandGlob(
    /^file:/.test(pattern) || isUrl(location) ? location : pattern,
    isDataName,
  );
  // To S3, a prefix need not end at a slash.
  const isPrefix = matches.length === 0 && /^s3:\/\/[^/]+\/[^*]*[^*/]$/.test(location);
  return isPrefix ? expandGlob(`${location}*`, isDataName) : matches;
}
