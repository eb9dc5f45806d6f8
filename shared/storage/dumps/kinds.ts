// What each kind of dump offers to read.
import { excerpt } from '../../base/wording.ts';
import { isWeb, nameOf, parentOf } from '../locations.ts';
import type { DumpFolder } from './folder.ts';
import { type ListedFile, readDumpStatus, readSums } from './lists.ts';
import { DAILY_STATUS, EXPORT_LIST, isSideFile, isStatusFile, LEGACY_LIST, stemOf } from './names.ts';

/** Files that together hold a dump's pages once. */
export interface Edition {
  files: ListedFile[];
  /** Why Wikimedia has not published all of them, as a clause. */
  unfinished?: string;
}

export interface Offer {
  /** The name of the file that it was taken from. */
  list: string;
  /** The fullest content first, such as all revisions before the latest ones, each in its editions. */
  contents: Edition[][];
  /** Every file that the list names. */
  listed: string[];
}

async function exportOffer(folder: DumpFolder): Promise<Offer | undefined> {
  const listed = await readSums(folder, EXPORT_LIST);
  if (!listed) return undefined;
  const isData = (name: string): boolean => !/^[._]/.test(name) && !isSideFile(name) && !isStatusFile(name);
  const files = listed.filter(({ path }) => isData(nameOf(path)));
  return {
    list: EXPORT_LIST,
    contents: files.length > 0 ? [[{ files }]] : [],
    listed: listed.map(({ path }) => path),
  };
}

const STUB_JOBS = ['xmlstubsdump', 'xmlstubsdumprecombine'];

/** A legacy dump holds the same pages many times over. A "recombine" job joins another's parts into one file. */
const LEGACY_CONTENTS: { jobs: string[]; named?: string }[] = [
  { jobs: ['metahistorybz2dump', 'metahistory7zdump'] },
  { jobs: ['metacurrentdump', 'metacurrentdumprecombine'] },
  {
    jobs: [
      'articlesmultistreamdump',
      'articlesmultistreamdumprecombine',
      'articlesdump',
      'articlesdumprecombine',
    ],
  },
  { jobs: STUB_JOBS, named: 'stub-meta-history' },
  { jobs: STUB_JOBS, named: 'stub-meta-current' },
  { jobs: STUB_JOBS, named: 'stub-articles' },
];

async function legacyOffer(folder: DumpFolder): Promise<Offer | undefined> {
  const status = await readDumpStatus(folder);
  if (!status) return undefined;
  const editionOf = (name: string, named = ''): Edition[] => {
    const job = status.get(name);
    if (!job || job.status === 'skipped') return [];
    const files = job.files.filter(({ path }) => path.includes(named) && !isSideFile(path));
    if (job.status === 'done') return files.length > 0 ? [{ files }] : [];
    return [{ files, unfinished: `${LEGACY_LIST} says ${excerpt(job.status)} of ${name}` }];
  };
  const contents = LEGACY_CONTENTS.map(({ jobs, named }) => jobs.flatMap((job) => editionOf(job, named)));
  return {
    list: LEGACY_LIST,
    contents: contents.filter((editions) => editions.length > 0),
    listed: [...status.values()].flatMap(({ files }) => files.map(({ path }) => path)),
  };
}

const DAILY_FILE = /-(?:(?:pages|stubs)-meta-hist-incr\.xml|md5sums\.txt)/;
const DAILY_URL = /\/(\w*wik\w+)\/(\d{8})$/;

async function dailyOffer(folder: DumpFolder): Promise<Offer | undefined> {
  const status = await folder.text(DAILY_STATUS);
  if (status === undefined && !(await folder.find('maxrevid.txt'))) return undefined;
  const fromUrl = isWeb(folder.location) ? DAILY_URL.exec(folder.location)?.slice(1).join('-') : undefined;
  const stems = fromUrl
    ? [fromUrl]
    : (await folder.names()).flatMap((name) => (DAILY_FILE.test(name) ? (stemOf(name) ?? []) : []));
  if (stems.length === 0) return undefined;
  const files = [...new Set(stems)].map((stem) => ({ path: `${stem}-pages-meta-hist-incr.xml.bz2` }));
  const said =
    status === undefined ? `it has no ${DAILY_STATUS}` : `${DAILY_STATUS} says ${excerpt(status.trim())}`;
  const unfinished = /^\s*done/i.test(status ?? '') ? undefined : said;
  const listed = files.flatMap(({ path }) => [path, path.replace(/pages(.*)bz2$/, 'stubs$1gz')]);
  return { list: DAILY_STATUS, contents: [[{ files, unfinished }]], listed };
}

/** bzip2 first, since it can be cut. */
const ENTITY_ENDINGS = ['-all.json.bz2', '-all.json.gz'];

export const isEntityDump = (name: string): boolean =>
  ENTITY_ENDINGS.some((ending) => name === `${stemOf(name)}${ending}`);

/** Entities have no list. Their folder has them all in one JSON file, and again in other forms and of other days. */
export async function entitiesOffer(folder: DumpFolder): Promise<Offer | undefined> {
  const { location } = folder;
  const onWeb = nameOf(parentOf(location)) === 'entities' ? `wikidata-${nameOf(location)}` : 'latest';
  const stems = new Set(isWeb(location) ? [onWeb] : (await folder.names()).filter(isEntityDump).map(stemOf));
  if (stems.size !== 1) return undefined;
  for (const ending of ENTITY_ENDINGS) {
    const path = `${[...stems][0]}${ending}`;
    if (await folder.find(path)) return { list: path, contents: [[{ files: [{ path }] }]], listed: [] };
  }
  return undefined;
}

export async function listedOffer(folder: DumpFolder): Promise<Offer | undefined> {
  return (await legacyOffer(folder)) ?? (await dailyOffer(folder)) ?? exportOffer(folder);
}
