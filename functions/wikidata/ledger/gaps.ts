// How a dump fits the past that `--history` or `--ledger` gives it.
import { UsageError } from '../../../shared/base/errors.ts';
import { totalOf } from '../../../shared/base/sums.ts';
import { countOf } from '../../../shared/base/wording.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import { smallValues } from '../../../shared/engine/api/small-values.ts';
import type { Walked } from '../linking/page-history.ts';
import { minuteOf } from './dumps.ts';
import { hasPast, type LedgerOptions } from './options.ts';
import { ledgerOf, type OpenLedger } from './stages/open.ts';

/** What one task of `link` found. */
export interface Fit {
  /** Revisions of a known page whose parent is not known, and those of them that show a missed dump. */
  gaps: number;
  missed: number;
  /** The time of the last past revision and of the first new one; 0 if there is none. */
  pastUntil: number;
  since: number;
  /** Revisions and pages that a ledger gains. */
  newRevisions: number;
  newPages: number;
  /** Revisions from before a ledger's end, that it has and that it lacks. */
  repeated: number;
  older: number;
}

export const fits = smallValues<Fit>('fits');

export const noFit = (): Fit => ({
  gaps: 0,
  missed: 0,
  pastUntil: 0,
  since: 0,
  newRevisions: 0,
  newPages: 0,
  repeated: 0,
  older: 0,
});

/**
 * Where ids rise from dump to dump, a missed one holds the ids between. A parent with any other id was deleted,
 * or lies in a gap that was allowed before, and either would otherwise stop every later day.
 */
function showsMissedDump(parentId: number, { seam: [lastKnown, firstNew] }: OpenLedger): boolean {
  return firstNew <= lastKnown || (lastKnown < parentId && parentId < firstNew);
}

export function countGaps(fit: Fit, { revisions, rows }: Walked, opened: OpenLedger | undefined): void {
  let isKnown = revisions.length > rows.length;
  for (const { revision, parent } of rows) {
    const { isPast, timestamp, parentId } = revision;
    isKnown ||= isPast;
    if (isPast) fit.pastUntil = Math.max(fit.pastUntil, timestamp);
    else fit.since = Math.min(fit.since || timestamp, timestamp);
    if (isPast || !isKnown || parent || !(parentId > 0)) continue;
    fit.gaps++;
    if (opened && showsMissedDump(parentId, opened)) fit.missed++;
  }
}

/** Warns of gaps, and refuses a dump that would leave a ledger wrong. */
export async function judgeFit(run: Run<LedgerOptions>): Promise<void> {
  // With no input, the gaps are those that were allowed on their days.
  if (run.isSample || !hasPast(run) || run.inputs.length === 0) return;
  const [found, opened] = [await fits.load(run), await ledgerOf(run)];
  const [gaps, missed, repeated, older] = (['gaps', 'missed', 'repeated', 'older'] as const).map((name) =>
    totalOf(found, name),
  );
  const past = run.files('history').length > 0 ? '--history' : 'the ledger';
  const end = minuteOf(
    found.reduce((latest, own) => Math.max(latest, own.pastUntil), opened?.end.until ?? 0),
  );
  const lacking = `ends at ${end} UTC, and lacks ${countOf(older, 'revision')} from before`;
  if (older > 0 && opened?.writer && !run.options.allowGap) {
    throw new UsageError(
      `${opened.dump.name} is partly older than the ledger, which takes dumps in their order: it ${lacking}. Add only the newer ones with --allow-gap.`,
    );
  }
  if (older > 0) run.warn(`Left out the dump's older part: the ledger ${lacking}.`);
  if (repeated > 0) run.warn(`Passed over ${countOf(repeated, 'revision')} that the ledger has already.`);
  if (gaps === 0) return;
  const start = minuteOf(found.reduce((first, { since }) => Math.min(first, since || first), Infinity));
  const facts = `${past} ends at ${end} UTC and the dump starts at ${start}, and neither has the parent of ${countOf(gaps, 'revision')} of known pages`;
  if (missed > 0 && opened?.writer && !run.options.allowGap)
    throw new UsageError(
      `A dump was missed: ${facts}. Add the dumps between first, or go on without them with --allow-gap.`,
    );
  run.warn(`There is a gap: ${facts}. Features and statuses do not know what happened in it.`);
}

/** For the summary's `counts`, in a run that has a past. */
export async function gapCounts(run: Run<LedgerOptions>): Promise<{ gaps?: number }> {
  return hasPast(run) ? { gaps: totalOf(await fits.load(run), 'gaps') } : {};
}
