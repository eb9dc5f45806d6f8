// What is known of revisions only once their page's history has been walked to its end.
import { type Fate, noFate, type StatusOfEdit, statusOfEdit } from './fate.ts';
import type { WalkMemory } from './memory.ts';
import type { Places } from './places.ts';
import { markFates } from './reverts.ts';
import { certainStatus, markStatuses, touchedSince } from './status.ts';

/** How far back the reverts from `start` on bear, also by way of the reverts that they take back; `oldest` at most. */
function reachOf(start: number, oldest: number, { reverts }: WalkMemory): number {
  let reach = start;
  for (let index = reverts.length - 1; index >= reach && reach > oldest; index--)
    reach = Math.min(reach, reverts[index]?.first ?? reach);
  return reach;
}

const least = (indexes: number[], most: number): number => indexes.reduce((a, b) => Math.min(a, b), most);

/** The first revision to settle along with the new ones, so that each watched one before it is certain or as it was. */
function firstToSettle(start: number, watched: number[], memory: WalkMemory): number {
  const reach = reachOf(start, least(watched, start), memory);
  const uncertain = watched.filter((index) => index < reach && index <= memory.totals.lastUncertain);
  const touched = uncertain.length > 0 ? uncertain.filter(touchedSince(reach, memory)) : [];
  return least([...touched, ...watched.filter((index) => index >= reach)], start);
}

/** Fills in the fates of a page's last revisions, and returns what has become of some earlier ones. */
export function settleFates(
  fates: Fate[],
  watched: StatusOfEdit[],
  memory: WalkMemory,
  places: Places,
): StatusOfEdit[] {
  const { revisions, reverts, sessionStarts, indexOfId, totals } = memory;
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
  return known.map(({ edit, index }) => {
    if (index >= from) return statusOfEdit(edit.id, all[index - from]);
    return index > totals.lastUncertain ? { ...edit, status: certainStatus(index, memory, places) } : edit;
  });
}
