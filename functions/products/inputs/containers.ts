// Inputs that stand for other files: lists of paths, and WACZ archives.
import { mapRequests } from '../../../shared/base/concurrency.ts';
import { InputError } from '../../../shared/base/errors.ts';
import { excerpt } from '../../../shared/base/wording.ts';
import { ByteWindow, wholeFile } from '../../../shared/codecs/window.ts';
import { isZip, zipMembers } from '../../../shared/codecs/zip.ts';
import type { FindFiles } from '../../../shared/engine/api/job.ts';
import { absolute, isUrl, locate } from '../../../shared/storage/locations.ts';
import { readRange } from '../../../shared/storage/storage.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';
import type { Options } from '../options.ts';
import { formByName, headOf } from './forms.ts';

const LISTED = /^[^\s<>"#_][^<>"\t]*\.(?:warc|wacz|nq|gz|zst)$/i;
const isWacz = ({ location }: FileInfo): boolean => /\.wacz(?:\?|$)/i.test(location);

/** A multi-WACZ holds other WACZ files, one level deep. */
async function crawlsIn(archive: FileInfo): Promise<FileInfo[]> {
  const wanted = archive.member ? /\.warc(?:\.gz|\.zst)?$/i : /\.(?:warc(?:\.gz|\.zst)?|wacz)$/i;
  const members = await zipMembers(archive, (name) => wanted.test(name) && !/(?:^|\/)\./.test(name));
  if (members.length === 0) {
    const { location } = archive;
    throw new InputError(`${location} is a zip archive with no WARC file. Unpack it first, with \`unzip\`.`, {
      file: location,
    });
  }
  return (await mapRequests(members, async (member) => (isWacz(member) ? crawlsIn(member) : member))).flat();
}

/** Common Crawl keeps `crawl-data/…/warc.paths.gz` below the root from which its paths, `crawl-data/…`, start. */
function rootOf({ location }: FileInfo, path: string): string {
  const list = location.replaceAll('\\', '/');
  const above = list.lastIndexOf(`/${path.split('/')[0]}/`);
  return list.slice(0, above < 0 ? list.lastIndexOf('/') : above) || '/';
}

async function filesListed(list: FileInfo, { mirror }: Options, find: FindFiles): Promise<FileInfo[]> {
  const refusal = (cause: string): InputError =>
    new InputError(`${list.location}${cause}`, { file: list.location });
  // Damage must end the run here, where `readHead` would leave the rest of the list out.
  const window = new ByteWindow(await wholeFile(list));
  try {
    while (await window.more(0));
  } finally {
    await window.close();
  }
  const locations = window.bytes
    .toString()
    .split(/\r\n?|\n/)
    .map((line) => line.trim())
    .flatMap((path, line) => {
      if (path === '' || path.startsWith('#')) return [];
      const isLocal = /^(?:\/|file:|[a-z]:[/\\])/i.test(path);
      const leadsOut = isLocal || /(?:^|[/\\])\.\.[/\\]/.test(path);
      if (!LISTED.test(path) || (leadsOut && isUrl(list.location))) {
        throw refusal(`, line ${line + 1}: ${excerpt(path)} is not the path of a crawl's file.`);
      }
      return isLocal || isUrl(path) ? path : locate(mirror ? absolute(mirror) : rootOf(list, path), path);
    });
  // A wrong root should show at the first file, and not after thousands of requests.
  await find(locations.slice(0, 1)).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    const advice =
      "Say where its paths start with --mirror. Common Crawl's is https://data.commoncrawl.org/.";
    throw refusal(` lists ${locations[0]}, which is not there. ${advice}`);
  });
  const files = await find(locations);
  return (await mapRequests(files, async (file) => (isWacz(file) ? crawlsIn(file) : file))).flat();
}

/** The inputs with each list and archive replaced by its files. */
export async function openContainers(
  inputs: FileInfo[],
  options: Options,
  find: FindFiles,
): Promise<FileInfo[]> {
  const opened = await mapRequests(inputs, async (file) => {
    if (formByName(file) || file.size === 0) return file;
    const isNamedSo = isWacz(file) || inputs.length === 1 || /\.zip$/i.test(file.location);
    if (isNamedSo && isZip(await readRange({ ...file, start: 0, end: Math.min(4, file.size) })))
      return crawlsIn(file);
    const [first = ''] = /^[^\s#].*/m.exec(await headOf(file)) ?? [];
    return LISTED.test(first.trim()) ? filesListed(file, options, find) : file;
  });
  // A folder may hold both a list and its files.
  return [...new Map(opened.flat().map((file) => [file.location, file])).values()];
}
