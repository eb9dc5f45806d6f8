// What is known of revisions only once their page's history has been walked to its end.
import { type Fate, noFate, type StatusOfEdit, statusOfEdit } from './fate.ts';
import type { WalkMemory } from './memory.ts';
import type { Places } from './places.ts';
import { markFates } from './reverts.ts';
import { certainStatus, markStatuses } from './status.ts';

/**
 * The first revision that is settled along with the new ones from `start` on. A watched one must be if a new revert
 * may bear on it, also by way of the reverts that it takes back, or if later revisions may have changed it unseen.
 */
function firstToSettle(start: number, watched: number[], { reverts, totals }: WalkMemory): number {
  const oldest = watched.reduce((least, index) => Math.min(least, index), start);
  let reach = start;
  for (let index = reverts.length - 1; index >= reach && reach > oldest; index--)
    reach = Math.min(reach, reverts[index]?.first ?? reach);
  return watched
    .filter((index) => index >= reach || index <= totals.lastUncertain)
    .reduce((least, index) => Math.min(least, index), start);
}

/** Fills in the fates of a page's last revisions, and returns what has become of some earlier ones. */
export function settleFates(
  fates: Fate[],
  watched: StatusOfEdit[],
  memory: WalkMemory,
  places: Places,
): StatusOfEdit[] {
  const { revisions, reverts, sessionStarts, indexOfId } = memory;
  const start = revisions.length - fates.length;
  const known = watched.flatMap((edit) => {
    const index = indexOfId.get(edit.id);
    return index !== undefined && index < start ? { edit, index } : [];
  });
  const from = firstToSettle(
    start,
    known.map(({ index }) => index),
    memory,
  );
  const all =
    from < start ? Array.from({ length: start - from }, () => noFate(Number.NaN)).concat(fates) : fates;
  markFates(revisions, reverts, all);
  markStatuses(all, memory, places);
  for (let at = fates.length - 2; at >= 0; at--) {
    if (sessionStarts[start + at] === sessionStarts[start + at + 1])
      fates[at].sessionUntil = fates[at + 1].sessionUntil;
  }
  return known.map(({ edit, index }) =>
    index < from
      ? { ...edit, status: certainStatus(index, memory, places) }
      : statusOfEdit(edit.id, all[index - from]),
  );
}
