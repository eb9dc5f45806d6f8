import { groupOf } from '../../shared/base/sorted.ts';
import type { Interval } from './lives.ts';
import type { Options } from './options.ts';
import { cosine, type Timeline } from './timeline.ts';

/** A time for which a link's similarity holds. */
export interface Similarity extends Interval {
  sourceTime: number;
  targetTime: number;
  sourceRevision: number;
  targetRevision: number;
  /** NaN if either revision has no known token. */
  value: number;
}

const DAY = 86_400;

/** The end of the period, in UTC, that holds a time. */
const PERIOD_END: Record<Options['every'], (time: number) => number> = {
  revision: (time) => time,
  day: (time) => (Math.floor(time / DAY) + 1) * DAY,
  month(time) {
    const date = new Date(time * 1000);
    return Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + 1) / 1000;
  },
  year: (time) => Date.UTC(new Date(time * 1000).getUTCFullYear() + 1) / 1000,
};

/**
 * Walks two timelines side by side through the lives of a link, from when both pages exist. The revisions of one
 * period and one life become a single row with the last one's value, so `every` never changes when an edge exists.
 */
export function similaritiesOf(
  source: Timeline,
  target: Timeline,
  lives: Interval[],
  every: Options['every'],
): Similarity[] {
  const rows: Similarity[] = [];
  const endOf = ({ times }: Timeline, index: number): number =>
    index + 1 < times.length ? times[index + 1] : Infinity;
  if (target.times.length === 0) return rows;

  for (const life of lives) {
    let from = Math.max(life.from, target.times[0]);
    let i = groupOf(source.times, from);
    let j = groupOf(target.times, from);
    let periodEnd = PERIOD_END[every](from);
    while (from < life.to) {
      const to = Math.min(life.to, endOf(source, i), endOf(target, j));
      const nextI = to === endOf(source, i) ? i + 1 : i;
      const isRedirect = source.redirects[i] === 1;
      const goesOn = to < periodEnd && to < life.to && !isRedirect && !source.redirects[nextI];
      if (!goesOn) {
        if (!isRedirect) {
          rows.push({
            from,
            to,
            sourceTime: source.times[i],
            targetTime: target.times[j],
            sourceRevision: source.ids[i],
            targetRevision: target.ids[j],
            value: cosine(source, i, target, j),
          });
        }
        from = to;
        periodEnd = PERIOD_END[every](from);
      }
      i = nextI;
      if (to === endOf(target, j)) j++;
    }
  }
  return rows;
}
