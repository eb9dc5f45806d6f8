import { randomBytes } from 'node:crypto';
import { UsageError } from '../../../../shared/base/errors.ts';
import type { Run } from '../../../../shared/engine/api/job.ts';
import { smallValues } from '../../../../shared/engine/api/small-values.ts';
import { stage } from '../../../../shared/engine/api/stage.ts';
import { readSiteInfo, type SiteInfo } from '../../../../shared/formats/mediawiki/site-info.ts';
import { nameOf } from '../../../../shared/storage/locations.ts';
import type { Options } from '../../options.ts';
import { type Extent, isBefore, isSameDump, minuteOf, wholeOf } from '../dumps.ts';
import { ledgerFolder } from '../location.ts';
import type { LedgerOptions } from '../options.ts';
import { loadManifest, type Manifest, writerFolder } from '../store/manifest.ts';

/** What each task of `extract` read, of the dump or of `--history`. */
export const extents = smallValues<Extent & { isHistory: boolean }>('extents');

/** A ledger as one run sees it from start to end. */
export interface OpenLedger {
  ledger: string;
  /** Without the run's own dump. */
  before: Manifest;
  /** Of the dumps in `before`. */
  end: Extent;
  dump: Extent & { name: string };
  /** The last id of the ledger or of `--history`, and the first of the run's inputs. */
  seam: [lastKnown: number, firstNew: number];
  site: SiteInfo | null;
  /** The folder for new segments; `null` when the run leaves the ledger as it is. */
  writer: string | null;
}

/** With no input and no `--history`, a run reads its ledger and adds nothing. */
export const addsToLedger = (run: Run<LedgerOptions>): boolean =>
  run.options.ledger !== undefined && run.inputs.length + run.files('history').length > 0;

/** Refuses before the dump is read what can be told without it. */
export async function checkLedger(run: Run<Options>): Promise<void> {
  const { ledger: named, days } = run.options;
  if (named === undefined) {
    if (days !== undefined) throw new UsageError('--days needs --ledger.');
    return;
  }
  if (!addsToLedger(run)) {
    if (run.options.withEntity || run.options.changes === 'all')
      throw new UsageError(
        'A ledger keeps no earlier texts, so --with-entity and --changes all need a dump.',
      );
    return;
  }
  if (days !== undefined) throw new UsageError('--days trains on what a ledger holds, so it takes no input.');
  const ledger = await ledgerFolder(named);
  const known = (await loadManifest(ledger)).site?.database;
  const own = known && run.inputs.length > 0 && (await readSiteInfo(run.inputs[0])).database;
  if (own && own !== known)
    throw new UsageError(`${run.inputs[0].location} is of ${own}, and ${ledger} is a ledger of ${known}.`);
}

function withoutLastDump(manifest: Manifest): Manifest {
  const tables = Object.entries(manifest.tables).map(([name, layers]) => [name, layers.slice(0, -1)]);
  return { ...manifest, dumps: manifest.dumps.slice(0, -1), tables: Object.fromEntries(tables) };
}

function refuseMisfit(run: Run, { ledger, before, end, dump }: OpenLedger): void {
  if (before.dumps.length > 0 && run.files('history').length > 0)
    throw new UsageError(`--history starts a new ledger, and ${ledger} has begun. Leave --history out.`);
  if (dump.revisions === 0 || !isBefore({ id: dump.lastId, timestamp: dump.until }, end)) return;
  const cause = before.dumps.some((earlier) => isSameDump(earlier, dump))
    ? 'is in the ledger already, and only its last dump can be scored again'
    : 'is older than the ledger, which takes dumps in their order';
  throw new UsageError(
    `${dump.name} ${cause}: it ends at ${minuteOf(dump.until)} UTC, and ${ledger} at ${minuteOf(end.until)}. Nothing was changed.`,
  );
}

/** Decides, once the dump has been read, whether it follows the ledger's end or is its last dump again. */
export const openLedger = stage(
  'open-ledger',
  { when: addsToLedger },
  async (_input, _out, run: Run<LedgerOptions>): Promise<OpenLedger> => {
    const ledger = await ledgerFolder(run.options.ledger ?? '');
    const newest = await loadManifest(ledger);
    const [first] = run.inputs;
    const names = run.inputs.map(({ location }) => nameOf(location));
    const name = names.sort().at(-1) ?? '--history';
    const parts = await extents.load(run);
    const dump = { ...wholeOf(parts), name };
    const isRepeat = newest.dumps.slice(-1).some((last) => isSameDump(last, dump));
    const before = isRepeat ? withoutLastDump(newest) : newest;
    const token = randomBytes(6).toString('hex');
    const known = wholeOf([...before.dumps, ...parts.filter(({ isHistory }) => isHistory)]);
    const opened: OpenLedger = {
      ledger,
      before,
      end: wholeOf(before.dumps),
      dump,
      seam: [known.lastId, wholeOf(parts.filter(({ isHistory }) => !isHistory)).firstId],
      site: newest.site ?? (first ? await readSiteInfo(first) : null),
      writer: isRepeat || run.isSample ? null : writerFolder(before.dumps.length + 1, token),
    };
    if (!run.isSample) refuseMisfit(run, opened);
    if (isRepeat && run.files('reviewed').length > 0)
      run.warn(
        'The ledger has this dump already, so it takes no verdicts. Pass --reviewed with the next dump too.',
      );
    return opened;
  },
);

/** Undefined unless the run adds to a ledger. */
export async function ledgerOf(run: Run<LedgerOptions>): Promise<OpenLedger | undefined> {
  return addsToLedger(run) ? (await run.receipts(openLedger))[0] : undefined;
}
