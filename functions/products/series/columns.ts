// The header of a `--series` file with a column for each metric and snapshot.
import { YEAR_LAST } from './dates.ts';
import type { Slot } from './observations.ts';

const NUMBERED = /^(\p{L}.{0,99}?)[ _.-]*(\d{1,8})$/u;
/** A year, then a week, month or quarter, and perhaps a day: `2023_52`, `2023-W52`, `2024Q1`, `2024-01-15`. */
const DATED =
  /^(\p{L}.{0,99}?)[ _./-]*(?<!\d)((?:19|20)\d\d)(?!\d)[ _./-]*([wmq]?)(\d\d?)(?:[ _./-](\d\d?))?$/iu;

export const metricNamed = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '_');

export const isNumbered = (name: string): boolean => NUMBERED.test(name) || YEAR_LAST.test(name);

function numberedSlot(name: string): Slot {
  const [, metric, number] = NUMBERED.exec(name) ?? (YEAR_LAST.exec(name) as RegExpExecArray);
  return { metric: metricNamed(metric), snapshot: number.replace(/^0+(?=\d+$)/, '') };
}

function datedSlot(name: string): Slot | undefined {
  const [, metric, year, unit, number, day] = DATED.exec(name) ?? [];
  if (!metric) return undefined;
  const parts = [year, unit.toUpperCase() + number.padStart(2, '0'), day?.padStart(2, '0')];
  return { metric: metricNamed(metric), snapshot: parts.filter(Boolean).join('-') };
}

function yearLastSlot(name: string): Slot | undefined {
  const [, metric, snapshot] = YEAR_LAST.exec(name) ?? [];
  return metric ? { metric: metricNamed(metric), snapshot } : undefined;
}

/** Of columns that pass `isNumbered`. They are dates only if all are: beside `degree01`, `top_2000_01` is none. */
export function slotsOfColumns(names: string[]): Slot[] {
  const dated = names.map((name) => datedSlot(name) ?? yearLastSlot(name));
  return dated.every((slot) => slot !== undefined) ? dated : names.map(numberedSlot);
}

/** Two metrics such as `degree_23` and `degree_24`, whose numbers may be meant as a part of the snapshot. */
export function lookalikesAmong(slots: Slot[]): [string, string] | undefined {
  const byPattern = new Map<string, string>();
  for (const { metric } of slots) {
    const pattern = metric.replace(/_\d+/g, '_#');
    const other = byPattern.get(pattern) ?? metric;
    if (other !== metric) return [other, metric];
    byPattern.set(pattern, metric);
  }
  return undefined;
}
