// The values of `changes/`, which follow QuickStatements, as a person would write them.
import ISO6391 from 'iso-639-1';
import type { Names } from './languages.ts';

const ENTITY_ID = /^[QPL][1-9]\d*$/;
const TIME = /^([+-])0*(\d+)-(\d\d)-(\d\d)T[\d:]+Z\/(\d+)(\/J)?$/;
const AMOUNT = '[+-]\\d+(?:\\.\\d+)?';
const QUANTITY = new RegExp(`^(${AMOUNT})(?:\\[(${AMOUNT}),(${AMOUNT})\\])?(?:U(\\d+))?$`);
const COORDINATES = /^@(-?)([\d.]+(?:e-\d+)?)\/(-?)([\d.]+(?:e-\d+)?)(?:\/(Q\d+))?$/;
const TEXT_IN_LANGUAGE = /^([a-z]{2}(?:-[a-z0-9]+)*|mul):(?!\/\/)(.+)$/s;
const SITE = /^([a-z]{2})(wiki(?:books|news|quote|source|versity|voyage)?|wiktionary)$/;
const WITHOUT_VALUE = new Map([
  ['somevalue', 'unknown value'],
  ['novalue', 'no value'],
]);
const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);
const Precision = { millennium: 6, century: 7, decade: 8, month: 10, day: 11 };

export const isEntityId = (text: string): boolean => ENTITY_ID.test(text);

export const nameOf = (id: string, names: Names): string => (isEntityId(id) && names.get(id)) || id;

/** "German", "English, en-gb", or the code itself. From a table, since `Intl` differs between releases of Node. */
export function languageInWords(code: string): string {
  if (code === 'mul') return 'all languages';
  const [base] = code.split('-');
  if (base.length !== 2 || !ISO6391.validate(base)) return code;
  return base === code ? ISO6391.getName(base) : `${ISO6391.getName(base)}, ${code}`;
}

/** "German Wikipedia", or the site's code where its language is not known. */
export function siteInWords(site: string): string {
  const [, code = '', project] = SITE.exec(site) ?? [];
  if (!ISO6391.validate(code)) return site;
  return `${ISO6391.getName(code)} ${project === 'wiki' ? 'Wikipedia' : `W${project.slice(1)}`}`;
}

function ordinal(number: number): string {
  const isTeen = Math.floor(number / 10) % 10 === 1;
  return `${number}${(!isTeen && ['th', 'st', 'nd', 'rd'][number % 10]) || 'th'}`;
}

function dateInWords(year: number, month: number, day: number, precision: number): string {
  if (precision === Precision.millennium) return `${ordinal(Math.ceil(year / 1000))} millennium`;
  if (precision === Precision.century) return `${ordinal(Math.ceil(year / 100))} century`;
  if (precision === Precision.decade) return `${year - (year % 10)}s`;
  if (precision < Precision.month || !MONTHS[month - 1]) return String(year);
  return `${precision >= Precision.day && day > 0 ? `${day} ` : ''}${MONTHS[month - 1]} ${year}`;
}

/** Digits stay as they are, since an amount may have more than a number holds. */
function amountInWords(amount: string): string {
  const [whole, fraction] = amount.replace('+', '').split('.');
  const grouped = whole.length > 4 && whole.length < 40 ? whole.replace(/\B(?=(\d{3})+$)/g, ',') : whole;
  return fraction ? `${grouped}.${fraction}` : grouped;
}

/** The value of a statement or qualifier. */
export function valueInWords(value: string, names: Names): string {
  if (isEntityId(value)) return nameOf(value, names);
  const time = TIME.exec(value);
  if (time) {
    const [year, month, day, precision] = time.slice(2, 6).map(Number);
    return `${dateInWords(year, month, day, precision)}${time[1] === '-' ? ' BCE' : ''}${time[6] ? ' (Julian)' : ''}`;
  }
  const [, amount, least, most, unit] = QUANTITY.exec(value) ?? [];
  if (amount) {
    const range = least && ` (${amountInWords(least)} to ${amountInWords(most)})`;
    return `${amountInWords(amount)}${unit ? ` ${nameOf(`Q${unit}`, names)}` : ''}${range ?? ''}`;
  }
  const [, south, latitude, west, longitude, globe] = COORDINATES.exec(value) ?? [];
  if (latitude) {
    const place = `${latitude}° ${south ? 'S' : 'N'}, ${longitude}° ${west ? 'W' : 'E'}`;
    return globe ? `${place} on ${nameOf(globe, names)}` : place;
  }
  const [, language, text] = TEXT_IN_LANGUAGE.exec(value) ?? [];
  if (text) return `${text} (${languageInWords(language)})`;
  return WITHOUT_VALUE.get(value) ?? value;
}

/** `P248=Q36578; P813=…` as pairs. A reference of another shape has none. */
function snaksIn(reference: string): [property: string, value: string][] {
  if (!/^P\d+=/.test(reference)) return [];
  return reference.split(/; (?=P\d+=)/).map((snak) => {
    const equals = snak.indexOf('=');
    return [snak.slice(0, equals), snak.slice(equals + 1)];
  });
}

export function referenceInWords(reference: string, names: Names): string {
  const snaks = snaksIn(reference).map(
    ([key, value]) => `${nameOf(key, names)}: ${valueInWords(value, names)}`,
  );
  return snaks.join('; ') || reference;
}
