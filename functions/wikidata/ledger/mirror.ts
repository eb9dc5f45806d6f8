// Wikimedia's daily dumps: which there are, and which of them a ledger needs next.
import { UsageError } from '../../../shared/base/errors.ts';
import { absolute, isWeb, locate } from '../../../shared/storage/locations.ts';
import { storage } from '../../../shared/storage/storage.ts';
import { type Dump, minuteOf, wholeOf } from './dumps.ts';

export const WIKIMEDIA_DUMPS = 'https://dumps.wikimedia.org';
export const WIKIDATA = 'wikidatawiki';

const DAY_MS = 86_400_000;
const DAILY_NAME = /-(\d{4})(\d\d)(\d\d)-pages-meta-hist-incr\b/;
const FOLDER_NAME = /^(\d{4})(\d\d)(\d\d)$/;

/** Days are written `2026-12-20`. */
const dayAt = (ms: number): string => new Date(ms).toISOString().slice(0, 10);
const dayAfter = (day: string): string => dayAt(Date.parse(day) + DAY_MS);
const dayIn = (name: string, pattern: RegExp): string | undefined => pattern.exec(name)?.slice(1).join('-');

/** Undefined unless it is named as a daily dump is. */
export const dayOfDump = ({ name }: Dump): string | undefined => dayIn(name, DAILY_NAME);

/** The daily dumps of one wiki, on a web server, in a folder or on S3. */
export class Mirror {
  readonly folder: string;

  /** `root` is the top of the mirror, or the wiki's own folder in it. */
  constructor(
    root: string,
    private readonly wiki: string,
  ) {
    const top = absolute(root)
      .replace(/\/+$/, '')
      .replace(new RegExp(`/other/incr(/${wiki})?$`), '');
    this.folder = locate(top, `other/incr/${wiki}`);
  }

  /** Finished or not, oldest first. */
  async days(): Promise<string[]> {
    const names = isWeb(this.folder)
      ? Array.from(
          (await this.text(`${this.folder}/`)).matchAll(/href="[^"]*?\b(\d{8})\/?"/gi),
          ([, name]) => name,
        )
      : (await storage.entries(this.folder, '', () => true)).map(({ name }) => name);
    const days = [...new Set(names)].flatMap((name) => dayIn(name, FOLDER_NAME) ?? []).sort();
    if (days.length === 0) throw new UsageError(`${this.folder}/ lists no daily dumps. Check the mirror.`);
    return days;
  }

  async isFinished(day: string): Promise<boolean> {
    return /^\s*done/i.test(await this.text(this.fileOf(day, 'status.txt')));
  }

  /** The highest revision id of a day's dump; 0 if the mirror does not say. */
  async lastId(day: string): Promise<number> {
    return Number(await this.text(this.fileOf(day, 'maxrevid.txt'))) || 0;
  }

  nameOf(day: string): string {
    return `${this.wiki}-${day.replaceAll('-', '')}-pages-meta-hist-incr.xml.bz2`;
  }

  dumpOf(day: string): string {
    return this.fileOf(day, this.nameOf(day));
  }

  private fileOf(day: string, name: string): string {
    return locate(this.folder, `${day.replaceAll('-', '')}/${name}`);
  }

  private async text(location: string): Promise<string> {
    return (await storage.load(location))?.toString() ?? '';
  }
}

export interface NextDay {
  day: string;
  isFinished: boolean;
}

/** The day whose dump follows those of a ledger. */
async function dayNeeded(mirror: Mirror, dumps: Dump[]): Promise<string> {
  const named = dayOfDump(dumps[dumps.length - 1]);
  if (named) return dayAfter(named);
  // A dump ends some hours before it is made, so the dates alone do not tell which is the first with more.
  const { until, lastId } = wholeOf(dumps);
  const first = dayAt(1000 * until);
  for (let day = first; ; day = dayAfter(day)) {
    const reached = await mirror.lastId(day);
    if (reached > lastId || (reached === 0 && day > first)) return day;
  }
}

export interface Wishes {
  /** The first day of an empty ledger. */
  since?: string;
  /** A day that was run already, and may have turned out to be the ledger's last dump under another name. */
  after?: string;
  allowGap?: boolean;
}

/** Undefined when the ledger has every day that the mirror lists. */
export async function nextDay(
  mirror: Mirror,
  dumps: Dump[],
  { since = '', after = '', allowGap = false }: Wishes,
): Promise<NextDay | undefined> {
  const listed = await mirror.days();
  const needed = dumps.length > 0 ? await dayNeeded(mirror, dumps) : since;
  if (dumps.length > 0 && needed < listed[0] && !allowGap) {
    throw new UsageError(
      `The ledger ends at ${minuteOf(wholeOf(dumps).until)} UTC and needs the dump of ${needed}, which has expired: the oldest in ${mirror.folder}/ is of ${listed[0]}. Find a mirror that keeps it, or go on without the days between with --allow-gap.`,
    );
  }
  const left = listed.filter((day) => day >= needed && day > after);
  for (const day of allowGap ? left : left.slice(0, 1)) {
    if (await mirror.isFinished(day)) return { day, isFinished: true };
  }
  return left.length > 0 ? { day: left[0], isFinished: false } : undefined;
}
