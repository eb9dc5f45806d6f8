import { mapRequests } from '../../../shared/base/concurrency.ts';
import { RunError } from '../../../shared/base/errors.ts';
import { totalOf } from '../../../shared/base/sums.ts';
import type { Outcome, Run, Stage } from '../../../shared/engine/api/job.ts';
import { isSameDump } from './dumps.ts';
import { fits, gapCounts } from './gaps.ts';
import { ledgerFolder } from './location.ts';
import type { LedgerOptions } from './options.ts';
import { afterMerging } from './stages/merge.ts';
import { ledgerOf } from './stages/open.ts';
import { checkSize, commit, loadManifest, type Manifest, segmentsOf, sweep } from './store/manifest.ts';
import { GROWING_TABLES, storedQueue } from './tables.ts';

async function commitDump(run: Run<LedgerOptions>): Promise<void> {
  const opened = await ledgerOf(run);
  if (!opened?.writer) return;
  const { ledger, before, site, writer } = opened;
  const tables: Manifest['tables'] = {};
  for (const table of GROWING_TABLES) {
    const earlier = await afterMerging(run, table.name, before.tables[table.name] ?? []);
    tables[table.name] = [...earlier, await table.newLayer(run)];
  }
  tables[storedQueue.name] = [before.tables[storedQueue.name]?.at(-1) ?? [], await storedQueue.newLayer(run)];
  const found = await fits.load(run);
  const dump = {
    ...opened.dump,
    newRevisions: totalOf(found, 'newRevisions'),
    newPages: totalOf(found, 'newPages'),
    gaps: totalOf(found, 'gaps'),
  };

  const manifest = { writer, site, dumps: [...before.dumps, dump], tables };
  // A resumed run may have written these long ago.
  const own = segmentsOf(manifest).filter(({ path }) => path.startsWith(writer));
  await mapRequests(own, (segment) => checkSize(ledger, segment));
  const winner = await commit(ledger, manifest);
  if (winner.writer === writer) return sweep(ledger, winner, before);
  const rival = winner.dumps[before.dumps.length];
  if (isSameDump(rival, dump)) return;
  throw new RunError(
    `Another run added ${rival.name} to ${ledger} meanwhile, so ${dump.name} was not added. The same command starts from there.`,
  );
}

/** The job's last stage, which adds the dump to the ledger once every result is written. */
export function committing<Options extends LedgerOptions, Task>(
  last: Stage<Options, Task, Outcome>,
): Stage<Options, Task, Outcome> {
  return {
    ...last,
    async work(task, run) {
      const { counts, metrics } = await last.work(task, run);
      await commitDump(run);
      return { counts: { ...counts, ...(await gapCounts(run)) }, metrics };
    },
  };
}

/** A run is not resumed, nor taken as done, after its ledger has moved on. */
export async function versionOfLedger({ ledger }: LedgerOptions): Promise<string | undefined> {
  return ledger === undefined ? undefined : (await loadManifest(await ledgerFolder(ledger))).writer;
}
