import { byText } from '../../shared/base/sorted.ts';
import type { Life } from './lives.ts';
import type { Similarity } from './similarity.ts';

/** Similarities are summed in millionths: whole numbers add up the same in any order. */
const UNITS = 1e6;
/** Narrow, since the cosines of mean vectors crowd close to 1. */
export const BINS_PER_UNIT = 500;
const LISTED = 100;

/** How some similarities are spread. */
export interface Spread {
  count: number;
  sum: number;
  bins: Record<number, number>;
}

export interface Ranked {
  source: string;
  target: string;
  value: number;
}

/** What the report says of the links. Those of tasks add up to the same whole however the work was shared. */
export interface LinkStatistics {
  links: number;
  standing: number;
  /** Left out by `--min-life`. */
  shortLives: number;
  /** Pairs of pages with a link, and with more than one life of it. */
  pairs: number;
  brokenPairs: number;
  similarities: number;
  /** Links begun and ended, by the month as counted from January 1970. */
  begun: Record<number, number>;
  ended: Record<number, number>;
  /** Of the links that still stand. */
  linked: Spread;
  mostSimilar: Ranked[];
  leastSimilar: Ranked[];
  /** By how many lives they have had. */
  mostBroken: Ranked[];
}

export const emptySpread = (): Spread => ({ count: 0, sum: 0, bins: {} });

export function emptyStatistics(): LinkStatistics {
  const lists = { mostSimilar: [], leastSimilar: [], mostBroken: [] };
  const counts = { links: 0, standing: 0, shortLives: 0, pairs: 0, brokenPairs: 0, similarities: 0 };
  return { ...counts, begun: {}, ended: {}, linked: emptySpread(), ...lists };
}

function bump(counts: Record<number, number>, key: number, by = 1): void {
  counts[key] = (counts[key] ?? 0) + by;
}

function monthOf(time: number): number {
  const date = new Date(time * 1000);
  return (date.getUTCFullYear() - 1970) * 12 + date.getUTCMonth();
}

export function addToSpread(spread: Spread, value: number): void {
  if (Number.isNaN(value)) return;
  spread.count++;
  spread.sum += Math.round(value * UNITS);
  bump(spread.bins, Math.min(BINS_PER_UNIT - 1, Math.floor(value * BINS_PER_UNIT)));
}

export const meanOf = ({ count, sum }: Spread): number | null =>
  count > 0 ? Math.round(sum / count) / UNITS : null;

/** Keeps the `LISTED` highest, or with a `sign` of -1 the lowest. */
function enlist(list: Ranked[], entry: Ranked, sign = 1): void {
  const precedes = (other: Ranked): boolean =>
    (sign * (other.value - entry.value) ||
      byText(entry.source, other.source) ||
      byText(entry.target, other.target)) < 0;
  let at = list.length;
  while (at > 0 && precedes(list[at - 1])) at--;
  if (at < LISTED) list.splice(at, 0, entry);
  if (list.length > LISTED) list.pop();
}

export function addPair(
  statistics: LinkStatistics,
  source: string,
  target: string,
  lives: Life[],
  rows: Similarity[],
): void {
  statistics.links += lives.length;
  statistics.pairs++;
  if (lives.length > 1) statistics.brokenPairs++;
  statistics.similarities += rows.length;
  for (const { from, to } of lives) {
    bump(statistics.begun, monthOf(from));
    if (to === Infinity) statistics.standing++;
    else bump(statistics.ended, monthOf(to));
  }
  if (lives.length > 1) enlist(statistics.mostBroken, { source, target, value: lives.length });
  const last = rows.at(-1);
  if (last?.to !== Infinity || Number.isNaN(last.value)) return;
  addToSpread(statistics.linked, last.value);
  enlist(statistics.mostSimilar, { source, target, value: last.value });
  enlist(statistics.leastSimilar, { source, target, value: last.value }, -1);
}

export function addStatistics(parts: LinkStatistics[]): LinkStatistics {
  const whole = emptyStatistics();
  const addCounts = (into: Record<number, number>, counts: Record<number, number>): void => {
    for (const [key, count] of Object.entries(counts)) bump(into, Number(key), count);
  };
  for (const statistics of parts) {
    for (const name of ['links', 'standing', 'shortLives', 'pairs', 'brokenPairs', 'similarities'] as const)
      whole[name] += statistics[name];
    whole.linked.count += statistics.linked.count;
    whole.linked.sum += statistics.linked.sum;
    addCounts(whole.linked.bins, statistics.linked.bins);
    addCounts(whole.begun, statistics.begun);
    addCounts(whole.ended, statistics.ended);
    for (const entry of statistics.mostSimilar) enlist(whole.mostSimilar, entry);
    for (const entry of statistics.leastSimilar) enlist(whole.leastSimilar, entry, -1);
    for (const entry of statistics.mostBroken) enlist(whole.mostBroken, entry);
  }
  return whole;
}
