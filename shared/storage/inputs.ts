import { sep } from 'node:path';
import { collect, mapRequests } from '../base/concurrency.ts';
import { InputError, UsageError } from '../base/errors.ts';
import { countOf } from '../base/wording.ts';
import { type Dump, findDump, findEntityDump } from './dumps/dump.ts';
import { isEntityDump } from './dumps/kinds.ts';
import {
  EXPORT_LIST,
  isPartName,
  isSideFile,
  isStatusFile,
  LIST_NAMES,
  SITEINFO_NAMES,
  stemOf,
} from './dumps/names.ts';
import { absolute, isUrl, isWeb, locate, nameOf, parentOf } from './locations.ts';
import { storage } from './storage.ts';
import type { FileInfo } from './store.ts';

/** As in Hadoop and Spark, names that start with a dot or an underscore (`_SUCCESS`) are not data. */
const isDataName = (name: string): boolean => !/^[._]/.test(name);

export interface Inputs {
  /** Each once, in the order of their locations. */
  files: FileInfo[];
  /** The locations of the dumps' lists that they were taken from. */
  lists: string[];
  /** The files of namespaces that lie beside them. */
  siteinfo: FileInfo[];
  warnings: string[];
}

/** What one pattern names. */
interface Found {
  files: FileInfo[];
  /** One that its files do not show: a folder on the web, or one of entities. */
  dump?: Dump;
}

const namedAs =
  (test: (name: string) => boolean) =>
  (file: FileInfo): boolean =>
    test(nameOf(file.location));

function inOrder(files: FileInfo[]): FileInfo[] {
  const distinct = new Map(files.map((file) => [file.location, file]));
  return [...distinct.values()].sort((a, b) => (a.location < b.location ? -1 : 1));
}

/** The files that paths, folders, globs and URLs name. Of a dump's folder, those are the ones that its list calls for. */
export async function gatherInputs(patterns: string[], sideNames?: RegExp): Promise<Inputs> {
  const isSide = (name: string): boolean => sideNames?.test(name) ?? false;
  const found = await mapRequests(patterns, expandOrRefuse);
  const all = inOrder(found.flatMap(({ files }) => files));
  const withLists = new Set(
    all.filter(namedAs((name) => LIST_NAMES.includes(name))).map(({ location }) => parentOf(location)),
  );
  const listed = await mapRequests(withLists, (folder) => findDump(folder));
  const dumps = [...listed, ...found.map(({ dump }) => dump)].filter((dump) => dump !== undefined);
  for (const { lack, list } of dumps) {
    if (lack)
      throw new InputError(`${lack} Run again once the dump is whole, or name the files to read.`, {
        file: list,
      });
  }

  const dumpAround = ({ location }: FileInfo): Dump | undefined =>
    dumps.find(({ folder }) => location.startsWith(folder + (isUrl(folder) ? '/' : sep)));
  const loose = inOrder(found.flatMap(({ files }) => withoutSideFiles(files, isSide))).filter(
    (file) => !dumpAround(file),
  );
  const files = inOrder([...loose, ...dumps.flatMap((dump) => dump.files)]);
  const read = new Set(files.map(({ location }) => location));
  const unlisted = all.filter((file) => !read.has(file.location) && isUnlisted(file, dumpAround(file)));
  const beside = all.filter((file) => !read.has(file.location) && !dumpAround(file)).filter(namedAs(isSide));
  const isLonePart = files.length === 1 && loose.some(namedAs(isPartName));
  return {
    files,
    lists: dumps.map(({ list }) => list),
    siteinfo: siteinfoAmong(inOrder([...all, ...dumps.flatMap((dump) => dump.siteinfo)])),
    warnings: [
      ...(unlisted.length > 0
        ? [
            `Passed over ${countOf(unlisted.length, 'file')} in a dump's folder that its list does not name, such as ${unlisted[0].location}.`,
          ]
        : []),
      ...(beside.length > 0
        ? [
            `Passed over ${countOf(beside.length, 'file')} that this job does not take as input, such as ${beside[0].location}.`,
          ]
        : []),
      ...(isLonePart
        ? [
            `${nameOf(files[0].location)} is named like one part of a dump, and was read alone. For all of the wiki's pages, give the dump's folder with its list of files.`,
          ]
        : []),
    ],
  };
}

export async function findInputs(patterns: string[]): Promise<FileInfo[]> {
  return (await gatherInputs(patterns)).files;
}

/** A pattern that names nothing else means them. */
function withoutSideFiles(files: FileInfo[], isJobsOwn: (name: string) => boolean): FileInfo[] {
  const data = files.filter(namedAs((name) => !isSideFile(name) && !isJobsOwn(name)));
  return data.length > 0 ? data : files;
}

function isUnlisted({ location }: FileInfo, dump: Dump | undefined): boolean {
  const name = nameOf(location);
  if (!dump || dump.listed.has(location) || !isDataName(name) || isSideFile(name) || isStatusFile(name))
    return false;
  return !isEntityDump(nameOf(dump.list)) || stemOf(name) === undefined;
}

function siteinfoAmong(files: FileInfo[]): FileInfo[] {
  const [older, newer] = SITEINFO_NAMES.map((form) => files.filter(namedAs((name) => form.test(name))));
  return older.length > 0 ? older : newer;
}

async function expandOrRefuse(pattern: string): Promise<Found> {
  if (pattern === '') throw new UsageError('An input is named by an empty string.');
  if (pattern === '-')
    throw new UsageError('Winnower does not read standard input. Name a file: it may be compressed.');
  const found = await (isWeb(pattern) ? expandUrl(absolute(pattern)) : expand(pattern));
  if (found.dump || found.files.length > 0) return found;
  const advice = isWeb(pattern)
    ? `Check the URL. Over HTTP there are no globs, and a folder must be a dump's with its list: an export has ${EXPORT_LIST} once it is finished.`
    : 'Check the path.';
  throw new InputError(`${pattern} names no file. ${advice}`, { file: pattern });
}

/** Where Wikimedia keeps a dump. A server would answer with an index page, which is no input. */
const DUMP_URL = /(?:wik\w+\/(?:\d{8}|\d{4}-\d\d-\d\d|entities(?:\/\d{8})?)|\/xml\/bzip2)\/?$/;

async function findOnWeb(url: string): Promise<Dump | undefined> {
  return (await findDump(url)) ?? (await findDump(locate(url, 'xml/bzip2'))) ?? findEntityDump(url);
}

async function expandUrl(url: string): Promise<Found> {
  if (DUMP_URL.test(url)) return { files: [], dump: await findOnWeb(url) };
  // Any other address that ends in a slash may be a file, on a server that refuses what lies below it.
  const dump = url.endsWith('/') ? await findOnWeb(url).catch(() => undefined) : undefined;
  const file = dump ? undefined : await storage.stat(url);
  return { files: file ? [file] : [], dump };
}

/** A name is taken as it is written before it is taken as a glob, since `[2024] dump.xml` is a fair name. */
async function expand(pattern: string): Promise<Found> {
  const location = absolute(pattern);
  const file = await storage.stat(location);
  if (file) return { files: [file] };
  const files = await collect(storage.list(location, isDataName));
  if (files.some(namedAs(isEntityDump)))
    return { files, dump: await findEntityDump(location.replace(/\/$/, '')) };
  if (files.length > 0) return { files };
  const { expandGlob } = await import('./globs.ts');
  const matches = await expandGlob(
    /^file:/.test(pattern) || isUrl(location) ? location : pattern,
    isDataName,
  );
  // To S3, a prefix need not end at a slash.
  const isPrefix = matches.length === 0 && /^s3:\/\/[^/]+\/[^*]*[^*/]$/.test(location);
  return { files: isPrefix ? await expandGlob(`${location}*`, isDataName) : matches };
}
