// Which files of a dump's folder to read, and whether they are all there.
import { mapRequests } from '../../base/concurrency.ts';
import { countOf, formatCount } from '../../base/wording.ts';
import { isWeb, nameOf } from '../locations.ts';
import type { FileInfo } from '../store.ts';
import { DumpFolder } from './folder.ts';
import { type Edition, entitiesOffer, listedOffer, type Offer } from './kinds.ts';
import { SITEINFO_NAMES } from './names.ts';

export interface Dump {
  folder: string;
  /** The location of the file that says what the dump holds. */
  list: string;
  /** Those to read, as far as they are there. */
  files: FileInfo[];
  /** Why the dump is not whole, as a sentence. */
  lack?: string;
  /** The location of every file that the list names, read or not. */
  listed: Set<string>;
  /** The listed files of namespaces that are there. */
  siteinfo: FileInfo[];
}

type Found = Pick<Dump, 'files' | 'lack'>;

async function lookFor(folder: DumpFolder, list: string, edition: Edition): Promise<Found> {
  const listed = edition.files;
  const found = await mapRequests(listed, ({ path }) => folder.find(path));
  const files = found.filter((file) => file !== undefined);
  if (edition.unfinished)
    return { files, lack: `The dump in ${folder.location} is not finished: ${edition.unfinished}.` };
  const missing = listed.filter((_, i) => !found[i]);
  if (missing.length > 0) {
    const others =
      missing.length > 1
        ? ` and ${formatCount(missing.length - 1)} more of the ${countOf(listed.length, 'file')}`
        : ',';
    return { files, lack: `${folder.location} lacks ${missing[0].path}${others} which ${list} calls for.` };
  }
  const cut = listed.findIndex(({ size }, i) => size !== undefined && size !== files[i].size);
  if (cut < 0) return { files };
  const [has, stated] = [files[cut].size, Number(listed[cut].size)];
  return {
    files,
    lack: `${files[cut].location} has ${countOf(has, 'byte')}, and ${list} says ${formatCount(stated)}.`,
  };
}

/** The first whole edition of the fullest content. A partial copy has only what its owner chose to fetch. */
async function choose(folder: DumpFolder, { list, contents }: Offer, isPartial: boolean): Promise<Found> {
  let fullest: Found | undefined;
  for (const editions of contents) {
    let best: Found | undefined;
    for (const edition of editions) {
      const found = await lookFor(folder, list, edition);
      if (!found.lack) return found;
      if (!best || found.files.length > best.files.length) best = found;
    }
    if (best && (best.files.length > 0 || !isPartial)) return best;
    fullest ??= best;
  }
  return fullest ?? { files: [], lack: `${folder.locate(list)} lists no file of pages.` };
}

async function dumpOf(folder: DumpFolder, offer: Offer, isPartial: boolean): Promise<Dump> {
  const siteinfo = offer.listed.filter((path) => SITEINFO_NAMES.some((form) => form.test(nameOf(path))));
  return {
    folder: folder.location,
    list: folder.locate(offer.list),
    ...(await choose(folder, offer, isPartial)),
    listed: new Set(offer.listed.map((path) => folder.locate(path))),
    siteinfo: (await mapRequests(siteinfo, (path) => folder.find(path))).filter((file) => file !== undefined),
  };
}

const open = (location: string): DumpFolder =>
  new DumpFolder(isWeb(location) ? location.replace(/\/$/, '') : location);

/**
 * The dump whose list lies in a folder, if one does. A web server is taken to offer all of it, and any other folder
 * to hold a part: only a legacy dump's articles, say, and not its history.
 */
export async function findDump(
  location: string,
  { isPartial = !isWeb(location) } = {},
): Promise<Dump | undefined> {
  const folder = open(location);
  const offer = await listedOffer(folder);
  return offer && dumpOf(folder, offer, isPartial);
}

export async function findEntityDump(location: string): Promise<Dump | undefined> {
  const folder = open(location);
  const offer = await entitiesOffer(folder);
  return offer && dumpOf(folder, offer, false);
}
