import { layout, type ValueOf } from '../../shared/formats/rows.ts';
import type { Version } from './histories.ts';
import type { Piece } from './revision-run.ts';

/** From `from` up to, and not including, `to`, in seconds. `to` is Infinity while it lasts. */
export const life = layout.row({ from: layout.number, to: layout.number });
export type Life = ValueOf<typeof life>;

/** As a cell of a table. */
export const endOf = ({ to }: Life): number | null => (to === Infinity ? null : to);

/** A time for which a page redirected to `target`. */
export const redirection = layout.row({ from: layout.number, to: layout.number, target: layout.string });
export type Redirection = ValueOf<typeof redirection>;

/** When a page linked to each title, as written. */
export function livesOfLinks(versions: Version[]): Map<string, Life[]> {
  const links = new Map<string, { uses: number; lives: Life[] }>();
  let earlier = new Set<Piece>();
  for (const { timestamp, pieces } of versions) {
    const current = new Set(pieces);
    // Additions first, so that a link which only moves is never without a use.
    for (const piece of current) {
      if (earlier.delete(piece)) continue;
      for (const target of piece.targets) {
        const link = links.get(target) ?? { uses: 0, lives: [] };
        links.set(target, link);
        if (link.uses++ === 0) link.lives.push({ from: timestamp, to: Infinity });
      }
    }
    for (const piece of earlier) {
      for (const target of piece.targets) {
        const link = links.get(target);
        if (link && --link.uses === 0) link.lives[link.lives.length - 1].to = timestamp;
      }
    }
    earlier = current;
  }
  return new Map(Array.from(links, ([target, { lives }]) => [target, lives]));
}

export function redirectionsOf(versions: Version[]): Redirection[] {
  const changes = versions.filter(({ redirect }, i) => redirect !== versions[i - 1]?.redirect);
  return changes.flatMap(({ timestamp, redirect }, i) =>
    redirect === null ? [] : { from: timestamp, to: changes[i + 1]?.timestamp ?? Infinity, target: redirect },
  );
}

/** Joins lives that touch or overlap, as those of a link and of another through a redirect may. */
export function unbroken(lives: Life[]): Life[] {
  const joined: Life[] = [];
  for (const { from, to } of lives.toSorted((a, b) => a.from - b.from)) {
    const last = joined.at(-1);
    if (last && from <= last.to) last.to = Math.max(last.to, to);
    else joined.push({ from, to });
  }
  return joined;
}
