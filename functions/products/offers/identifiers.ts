/** Strips what a literal keeps when it is pasted from RDF: quotes, a language tag, white space. */
function unwrapped(text: string): string {
  const untagged = text.trim().replace(/@[a-z]{2,3}(?:[-_][a-z\d]{2,8}){0,3}$/i, '');
  return untagged
    .replace(/\\[nrt]/g, ' ')
    .replace(/\\?["'“”„‘’«»]/g, '')
    .replace(/\s+/g, ' ')
    .trim();
}

/** What templates print where there is no value. */
const PLACEHOLDER =
  /^(?:n\/?a|none|null|nil|undefined|unknown|default|false|sku|mpn|does not apply|[-0_.?]*|.*[{}].*)$/i;

/** `" EON3430AOX / EHA6041XOK "@et` gives `EHA6041XOK`, but `MQD32ZE/A` stays whole. */
export function cleanSku(text: string): string | null {
  const code = unwrapped(text);
  if (code.length > 200 || PLACEHOLDER.test(code)) return null;
  const last = code.split(/ \/ ?|\/ /).findLast((part) => part !== '') ?? '';
  return last.replace(/^sku ?[:#]/i, '').replaceAll(' ', '') || null;
}

export function cleanMpn(text: string): string | null {
  const code = unwrapped(text);
  return code.length > 200 || PLACEHOLDER.test(code) ? null : code;
}

const checkDigitOf = (digits: string): number =>
  (10 -
    ([...digits].reverse().reduce((sum, digit, i) => sum + Number(digit) * (i % 2 === 0 ? 3 : 1), 0) % 10)) %
  10;

/** The ISBN-13 of a valid ISBN-10, which is that book's GTIN. */
function fromIsbn10(code: string): string | undefined {
  if (!/^\d{9}[\dx]$/i.test(code)) return undefined;
  const weighted = [...code].reduce(
    (sum, digit, i) => sum + (10 - i) * (/x/i.test(digit) ? 10 : Number(digit)),
    0,
  );
  const body = `978${code.slice(0, 9)}`;
  return weighted % 11 === 0 ? body + checkDigitOf(body) : undefined;
}

/** A GTIN of 8, 12, 13 or 14 digits, or an ISBN-10, with a valid check digit. It is padded to 14. */
export function cleanGtin(text: string): string | null {
  const code = unwrapped(text).replace(
    /^(?:urn:)?(?:gtin|ean|upc|isbn)(?:-?\d\d?(?=:)|-1[03] )?:?|[ \u2010-\u2015-]/gi,
    '',
  );
  const digits = fromIsbn10(code) ?? code;
  // Eleven digits are a UPC that lost its leading zero by being written as a number.
  if (!/^(?:\d{8}|\d{11,14})$/.test(digits) || /^0+$/.test(code)) return null;
  return digits.endsWith(String(checkDigitOf(digits.slice(0, -1)))) ? digits.padStart(14, '0') : null;
}
