// The files of a dump arrive one by one and in any order, and make one run.
import { setTimeout as sleep } from 'node:timers/promises';
import { mapRequests } from '../../shared/base/concurrency.ts';
import { InputError } from '../../shared/base/errors.ts';
import { type Dump, findDump } from '../../shared/storage/dumps/dump.ts';
import {
  DAILY_STATUS,
  isPartName,
  isSideFile,
  isStatusFile,
  LIST_NAMES,
  stemOf,
} from '../../shared/storage/dumps/names.ts';
import { locate, nameOf, parentOf } from '../../shared/storage/locations.ts';
import { storage } from '../../shared/storage/storage.ts';

/** A list is small, so it arrives within seconds of a first file that was sent with it. */
const LIST_WITHIN_MS = 20_000;
const LOOK_EVERY_MS = 2000;

export type Arrival =
  /** A run on that file alone. */
  | { kind: 'alone' }
  /** A run on the dump of this list. */
  | { kind: 'whole'; list: string }
  /** No run yet. `lack` says why, as a sentence. */
  | { kind: 'waiting'; folder: string; lack: string }
  /** No run: it is a side file, or a dump's pages in another form. */
  | { kind: 'spare' };

function arrivalIn({ folder, list, files, lack, listed }: Dump, location: string): Arrival | undefined {
  const name = nameOf(location);
  const isRead = files.some((file) => file.location === location);
  if (!listed.has(location) && !isSideFile(name) && !isStatusFile(name)) return undefined;
  // Daily dumps that share a folder are each whole by themselves.
  if (nameOf(list) === DAILY_STATUS && files.length > 1) return { kind: isRead ? 'alone' : 'spare' };
  if (lack) return { kind: 'waiting', folder, lack };
  return isRead || location === list ? { kind: 'whole', list } : { kind: 'spare' };
}

/** By the nearest list that knows the file. */
async function listedArrival(location: string, root: string): Promise<Arrival | undefined> {
  for (let folder = parentOf(location); folder.length >= root.length; folder = parentOf(folder)) {
    const lists = await mapRequests(LIST_NAMES, (name) => storage.stat(locate(folder, name)));
    if (!lists.some(Boolean)) continue;
    try {
      // Small files arrive first, so what is there does not tell which content is meant.
      const dump = await findDump(folder, { isPartial: false });
      const arrival = dump && arrivalIn(dump, location);
      if (arrival) return arrival;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // A list that cannot be read fails a run of its own, which says why.
      if (error.place.file === location) return { kind: 'alone' };
    }
  }
  return undefined;
}

async function hasOtherParts(location: string): Promise<boolean> {
  const stem = stemOf(nameOf(location)) ?? '';
  return (await storage.entries(parentOf(location), stem, isPartName)).length > 1;
}

/** What a file in the inbox leads to as things stand. `root` is the job's folder there. */
export async function arrivalOf(location: string, root: string): Promise<Arrival> {
  const listed = await listedArrival(location, root);
  if (listed) return listed;
  const [folder, name] = [parentOf(location), nameOf(location)];
  if (isSideFile(name) || LIST_NAMES.includes(name)) return { kind: 'spare' };
  if (folder !== root && isPartName(name) && (await hasOtherParts(location))) {
    return {
      kind: 'waiting',
      folder,
      lack: `${folder} has parts of a dump, and no SHA256SUMS or dumpstatus.json that lists them.`,
    };
  }
  return { kind: 'alone' };
}

/** Likewise, but what looks like the first file of a dump's folder gives the others time to follow. */
export async function awaitArrival(
  location: string,
  root: string,
  patienceMs = LIST_WITHIN_MS,
): Promise<Arrival> {
  const name = nameOf(location);
  const mayBeFirst = parentOf(location) !== root && (stemOf(name) || isPartName(name) || isStatusFile(name));
  for (const until = Date.now() + (mayBeFirst ? patienceMs : 0); ; await sleep(LOOK_EVERY_MS)) {
    const arrival = await arrivalOf(location, root);
    if (arrival.kind !== 'alone' || Date.now() >= until) return arrival;
  }
}
