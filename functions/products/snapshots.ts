import { mapRequests } from '../../shared/base/concurrency.ts';
import { readHead } from '../../shared/codecs/window.ts';
import type { Run } from '../../shared/engine/api/job.ts';
import type { FileInfo } from '../../shared/storage/store.ts';
import type { Options } from './options.ts';

/** Twenty years of weeks. The derivatives of a series take time by the square of its length. */
export const MAX_SNAPSHOTS = 1000;

export interface Snapshot {
  /** From 0. Later snapshots have greater ones. */
  order: number;
  name: string;
}

const DAY = 86_400_000;
const twoDigits = (value: number): string => String(value).padStart(2, '0');

/** The ISO week, in UTC, which belongs to the year of its Thursday. 1 January 1970 was one. */
function weekOf(time: number): Snapshot {
  const thursday = Math.floor((time / DAY + 3) / 7) * 7 * DAY;
  const year = new Date(thursday).getUTCFullYear();
  const week = 1 + Math.floor((thursday - Date.UTC(year)) / (7 * DAY));
  return { order: year * 53 + week, name: `${year}-W${twoDigits(week)}` };
}

function monthOf(time: number): Snapshot {
  const [year, month] = [new Date(time).getUTCFullYear(), new Date(time).getUTCMonth()];
  return { order: year * 12 + month, name: `${year}-${twoDigits(month + 1)}` };
}

/** Of a `WARC-Date`. Undefined for what is no date. */
export function snapshotAt(date: string, by: Options['snapshotBy']): Snapshot | undefined {
  const zoned = /T[\d:.]+$/.test(date) ? `${date}Z` : date;
  const time = /^[12]\d{3}(-\d\d|$)/.test(date) ? Date.parse(zoned) : Number.NaN;
  return Number.isNaN(time) ? undefined : (by === 'month' ? monthOf : weekOf)(time);
}

/** `week9` before `week10`. */
export function byNumbersInName(a: string, b: string): number {
  const [left, right] = [a, b].map(
    (name) => name.replace(/\d+/g, (digits) => digits.padStart(20, '0')) + name,
  );
  return left < right ? -1 : Number(left > right);
}

/** A file inside an archive lies in the archive's folder. */
const foldersOf = ({ location, member }: FileInfo): string[] =>
  (member?.archive ?? location).split(/[/\\]/).slice(0, -1);

/** Each path below what all of them have in common, and at least its last step. */
function shortened(paths: string[][]): string[] {
  const isCommon = (depth: number): boolean =>
    paths.every((path) => depth < path.length - 1 && path[depth] === paths[0][depth]);
  let depth = 0;
  while (paths.length > 0 && isCommon(depth)) depth++;
  return paths.map((path) => path.slice(depth).join('/') || 'root');
}

/** Common Crawl's name for it, in the path or in the file's `warcinfo` record. Otherwise a WACZ file is one crawl. */
async function crawlOf(file: FileInfo): Promise<string | string[]> {
  const inPath = /CC-MAIN-\d{4}-(?:\d\d|\d{4})(?!\d)/.exec(file.location)?.[0];
  if (inPath) return inPath;
  if (file.member) return file.member.archive.replace(/\.wacz$/i, '').split(/[/\\]/);
  const head = /\.html?$/i.test(file.location) ? '' : (await readHead(file, 4096, '')).toString();
  const [, info = ''] = head.split(/^WARC\/\d/m);
  const stated = /^WARC-Type: *warcinfo/im.test(info) && /^isPartOf: *(\S.{0,199})/im.exec(info)?.[1].trim();
  const folders = foldersOf(file);
  return (
    stated || (folders.includes('segments') ? folders.slice(0, folders.lastIndexOf('segments')) : folders)
  );
}

/** By location, where it is the file and not the page's date that decides. */
export async function snapshotsOfFiles(
  files: FileInfo[],
  by: Options['snapshotBy'],
): Promise<Map<string, Snapshot>> {
  if (by === 'week' || by === 'month') return new Map();
  const found = by === 'folder' ? files.map(foldersOf) : await mapRequests(files, crawlOf);
  const paths = shortened(found.filter((name) => typeof name !== 'string')).reverse();
  const names = found.map((name) => (typeof name === 'string' ? name : (paths.pop() as string)));
  const orders = new Map([...new Set(names)].sort(byNumbersInName).map((name, order) => [name, order]));
  return new Map(
    files.map(({ location }, i) => [location, { order: orders.get(names[i]) ?? 0, name: names[i] }]),
  );
}

/** After any week of the years that `snapshotAt` takes. */
const UNDATED: Snapshot = { order: 3001 * 53, name: 'undated' };
const DATED_FOLDER = /^.*(?<!\d)((?:19|20)\d\d-(?:0[1-9]|1[0-2])(?:-[0-3]\d)?)(?!\d).*[/\\]/;

/** Tells a task the snapshot of each page. */
export class Calendar {
  constructor(
    private readonly ofFiles: Record<string, Snapshot | undefined>,
    private readonly run: Run<Options>,
  ) {}

  /** Undefined if the date is needed and is none. */
  dated(location: string, date: string): Snapshot | undefined {
    return this.ofFiles[location] ?? snapshotAt(date, this.run.options.snapshotBy);
  }

  /** For the forms that seldom give a date. A folder's name may, where a file's own time would change with each copy. */
  undated(location: string, date = DATED_FOLDER.exec(location)?.[1] ?? ''): Snapshot {
    const snapshot = this.dated(location, date);
    if (!snapshot)
      this.run.warn(
        'Pages with no date are all in the snapshot "undated". --snapshot-by folder tells them apart.',
      );
    return snapshot ?? UNDATED;
  }
}
