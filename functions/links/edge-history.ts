import { sum } from '../../shared/base/sums.ts';
import type { Interval } from './lives.ts';
import type { Similarity } from './similarity.ts';
import { type EdgeHistory, UNKNOWN } from './viewer/data.ts';

export function historyOf(lives: Interval[], rows: Similarity[]): EdgeHistory {
  const turns = lives.flatMap(({ from, to }) => (to === Infinity ? [from] : [from, to]));
  const nextLife = new Map(lives.map(({ to }, i) => [to, lives[i + 1]?.from]));
  const [times, values]: number[][] = [[], []];
  const step = (time: number, value: number): void => {
    if (value === (values.at(-1) ?? UNKNOWN)) return;
    times.push(time);
    values.push(value);
  };
  for (const [i, { from, to, value }] of rows.entries()) {
    step(from, Number.isNaN(value) ? UNKNOWN : Math.round(value * 1e4) / 1e4);
    // No row covers the time for which the source is a redirect, be it within a life or at the start of the next.
    if ((nextLife.has(to) ? nextLife.get(to) : to) !== rows[i + 1]?.from) step(to, UNKNOWN);
  }
  return { turns, lives: lives.length, times, values, steps: times.length };
}

/** Of the steps close together in time, keeps the last. */
function fewerSteps({ times, values }: EdgeHistory, most: number): Pick<EdgeHistory, 'times' | 'values'> {
  if (times.length <= most) return { times, values };
  const slotOf = (time: number): number =>
    Math.floor(((time - times[0]) * most) / (times[times.length - 1] - times[0]));
  const isKept = (_: number, i: number): boolean => i === 0 || slotOf(times[i]) !== slotOf(times[i + 1]);
  return { times: times.filter(isKept), values: values.filter(isKept) };
}

/** Closes the shortest gaps between lives. */
function fewerTurns(turns: number[], most: number): number[] {
  if (turns.length <= most) return turns;
  const gaps = [...turns.keys()].filter((i) => i % 2 === 1 && i + 1 < turns.length);
  gaps.sort((a, b) => turns[a + 1] - turns[a] - (turns[b + 1] - turns[b]));
  const closed = new Set(gaps.slice(0, Math.ceil((turns.length - most) / 2)));
  return turns.filter((_, i) => !closed.has(i) && !closed.has(i - 1));
}

/** With at most about so many turns and steps. The two are thinned apart, so that no step takes a gap with it. */
export function thinned(history: EdgeHistory, mostTurns: number, mostSteps: number): EdgeHistory {
  const { turns, lives, steps } = history;
  return { turns: fewerTurns(turns, mostTurns), lives, steps, ...fewerSteps(history, mostSteps) };
}

/** A limit on some lengths that keeps their sum within a budget, and cuts only the longest. */
export function limitFor(lengths: number[], budget: number): number {
  let limit = lengths.reduce((a, b) => Math.max(a, b), 2);
  while (limit > 2 && sum(lengths.map((length) => Math.min(length, limit))) > budget)
    limit = Math.floor(0.8 * limit);
  return limit;
}
