import type { Run } from '../../shared/engine/api/job.ts';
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

/** The snapshot of an input: its folder, named by the path below what all the folders have in common. */
export function snapshotOfFolder({ inputs }: Run, file: number): Snapshot {
  const folders = inputs.map(({ location }) => location.split(/[/\\]/).slice(0, -1));
  const isCommon = (depth: number): boolean =>
    folders.every((folder) => depth < folder.length - 1 && folder[depth] === folders[0][depth]);
  let depth = 0;
  while (isCommon(depth)) depth++;
  const names = folders.map((folder) => folder.slice(depth).join('/') || 'root');
  return { order: [...new Set(names)].sort(byNumbersInName).indexOf(names[file]), name: names[file] };
}
