import { parse, resolve, sep } from 'node:path';
import picomatch from 'picomatch';
import { collect, mapRequests } from '../base/concurrency.ts';
import { isUrl, locate } from './locations.ts';
import { storage } from './storage.ts';
import type { FileInfo, NameTest } from './store.ts';

const MAGIC = /[*?[{]/;
/** As in a shell: `*`, `?`, `[a-z]` and `{a,b}`. Round brackets are part of a name, as in `dump (1).xml`. */
const matcherOf = (glob: string): NameTest =>
  picomatch(glob.replace(/[()|"]/g, '[$&]'), { dot: true, nonegate: true, posix: true });

/**
 * The files that a glob matches, and those in the folders that it matches. It goes down one level at a time,
 * so only what could match is listed. A wildcard passes over names that fail `isData`.
 */
export async function expandGlob(glob: string, isData: NameTest): Promise<FileInfo[]> {
  const inFolder = (folder: string): Promise<FileInfo[]> => collect(storage.list(folder, isData));

  async function descend(folder: string, [segment, ...rest]: string[]): Promise<FileInfo[]> {
    if (segment === undefined) return inFolder(folder);
    if (!MAGIC.test(segment) && rest.length > 0) return descend(locate(folder, segment), rest);
    const spansFolders = segment === '**' || /\{[^}]*$/.test(segment);
    if (spansFolders) {
      const path = [segment, ...rest].join('/');
      const matchers = [matcherOf(path), matcherOf(`${path}/**`)];
      const below = (location: string): string =>
        location.slice(folder.length).replaceAll(sep, '/').replace(/^\//, '');
      return (await inFolder(folder)).filter(({ location }) =>
        matchers.some((matches) => matches(below(location))),
      );
    }
    const [prefix] = segment.split(MAGIC);
    const matches = matcherOf(segment);
    const entries = await storage.entries(
      folder,
      prefix,
      (name) => (prefix !== '' || isData(name)) && (name === segment || matches(name)),
    );
    const found = await mapRequests(entries, async ({ name, file }) => {
      if (!file) return descend(locate(folder, name), rest);
      return rest.length === 0 ? [file] : [];
    });
    return found.flat();
  }

  // The working directory and the bucket are no part of the glob, whatever characters they hold.
  const root = isUrl(glob) ? glob.split('/', 3).join('/') : parse(glob).root;
  const segments = glob.slice(root.length).replaceAll(sep, '/').split('/').filter(Boolean);
  return segments.some((segment) => MAGIC.test(segment))
    ? descend(isUrl(root) ? root : resolve(root), segments)
    : [];
}
