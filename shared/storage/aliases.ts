// One local file has many paths: through links, through mounts, and in another letter case.
import { realpath, stat } from 'node:fs/promises';
import { basename, dirname, sep } from 'node:path';
import { mapRequests } from '../base/concurrency.ts';
import { isUrl } from './locations.ts';

/** What cannot be resolved leads to no other file. */
const resolved = async (location: string): Promise<string> =>
  isUrl(location) ? location : realpath(location).catch(() => location);

/** The same for every path to a file. Two hard links differ, since either outlives the other. */
async function identityOf(location: string): Promise<string> {
  const real = await resolved(location);
  const folder = isUrl(real) ? undefined : await stat(dirname(real), { bigint: true }).catch(() => undefined);
  // Some file systems number no folders.
  return folder?.ino ? `${folder.dev} ${folder.ino} ${basename(real)}` : real;
}

/** The first of `locations` that, by whatever path, is one of `files` or lies below `folder`. */
export async function findAmong(
  locations: string[],
  files: string[],
  folder: string,
): Promise<string | undefined> {
  const below = `${await resolved(folder)}${isUrl(folder) ? '/' : sep}`;
  const identities = new Set(await mapRequests(files, identityOf));
  const found = await mapRequests(
    locations,
    async (location) =>
      (await resolved(location)).startsWith(below) || identities.has(await identityOf(location)),
  );
  return locations[found.indexOf(true)];
}
