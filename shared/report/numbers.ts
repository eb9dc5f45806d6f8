import { formatBytes, formatCount, formatSeconds } from '../base/wording.ts';

const FORMATS = {
  /** Whole numbers in full, and others to three digits. */
  number: (value) =>
    Number.isInteger(value) || Math.abs(value) >= 1000
      ? formatCount(value)
      : String(Number(value.toPrecision(3))),
  decimal: (value) => value.toFixed(3),
  /** With every digit, since a rounded one would select other rows. `shortThreshold` finds one with few. */
  threshold: (value) => (Number(value.toFixed(3)) === value ? value.toFixed(3) : String(value)),
  /** Of a share between 0 and 1. */
  percent: (value) => `${(100 * value).toFixed(value > 0 && value < 0.01 ? 2 : 1)}\u00a0%`,
  bytes: formatBytes,
  seconds: (value) => (value < 1 ? `${Math.round(1000 * value)} ms` : formatSeconds(value)),
  /** Of milliseconds since 1970, in UTC. */
  date: (value) => new Date(value).toISOString().slice(0, 10),
  time: (value) => new Date(value).toISOString().slice(0, 16).replace('T', ' '),
} satisfies Record<string, (value: number) => string>;

export type NumberFormat = keyof typeof FORMATS;

/** A missing value is a dash. */
export function formatNumber(value: number | null | undefined, format: NumberFormat = 'number'): string {
  return typeof value === 'number' && Number.isFinite(value) ? FORMATS[format](value) : '–';
}

/** Drops digits that no reader sees, which are most of a page's data. Times and counts stay whole. */
export function shortened(value: number): number {
  return Number.isInteger(value) || Math.abs(value) >= 1e6 ? value : Number(value.toPrecision(6));
}
