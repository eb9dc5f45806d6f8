// A Wikibase time as `xsd:dateTime`, which knows only the Gregorian calendar, has a year 0 and has no day 0.

const TIME = /^([+-])0*(\d+)-(\d\d)-(\d\d)T(\d\d:\d\d:\d\dZ)$/;
const GREGORIAN = 'http://www.wikidata.org/entity/Q1985727';
const JULIAN = 'http://www.wikidata.org/entity/Q1985786';
const Precision = { year: 9, month: 10, day: 11 };
/** Wikibase takes a Julian date outside these years for a Gregorian one. The upper bound is that of `Date`. */
const JULIAN_YEARS = [-4712, 270_000];
const MILLISECONDS_PER_DAY = 86_400_000;

type Day = [year: bigint, month: number, day: number];

function daysIn(year: bigint, month: number): number {
  const isLeap = year % 4n === 0n && (year % 100n !== 0n || year % 400n === 0n);
  return month === 2 ? 28 + Number(isLeap) : [4, 6, 9, 11].includes(month) ? 30 : 31;
}

function fromJulian(year: number, month: number, day: number): Day {
  // Counted from March, a year has its leap day last.
  const [years, months] = month > 2 ? [year, month - 3] : [year - 1, month + 9];
  const daysSince1970 = Math.floor(365.25 * years) + Math.floor((153 * months + 2) / 5) + day - 719_471;
  const date = new Date(daysSince1970 * MILLISECONDS_PER_DAY);
  return [BigInt(date.getUTCFullYear()), date.getUTCMonth() + 1, date.getUTCDate()];
}

/** Undefined for a time that cannot be converted: one in the year 0, or a day of another calendar. */
export function dateTimeOf(time: string, precision: number, calendar = GREGORIAN): string | undefined {
  const [, sign, digits, monthText, dayText, clock] = TIME.exec(time) ?? [];
  const isDay = precision >= Precision.day;
  if (!digits || digits === '0' || (isDay && calendar !== GREGORIAN && calendar !== JULIAN)) return undefined;
  // 1 BCE is the year 0. A vaguer time, such as a million years ago, keeps its round number.
  let year = sign === '+' ? BigInt(digits) : -BigInt(digits) + (precision >= Precision.year ? 1n : 0n);
  let month = precision >= Precision.month ? Math.min(12, Math.max(1, Number(monthText))) : 1;
  let day = isDay ? Math.max(1, Number(dayText)) : 1;
  if (isDay && calendar === JULIAN && year >= JULIAN_YEARS[0] && year <= JULIAN_YEARS[1])
    [year, month, day] = fromJulian(Number(year), month, day);
  const padded = (value: bigint | number, width: number): string => String(value).padStart(width, '0');
  const yearText = year < 0n ? `-${padded(-year, 4)}` : padded(year, 4);
  return `${yearText}-${padded(month, 2)}-${padded(Math.min(day, daysIn(year, month)), 2)}T${clock}`;
}
