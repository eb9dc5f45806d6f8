const CODES =
  `AED ARS AUD BDT BGN BHD BRL BYN CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HRK HUF IDR ILS INR ISK JOD JPY
KRW KWD KZT MAD MXN MYR NGN NOK NZD OMR PEN PHP PKR PLN QAR RON RSD RUB SAR SEK SGD THB TND TRY TWD UAH USD VND ZAR`.split(
    /\s/,
  );

/** A sign that several currencies share stands for none, except that `$` is read as the US dollar. */
const SIGNS: Record<string, string | null> = {
  R$: 'BRL',
  US$: 'USD',
  NT$: 'TWD',
  HK$: 'HKD',
  NZ$: 'NZD',
  AU$: 'AUD',
  CA$: 'CAD',
  MX$: 'MXN',
  AR$: 'ARS',
  A$: 'AUD',
  C$: 'CAD',
  S$: 'SGD',
  $: 'USD',
  '€': 'EUR',
  '£': 'GBP',
  '₹': 'INR',
  '₽': 'RUB',
  '₴': 'UAH',
  '₺': 'TRY',
  '₪': 'ILS',
  '₩': 'KRW',
  '₫': 'VND',
  '฿': 'THB',
  '₱': 'PHP',
  '₸': 'KZT',
  円: 'JPY',
  원: 'KRW',
  'ر.س': 'SAR',
  'د.إ': 'AED',
  'ש"ח': 'ILS',
  '¥': null,
  '￥': null,
  元: null,
};
const WORDS: Record<string, string | null> = {
  zł: 'PLN',
  kč: 'CZK',
  ft: 'HUF',
  lei: 'RON',
  kn: 'HRK',
  лв: 'BGN',
  грн: 'UAH',
  tl: 'TRY',
  rp: 'IDR',
  rm: 'MYR',
  đ: 'VND',
  euro: 'EUR',
  eur: 'EUR',
  din: 'RSD',
  руб: null,
  р: null,
  kr: null,
  rs: null,
  fr: null,
};

const SIGN = new RegExp(Object.keys(SIGNS).join('|').replace(/[$.]/g, '\\$&'));
const CODE = new RegExp(`(?<![A-Za-z])(?:${CODES.join('|')})(?![A-Za-z])`);
const WORD = new RegExp(`(?<![a-zа-я])(?:${Object.keys(WORDS).join('|')})(?![a-zà-žа-я])`, 'i');

/** The ISO 4217 code of the currency that a text names: null if that is ambiguous, undefined if it names none. */
export function currencyIn(text: string): string | null | undefined {
  const code = CODE.exec(text)?.[0];
  if (code) return code;
  const sign = SIGN.exec(text)?.[0];
  return sign ? SIGNS[sign] : WORDS[WORD.exec(text)?.[0].toLowerCase() ?? ''];
}

/** Three letters are taken for a code, unless they are a currency's name, as `lei` is. */
export function cleanCurrency(text: string): string | null {
  return currencyIn(text.slice(0, 100)) ?? (/^[a-z]{3}$/i.test(text) ? text.toUpperCase() : null);
}

const SCIENTIFIC = /^\d+(?:\.\d+)?e[+-]?\d{1,2}$/i;
/** Digits in groups of three, or of two as in India, and a fraction. */
const AMOUNT = /\d{1,3}(?:[ '’]\d{3}(?!\d))+(?:[.,]\d+)?|\d+(?:[.,]\d+)*|(?<![\p{L}])\.\d+/u;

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
  const text = written.slice(0, 200).normalize('NFKC').replace(/\s+/g, ' ').trim();
  if (SCIENTIFIC.test(text)) return Number(text);
  // "19€99" has the sign in place of the mark.
  const amount = AMOUNT.exec(text.replace(/^(\d+) ?€ ?(\d\d)$/, '$1,$2'))?.[0].replace(/[ '’]/g, '');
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
