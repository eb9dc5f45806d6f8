// A ledger is what its newest manifest says. Each is written once, after its segments, and only if no other has
// its number. So a dump is in the ledger whole or not at all, and of two writers one wins.
import { collect } from '../../../../shared/base/concurrency.ts';
import { InputError, RunError } from '../../../../shared/base/errors.ts';
import { crc32 } from '../../../../shared/codecs/crc32.ts';
import type { SiteInfo } from '../../../../shared/formats/mediawiki/site-info.ts';
import { locate } from '../../../../shared/storage/locations.ts';
import { storage } from '../../../../shared/storage/storage.ts';
import type { Dump } from '../dumps.ts';

/** Of manifests, segments and the values in them. */
export const LEDGER_VERSION = 1;

/** What a manifest says of a segment. */
export interface Segment {
  /** Below the ledger's folder. */
  path: string;
  bytes: number;
  records: number;
  /** Of the records, before compression. */
  recordBytes: number;
  isDeflated: boolean;
  blocks: number;
  indexAt: number;
  indexChecksum: number;
  /** The positions of its first and last key. */
  first: number;
  last: number;
}

/** No key is in two segments of one layer. */
export type Layer = Segment[];

export interface Manifest {
  /** The folder of the newest segments, which tells the run that wrote them from any other. */
  writer: string;
  site: SiteInfo | null;
  /** Oldest first. Their count is the manifest's number. */
  dumps: Dump[];
  /** The last layer of each is that of the last dump, so the others are the ledger as it was before. */
  tables: Record<string, Layer[]>;
}

export const EMPTY_LEDGER: Manifest = { writer: '', site: null, dumps: [], tables: {} };

/** A writer that fell this many dumps behind, between a look and a write, would find its number free again. */
const MANIFESTS_KEPT = 30;
const MANIFEST_NAME = /^\d{8}\.json$/;
const SEGMENT_PATH = /segments[/\\]((\d{8})-[\da-f]+)[/\\]([^/\\]+)$/;

const padded = (number: number): string => String(number).padStart(8, '0');
const manifestAt = (ledger: string, number: number): string =>
  locate(ledger, `manifests/${padded(number)}.json`);
const checksumOf = (manifest: unknown): number => crc32(Buffer.from(JSON.stringify(manifest)));

/** Where one run keeps the segments for the manifest of a number. */
export const writerFolder = (number: number, token: string): string => `segments/${padded(number)}-${token}`;

export const segmentsOf = ({ tables }: Manifest): Segment[] => Object.values(tables).flat(2);

export function damaged(file: string, cause = 'is damaged'): InputError {
  return new InputError(`${file} ${cause}. Restore the ledger from a copy, or start a new one.`, { file });
}

async function manifestNumbers(ledger: string): Promise<number[]> {
  const found = await storage.entries(locate(ledger, 'manifests'), '', (name) => MANIFEST_NAME.test(name));
  return found.map(({ name }) => Number.parseInt(name, 10)).sort((a, b) => a - b);
}

function parsed(bytes: Buffer): Partial<Manifest & { version: number; checksum: number }> {
  try {
    return JSON.parse(bytes.toString()) ?? {};
  } catch {
    return {};
  }
}

async function readManifest(ledger: string, number: number): Promise<Manifest> {
  const file = manifestAt(ledger, number);
  const bytes = await storage.load(file);
  if (!bytes) throw damaged(file, 'is missing');
  const { version = 0, checksum, ...manifest } = parsed(bytes);
  if (version > LEDGER_VERSION)
    throw new InputError(`${file} was written by a later release of Winnower. Upgrade to read it.`, { file });
  if (checksum !== checksumOf(manifest) || manifest.dumps?.length !== number) throw damaged(file);
  return manifest as Manifest;
}

/** A ledger that does not exist yet is empty. */
export async function loadManifest(ledger: string): Promise<Manifest> {
  const newest = (await manifestNumbers(ledger)).at(-1);
  if (newest) return readManifest(ledger, newest);
  const folders = await storage.entries(locate(ledger, 'segments'), '', (name) => /^\d{8}-/.test(name));
  // A first run that was killed leaves segments for the first manifest, and no others.
  if (folders.every(({ name }) => Number.parseInt(name, 10) === 1)) return EMPTY_LEDGER;
  if ((await manifestNumbers(ledger)).length > 0) return loadManifest(ledger);
  throw damaged(locate(ledger, 'manifests'), 'is missing');
}

/** A segment that the newest manifest does not name may be gone from a ledger that is whole. */
async function whyMissing(ledger: string, path: string): Promise<Error> {
  const [file, newest] = [locate(ledger, path), await loadManifest(ledger)];
  const writtenFor = SEGMENT_PATH.exec(path)?.[2];
  if (!writtenFor || segmentsOf(newest).some((own) => own.path === path)) return damaged(file, 'is missing');
  return new RunError(
    Number(writtenFor) > newest.dumps.length
      ? `${file} is gone, and this run wrote it before the ledger was restored or deleted. Delete the run's unfinished results, and start it again.`
      : `${file} is gone, because other runs have added to the ledger meanwhile. The same command starts from there.`,
  );
}

export async function checkSize(ledger: string, { path, bytes }: Segment): Promise<void> {
  const location = locate(ledger, path);
  const file = await storage.stat(location);
  if (!file) throw await whyMissing(ledger, path);
  if (file.size !== bytes) throw damaged(location, file.size < bytes ? 'is cut short' : undefined);
}

/** Makes a manifest the ledger's newest. Returns the one that has its number then, which may be a rival's. */
export async function commit(ledger: string, manifest: Manifest): Promise<Manifest> {
  const number = manifest.dumps.length;
  const newest = (await manifestNumbers(ledger)).at(-1) ?? 0;
  if (newest < number - 1) throw damaged(manifestAt(ledger, number - 1), 'is missing');
  const text = JSON.stringify({ version: LEDGER_VERSION, checksum: checksumOf(manifest), ...manifest });
  if (newest < number && (await storage.createOnce(manifestAt(ledger, number), text))) return manifest;
  return readManifest(ledger, newest - number < MANIFESTS_KEPT ? number : newest);
}

/**
 * Deletes what merges have replaced and what killed runs have left. The segments of the manifest before stay,
 * for whoever still reads them, and so do those of runs that may be under way.
 */
export async function sweep(ledger: string, newest: Manifest, before: Manifest): Promise<void> {
  const number = newest.dumps.length;
  const needed = new Set([newest, before].flatMap(segmentsOf).map(({ path }) => path));
  const needless = (await collect(storage.list(locate(ledger, 'segments')))).filter(({ location }) => {
    const [, folder, writtenFor, name] = SEGMENT_PATH.exec(location) ?? [];
    return Number(writtenFor) < number && !needed.has(`segments/${folder}/${name}`);
  });
  const old = (await manifestNumbers(ledger)).filter((own) => own <= number - MANIFESTS_KEPT);
  await storage.remove([
    ...needless.map(({ location }) => location),
    ...old.map((own) => manifestAt(ledger, own)),
  ]);
}
