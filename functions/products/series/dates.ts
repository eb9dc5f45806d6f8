// Snapshots that a spreadsheet has written as dates, which do not sort as text.
import { UsageError } from '../../../shared/base/errors.ts';
import { excerpt } from '../../../shared/base/wording.ts';

/** How each month's name starts, in English, German, French, Spanish, Italian, Dutch, Estonian and Russian. */
const MONTHS = `jan|jän|jaan|ene|gen|янв feb|fév|veebr|фев mar|mär|mrz|mrt|maart|мар apr|avr|abr|апр
  may|mai|mag|mei|ма[йя] jun|juin|juun|giu|июн jul|juil|juul|lug|июл aug|aoû|ago|авг sep|set|сен oct|okt|ott|окт nov|ноя
  dec|dez|déc|dic|dets|дек`.split(/\s+/);
const MONTH_STARTS = MONTHS.map((starts) => new RegExp(`^(?:${starts})`, 'i'));

const TIME = /[ T]+(\d\d?):(\d\d)(?::\d\d)?(?: ?([ap])m)?$/i;
const NUMERIC = /^(\d\d?)([./_-]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?$/;
const PERIOD = /^(q|w|kw|cw|week)?[ _]?(\d\d?)[ ./_,-]+(\d{4})$/i;
const NAMED = /^(?:\p{L}+, )?(?:(\d\d?)[ ._-]*)?(\p{L}{3,10})[ ._-]*(?:(\d\d?),?[ _-]+)?'?(\d{4}|\d\d)?$/u;

/** The end of a column's name, if that is a date with its year last. */
export const YEAR_LAST = new RegExp(
  String.raw`^(\p{L}.{0,99}?)[ _.-]*(?<!\d)((?:\d\d?[./_-]\d\d?[./_-]|\d\d?[./-]|(?<!\p{L})[qw]\d\d?[ ._/-])(?:19|20)\d\d|\d\d?[./]\d\d?[./]\d\d|` +
    String.raw`(?:\d\d?[ ._-]?)?(?<!\p{L})(?:${MONTHS.join('|')})\p{L}{0,7}[ ._-]*(?:\d\d){1,2})$`,
  'iu',
);

const twoDigits = (number: string | number): string => String(number).padStart(2, '0');

/** Two digits are read as Excel reads them, with 30 as 1930. */
const fullYear = (year: string): string =>
  year.length === 4 ? year : `${Number(year) < 30 ? 20 : 19}${year}`;

function isoDay(year: string, month: string | number, day: string): string | undefined {
  const iso = `${fullYear(year)}-${twoDigits(month)}-${twoDigits(day)}`;
  return new Date(iso).getUTCDate() === Number(day) ? iso : undefined;
}

function isoDate(text: string, dayFirst: boolean): string | undefined {
  const [, a, mark, b, year] = NUMERIC.exec(text) ?? [];
  if (year) return dayFirst || mark === '.' ? isoDay(year, b, a) : isoDay(year, a, b);
  const [, unit, number, ofYear] = PERIOD.exec(text) ?? [];
  if (ofYear && unit) return /q/i.test(unit) ? `${ofYear}-Q${number}` : `${ofYear}-W${twoDigits(number)}`;
  if (ofYear) return `${ofYear}-${twoDigits(number)}`;
  const [, before, name = '', after, last] = NAMED.exec(text) ?? [];
  const month = 1 + MONTH_STARTS.findIndex((start) => start.test(name));
  if (month === 0) return undefined;
  const day = before ?? after;
  if (!last) return [month, day].filter(Boolean).map(twoDigits).join('-');
  return day ? isoDay(last, month, day) : `${fullYear(last)}-${twoDigits(month)}`;
}

function isoTime(text: string, dayFirst: boolean): string | undefined {
  const [time = '', hour, minute, half] = TIME.exec(text) ?? [];
  const date = isoDate(text.slice(0, text.length - time.length), dayFirst);
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  return date && (time && hours + Number(minute) > 0 ? `${date} ${twoDigits(hours)}:${minute}` : date);
}

const isIso = (name: string): boolean => /^\d{4}-\d\d/.test(name);
const orderOf = (names: string[]): string =>
  String([...names.keys()].sort((a, b) => (names[a] < names[b] ? -1 : 1)));

/**
 * Distinct names of snapshots as ISO 8601 writes them, if all are dates, and otherwise as they are. Whether the day or
 * the month comes first is told from all of them, and they are refused if that is open and changes their order.
 */
export function withIsoDates(names: string[]): string[] {
  const readings = [true, false].map((dayFirst) =>
    names.map((name) => (isIso(name) ? name : isoTime(name, dayFirst))),
  );
  const [dayFirst, monthFirst] = readings.filter((dates): dates is string[] => !dates.includes(undefined));
  const advice = 'Write them as in 2026-01-31.';
  const odd =
    names.find((name, i) => NUMERIC.test(name) && !readings[0][i]) ?? names.find((_, i) => !readings[0][i]);
  if (!dayFirst && names.some((name, i) => NUMERIC.test(name) && (readings[0][i] ?? readings[1][i]))) {
    throw new UsageError(
      `The snapshots of --series are dates, but ${excerpt(odd ?? '')} is none like the others. ${advice}`,
    );
  }
  const open = monthFirst && names.find((_, i) => dayFirst[i] !== monthFirst[i]);
  if (!open) return dayFirst ?? names;
  if (orderOf(dayFirst) !== orderOf(monthFirst)) {
    throw new UsageError(
      `The snapshots of --series, such as ${excerpt(open)}, may start with the day or the month. ${advice}`,
    );
  }
  // Either reading gives one order, so this only chooses the names: monthly snapshots keep their day.
  const spread = (dates: string[]): number => new Set(dates.map((date) => date.slice(8, 10))).size;
  return spread(monthFirst) < spread(dayFirst) ? monthFirst : dayFirst;
}
