// What a run reads of a ledger from end to end: the pages to train on, and the queue to carry on.
import { UsageError } from '../../../shared/base/errors.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import { tasks } from '../../../shared/engine/api/sources/tasks.ts';
import type { Extracted } from '../inputs/extracted.ts';
import type { QueueRow } from '../queue/row.ts';
import { wholeOf } from './dumps.ts';
import { ledgerFolder } from './location.ts';
import { DAY, type LedgerOptions } from './options.ts';
import { addsToLedger, ledgerOf } from './stages/open.ts';
import { stretchesOf } from './store/layers.ts';
import { type Layer, loadManifest, type Manifest } from './store/manifest.ts';
import type { TablePart } from './table.ts';
import { pastRevision, storedPages, storedQueue } from './tables.ts';

/** Of records in a task's memory. */
const READ_AT_ONCE = 32 << 20;

interface Recent extends TablePart {
  /** What lies at or before this time is no longer recent. */
  after: number;
}

function partsOf(ledger: string, layers: Layer[], after: number): Recent[] {
  return stretchesOf(layers, READ_AT_ONCE).map((part) => ({ ...part, ledger, after }));
}

/** For a run with a ledger and no input. */
export const pagesInLedger = tasks(async (run: Run<LedgerOptions>) => {
  const { ledger: named, keepDays, days = keepDays } = run.options;
  if (named === undefined || addsToLedger(run)) return [];
  const ledger = await ledgerFolder(named);
  const { dumps, tables } = await loadManifest(ledger);
  const { revisions, until } = wholeOf(dumps);
  if (revisions === 0)
    throw new UsageError(`There is no ledger with revisions at ${ledger}. Name a dump to start one.`);
  return partsOf(ledger, tables[storedPages.name], until - days * DAY);
});

/** Recent revisions count as the run's input, and the others as its history. */
export async function readPages(part: Recent): Promise<Iterable<Extracted>> {
  const pages = await storedPages.scan(part);
  return (function* () {
    for (const [title, revisions] of pages) {
      for (const stored of revisions)
        yield Object.assign(pastRevision(stored, title), { isPast: stored.timestamp <= part.after });
    }
  })();
}

export const lastQueue = ({ tables }: Manifest): Layer[] => tables[storedQueue.name]?.slice(-1) ?? [];

export function queueParts(ledger: string, manifest: Manifest, after = -Infinity): Recent[] {
  return partsOf(ledger, lastQueue(manifest), after);
}

export const queueInLedger = tasks(async (run: Run<LedgerOptions>) => {
  const opened = await ledgerOf(run);
  if (!opened) return [];
  const { ledger, before, end, dump } = opened;
  const after = Math.max(end.until, dump.until) - run.options.keepDays * DAY;
  return queueParts(ledger, before, after);
});

/** An edit that is gone is kept while it is recent, since its revert may be reverted. */
export async function readQueue(part: Recent): Promise<QueueRow[]> {
  return [...(await storedQueue.scan(part))].flatMap(([, rows]) =>
    rows.filter(({ time, isGone }) => !isGone || time > part.after),
  );
}
