/** Those that may stand in a page's text. Codes that are also words, such as ALL and TOP, are left out. */
const CODES =
  `AED AMD ARS AUD AZN BDT BGN BHD BRL BYN CAD CHF CLP CNY COP CRC CZK DKK DOP DZD EGP EUR GBP GHS GTQ
  HKD HRK HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS KRW KWD KZT LKR MAD MDL MKD MXN MYR NGN NOK NPR NZD OMR PEN
  PHP PKR PLN PYG QAR RON RSD RUB SAR SEK SGD THB TND TRY TTD TWD UAH USD UYU UZS VND ZAR`.split(/\s+/);

/** `AUD=A|AU` becomes the pairs of A and of AU with AUD. With no code, several currencies share the name. */
const pairsOf = (table: string): [name: string, code: string | null][] =>
  table.split(/\s+(?=[A-Z]{0,3}=)/).flatMap((entry) => {
    const [code, names] = entry.split('=');
    return names.split('|').map((name): [string, string | null] => [name, code || null]);
  });

/** The letters before a `$`. Without any it is read as the US dollar. */
const DOLLARS = new Map(
  pairsOf(`AUD=A|AU ARS=AR BBD=BDS BRL=R BZD=BZ CAD=C|CA|CAN|CDN CLP=CL COP=CO|COL DOP=RD FJD=FJ GYD=GY HKD=HK
    JMD=J|JA KYD=CI MOP=MOP MXN=MX|MEX NAD=N NZD=NZ SGD=S|SG TTD=TT TWD=NT USD=US UYU=UY XCD=EC`),
);

/** Longer ones first, where one holds another. */
const SIGNS = new Map(
  pairsOf(`USD=U$S|U$D|美元 UYU=$U EGP=E£|ج.م CNY=CN¥|RMB|人民币 JPY=JP¥|円 EUR=€ GBP=£ INR=₹ RUB=₽|RUR UAH=₴ TRY=₺
    ILS=₪|ש"ח KRW=₩|원 VND=₫ THB=฿|บาท PHP=₱ KZT=₸ NGN=₦ GEL=₾ AZN=₼ AMD=֏ BDT=৳ CRC=₡ PYG=₲ GHS=₵ SAR=ر.س AED=د.إ
    =¥|￥|元`),
);

/** Patterns of whole words. A rouble with no country is read as Russia's, and a dollar as that of the US. */
const WORDS = pairsOf(`BYN=бел\\.?\\s?руб\\p{L}*|белорусск\\p{L}+\\sруб\\p{L}*
  RUB=[рp][уy]б(?:л\\p{L}{1,3})?|р|ro?ubles? UAH=грн|грив\\p{L}{1,4}|hryvn\\p{L}+ BGN=лв|лева?|leva KZT=тг|тенге|теңге|tenge
  RSD=din|дин|динара?|dinara MKD=ден|денари UZS=сум|сўм KGS=сом MDL=лей RON=lei PLN=zł|zl|złot[ye]|złotych|zlotys?
  CZK=kč|korun HUF=ft|forint HRK=kn TRY=tl|türk\\slirası IDR=rp|rupiah MYR=rm|ringgit VND=đ|vnđ THB=baht JPY=yen CNY=yuan
  EUR=eur|euros?|eurot|eura|evro|евро|євро|ευρώ BRL=reais GBP=sterling CHF=franken|sfr|swiss\\sfrancs?|francs?\\ssuisses?
  AZN=манат\\p{L}{0,2}|manat AMD=драм|драмов GEL=лари|lari SEK=swedish\\skron[ao]r? NOK=norwegian\\skroner? DKK=danish\\skroner?
  MXN=mexican\\spesos?|pesos?\\smexicanos? ARS=argentine\\spesos?|pesos?\\sargentinos? CLP=chilean\\spesos?|pesos?\\schilenos?
  COP=colombian\\spesos?|pesos?\\scolombianos? PHP=philippine\\spesos? PKR=pakistani\\srupees?
  CAD=canadian\\sdollars?|dollars?\\scanadiens? HKD=hong\\skong\\sdollars? SGD=singapore\\sdollars? TWD=taiwan\\sdollars?
  JMD=jamaican\\sdollars? AUD=australian\\sdollars? NZD=new\\szealand\\sdollars? USD=usd|dollars?|dólar|dólares|долл(?:ар\\p{L}{0,2})?
  INR=indian\\srupees? =kr|kronor|kroner|rs|rupees?|fr|francs?|pesos?`);

/** In a page's text these are more often a weight or a verb. */
const STATED_WORDS = pairsOf('GBP=pounds? KRW=won ZAR=rand BRL=real');

const SIGN = new RegExp(
  [...SIGNS.keys()]
    .join('|')
    .replace(/[$.]/g, '\\$&')
    .replace(/RMB|RUR|\$U/g, '$&(?![A-Za-z])'),
);
const CODE = new RegExp(`(?<![A-Za-z])(?:${CODES.join('|')})(?![A-Za-z])`);
const DOLLAR = /(?<![A-Za-z])([A-Za-z]{1,3})( ?)\$|\$/;

/** As Canada writes it in French: `12,50 $ CA`. */
const DOLLAR_FIRST = /\d\s?\$\s?([A-Z]{2,3})(?![A-Za-z])/;

function finderOf(words: [string, string | null][]): (text: string) => string | null | undefined {
  const groups = words.map(([pattern]) => `(${pattern})`).join('|');
  const any = new RegExp(`(?<![a-zà-žа-яё])(?:${groups})(?![a-zà-žа-яё])`, 'iu');
  return (text) => words[any.exec(text)?.slice(1).findIndex(Boolean) ?? -1]?.[1];
}
const wordIn = finderOf(WORDS);
const statedWordIn = finderOf(STATED_WORDS);

/** Capitals that touch the sign and are not known name some other dollar, where a word ("Now $5") does not. */
function dollarIn(text: string): string | null | undefined {
  const [sign, letters = '', gap] = DOLLAR.exec(text) ?? [];
  if (!sign) return undefined;
  const following = DOLLARS.get(DOLLAR_FIRST.exec(text)?.[1] ?? '');
  if (following) return following;
  const isCapitals = /^[A-Z]+$/.test(letters);
  const known = isCapitals || !gap ? DOLLARS.get(letters.toUpperCase()) : undefined;
  return known ?? (isCapitals && !gap && !/^(NOW|WAS|RRP)$/.test(letters) ? null : 'USD');
}

/** The ISO 4217 code of the currency that a text names: null if that is ambiguous, undefined if it names none. */
export function currencyIn(text: string): string | null | undefined {
  const code = CODE.exec(text)?.[0];
  if (code) return code;
  const sign = SIGN.exec(text)?.[0];
  if (sign) return SIGNS.get(sign);
  return text.includes('$') ? dollarIn(text) : wordIn(text);
}

/** Of text that markup gives as a price. */
export function statedCurrency(text: string): string | null {
  const start = text.slice(0, 100);
  return currencyIn(start) ?? statedWordIn(start) ?? null;
}

/** Cyrillic capitals that look like Latin ones, which a Russian keyboard puts into codes. */
const inLatin = (text: string): string =>
  text.replace(/[АВЕКМНОРСТХ]/g, (letter) => 'ABEKMHOPCTX'['АВЕКМНОРСТХ'.indexOf(letter)]);

/** Three letters are taken for a code, unless they are a currency's name, as `lei` is. */
export function cleanCurrency(text: string): string | null {
  const code = inLatin(text).toUpperCase();
  return statedCurrency(text) ?? (/^[A-Z]{3}$/.test(code) ? (currencyIn(code) ?? code) : null);
}
