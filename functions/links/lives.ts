import { layout, type ValueOf } from '../../shared/formats/rows.ts';
import type { Version } from './histories.ts';
import type { Piece } from './revision-run.ts';

/** From `from` up to, and not including, `to`, in seconds. `to` is Infinity while it lasts. */
export interface Interval {
  from: number;
  to: number;
}

/** As a cell of a table. */
export const endOf = ({ to }: Interval): number | null => (to === Infinity ? null : to);

export const holds = ({ from, to }: Interval, time: number): boolean => from <= time && time < to;

/** The ids are those of the revisions that began and ended it, or NaN. */
const lifeFields = { from: layout.number, to: layout.number, fromId: layout.number, toId: layout.number };
export const life = layout.row(lifeFields);
export type Life = ValueOf<typeof life>;

/** A time for which a page redirected to `target`. */
export const redirection = layout.row({ ...lifeFields, target: layout.string });
export type Redirection = ValueOf<typeof redirection>;

/** When a page linked to each title, as written. */
export function livesOfLinks(versions: Version[]): Map<string, Life[]> {
  const links = new Map<string, { uses: number; lives: Life[] }>();
  let earlier = new Set<Piece>();
  for (const { id, timestamp, pieces } of versions) {
    const current = new Set(pieces);
    // Additions first, so that a link which only moves is never without a use.
    for (const piece of current) {
      if (earlier.delete(piece)) continue;
      for (const target of piece.targets) {
        const link = links.get(target) ?? { uses: 0, lives: [] };
        links.set(target, link);
        if (link.uses++ === 0)
          link.lives.push({ from: timestamp, to: Infinity, fromId: id, toId: Number.NaN });
      }
    }
    for (const piece of earlier) {
      for (const target of piece.targets) {
        const link = links.get(target);
        if (link && --link.uses === 0)
          Object.assign(link.lives[link.lives.length - 1], { to: timestamp, toId: id });
      }
    }
    earlier = current;
  }
  return new Map(Array.from(links, ([target, { lives }]) => [target, lives]));
}

export function redirectionsOf(versions: Version[]): Redirection[] {
  const changes = versions.filter(({ redirect }, i) => redirect !== versions[i - 1]?.redirect);
  return changes.flatMap(({ id: fromId, timestamp: from, redirect: target }, i) => {
    const { id: toId = Number.NaN, timestamp: to = Infinity } = changes[i + 1] ?? {};
    return target === null ? [] : { from, to, fromId, toId, target };
  });
}

/** Joins lives that touch or overlap, as those of a link and of another through a redirect may. */
export function unbroken(lives: Life[]): Life[] {
  const joined: Life[] = [];
  for (const life of lives.toSorted((a, b) => a.from - b.from || a.fromId - b.fromId)) {
    const last = joined.at(-1);
    if (!last || life.from > last.to) joined.push({ ...life });
    else if ((life.to - last.to || life.toId - last.toId) > 0)
      Object.assign(last, { to: life.to, toId: life.toId });
  }
  return joined;
}
