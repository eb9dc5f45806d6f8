import { mapRequests } from '../../../shared/base/concurrency.ts';
import { UsageError } from '../../../shared/base/errors.ts';
import { totalOf } from '../../../shared/base/sums.ts';
import { formatTimestamp } from '../../../shared/formats/tables/csv.ts';
import { ledgerFolder } from './location.ts';
import { checkSize, LEDGER_VERSION, loadManifest, segmentsOf } from './store/manifest.ts';
import { OpenSegment } from './store/segment.ts';

/** What `winnower ledger --json` prints. */
export interface Inventory {
  ledger: string;
  version: number;
  wiki: string | null;
  revisions: number;
  pages: number;
  gaps: number;
  bytes: number;
  dumps: {
    name: string;
    since: string | null;
    until: string | null;
    revisions: number;
    newPages: number;
    gaps: number;
  }[];
  tables: { name: string; bytes: number; layers: number; segments: number }[];
}

/** Throws at a segment that is missing or cut short and, with `verify`, at one that is damaged. */
export async function takeInventory(named: string, verify: boolean): Promise<Inventory> {
  const ledger = await ledgerFolder(named);
  const manifest = await loadManifest(ledger);
  const { dumps, tables, site } = manifest;
  if (dumps.length === 0)
    throw new UsageError(
      `There is no ledger at ${ledger}. A run with --ledger, or winnower sync, starts one.`,
    );
  const segments = segmentsOf(manifest);
  await mapRequests(segments, (segment) => checkSize(ledger, segment));
  for (const segment of verify ? segments : []) {
    const open = await OpenSegment.open(ledger, segment);
    await open.read(open.blocksBetween(segment.first, segment.last), () => {});
  }
  return {
    ledger,
    version: LEDGER_VERSION,
    wiki: site?.database ?? null,
    revisions: totalOf(dumps, 'newRevisions'),
    pages: totalOf(dumps, 'newPages'),
    gaps: totalOf(dumps, 'gaps'),
    bytes: totalOf(segments, 'bytes'),
    dumps: dumps.map(({ name, revisions, since, until, newRevisions, newPages, gaps }) => ({
      name,
      since: revisions > 0 ? formatTimestamp(since) : null,
      until: revisions > 0 ? formatTimestamp(until) : null,
      revisions: newRevisions,
      newPages,
      gaps,
    })),
    tables: Object.entries(tables).map(([name, layers]) => ({
      name,
      bytes: totalOf(layers.flat(), 'bytes'),
      layers: layers.length,
      segments: layers.flat().length,
    })),
  };
}
