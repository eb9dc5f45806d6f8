import { currencyIn } from './currencies.ts';

const SCIENTIFIC = /^\d+(?:\.\d+)?e[+-]?\d{1,2}$/i;
/** Digits in groups of three, or of two as in India, and a fraction. */
const AMOUNT = /\d{1,3}(?:[ '’]\d{3}(?!\d))+(?:[.,]\d+)?|\d+(?:[.,]\d+)*|(?<![\p{L}])\.\d+/u;

/** Cents after the currency, as in "19€99" and "119 руб. 95 коп.". */
const CENTS_APART =
  /^(\D*\d{1,3}(?:[ .]?\d{3})*) ?(\p{Sc}|[\p{L}.]{1,8}) ?(\d\d)(?: ?(?:коп|gr|ct|cent)\p{L}*\.?)?$/u;

const CENTS = /^[.,]?(?<cents>\d\d)(?<rest>[^\d%]{0,5})$/;
/** What is raised may also be tenths or thousandths, and have the currency in front. */
const RAISED_CENTS = /^(?<sign>\p{Sc}?) ?[.,]?(?<cents>\d{1,3})(?<rest>[^\d%]{0,5})$/u;

/** One amount of two texts, if the first ends in whole units and the second is its cents. */
export function withCents(whole: string, next: string, isRaised = false): string | undefined {
  const { sign = '', cents, rest } = (isRaised ? RAISED_CENTS : CENTS).exec(next)?.groups ?? {};
  if (!cents || !/\d[.,]?$/.test(whole) || /[.,]\d\d?$/.test(whole)) return undefined;
  return `${whole.replace(/[.,]$/, '')}${/\.\d{3}/.test(whole) ? ',' : '.'}${cents}${sign}${rest}`;
}

/** With a decimal mark before cents that are raised or follow the currency. */
function withMark(text: string): string {
  const [, units, raised, rest] = /^(.*\d[.,]?) ?([⁰¹²³⁴-⁹]{2})(\D*)$/.exec(text) ?? [];
  if (raised) return `${withCents(units, raised.normalize('NFKC')) ?? units}${rest}`;
  const [, whole, currency, cents] = CENTS_APART.exec(text) ?? [];
  return cents && currencyIn(currency) !== undefined ? `${withCents(whole, cents)} ${currency}` : text;
}

interface Setting {
  /** Whether the text is meant for readers, not for machines. */
  shown?: boolean;
  currency?: string | null;
}

const IN_THOUSANDTHS = ['BHD', 'JOD', 'KWD', 'OMR', 'TND'];
const IN_WHOLE_UNITS = ['CLP', 'COP', 'HUF', 'IDR', 'ISK', 'JPY', 'KRW', 'VND'];

/**
 * The first amount in a text. The last mark starts the fraction, unless it is repeated or has three digits after
 * it. Markup is meant to use a decimal point, so a bare `1.299` there has a fraction, where `1.299 €` has none.
 */
export function parsePrice(written: string, { shown, currency }: Setting = {}): number | null {
  const text = withMark(written.slice(0, 200).replace(/\s+/g, ' ').trim()).normalize('NFKC');
  if (SCIENTIFIC.test(text)) return Number(text);
  const amount = AMOUNT.exec(text)?.[0].replace(/[ '’]/g, '');
  if (amount === undefined || /^[-−]\d/.test(text)) return null;
  const parts = amount.split(/[.,]/);
  const marks = amount.match(/[.,]/g) ?? [];
  const mark = marks.at(-1);
  const code = currency ?? currencyIn(text) ?? '';
  const decimalPoint =
    IN_THOUSANDTHS.includes(code) ||
    (!shown && mark === '.' && amount === text && !IN_WHOLE_UNITS.includes(code));
  const groups =
    marks.length > 1
      ? marks.every((other) => other === mark)
      : /^[1-9]\d{0,2}[.,]\d{3}$/.test(amount) && !decimalPoint;
  if (marks.length > 1 && groups && parts.at(-1)?.length !== 3) return null;
  const fraction = mark && !groups ? parts.pop() : '0';
  return Number(`${parts.join('')}.${fraction}`);
}
