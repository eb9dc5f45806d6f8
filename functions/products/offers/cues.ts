// What a page shows of its product to a reader, for where the markup is silent.
import type { Element } from '../../../shared/formats/html-data/document.ts';
import { cleanGtin, cleanSku } from './identifiers.ts';
import type { Availability } from './offer.ts';
import { inWords, namesOf, type Outline } from './outline.ts';
import * as words from './words.ts';

/** In phrases from the headline. */
const STOCK_REACH = 120;

const LONGEST_URL = 2000;

const CODE = /^[a-z\d][\w./-]{1,38}[a-z\d](?![\w./-]*[a-z\d])/i;

/** The first value after a label, in the label's own phrase or the next, that `clean` accepts. */
function labelled(outline: Outline, label: RegExp, clean: (text: string) => string | null): string | null {
  const { phrases } = outline;
  for (const index of outline.near()) {
    const { text, element } = phrases[index];
    const found = label.exec(text);
    if (!found || found.index > 20) continue;
    const next = phrases[index + (phrases[index + 1]?.text === ':' ? 2 : 1)]?.text ?? '';
    const value = clean(found.groups?.value || next.replace(/^[:#\s\u200e\u200f]+/, ''));
    if (value && !outline.isElsewhere(element)) return value;
  }
  return null;
}

function codeIn(text: string): string | null {
  const code = CODE.exec(text)?.[0];
  return code && /\d/.test(code) ? cleanSku(code) : null;
}

export const shownGtin = (outline: Outline): string | null =>
  labelled(outline, words.GTIN_LABEL, (text) => cleanGtin(/^[\d-]*(?:X\b)?/i.exec(text)?.[0] ?? ''));

export const shownBrand = (outline: Outline): string | null =>
  labelled(outline, words.BRAND_LABEL, (text) => (text.length <= 40 ? text : null));

export function shownSku(outline: Outline): string | null {
  const byLabel = labelled(outline, words.SKU_LABEL, codeIn);
  if (byLabel) return byLabel;
  for (const index of outline.near(STOCK_REACH)) {
    const { text, element } = outline.phrases[index];
    const code = !text.includes(' ') && codeIn(text);
    if (code && words.SKU_NAME.test(namesOf(element)) && !outline.isElsewhere(element)) return code;
  }
  return null;
}

/** The SKU in the data that a page hands to its scripts, if that names only one. */
export function scriptedSku({ document }: Outline): string | null {
  const skus = new Set<string | null>();
  for (const script of document.elements.filter(({ name }) => name === 'script')) {
    if (script.attribute('type')?.includes('ld+json')) continue;
    for (const [, text] of script.source.matchAll(/"sku": ?"([^"\\]{1,40})"/g)) skus.add(codeIn(text));
  }
  return skus.size === 1 ? [...skus][0] : null;
}

/** The shop's own number for the product: a code in the URL that a form or data attribute repeats, or a form's id. */
export function shopNumber(outline: Outline, url: string): string | null {
  const path = url
    .slice(0, LONGEST_URL)
    .replace(/^[^/]*\/\/[^/]*|#.*/g, '')
    .replace(/[?&](?![^=&]*(id|sku|code)=)[^&]*/gi, '');
  const inUrl = new Set(
    path.match(/[a-z\d]+/gi)?.filter((token) => token.length >= 5 && /\d.*\d|[A-Z]\d/.test(token)),
  );
  const { elements } = outline.document;
  const fields = elements.filter(({ name }) => name === 'input');
  const repeated = (element: Element, name: string): string | undefined => {
    const value = element.attribute(name);
    return value && inUrl.has(value) ? value : undefined;
  };
  for (const element of inUrl.size > 0 ? [...fields, ...elements] : []) {
    const names = element.attributeNames.filter((name) => name === 'value' || name.startsWith('data-'));
    const code = names.map((name) => repeated(element, name)).find(Boolean);
    if (code) return code;
  }
  const isOwnId = (field: Element): boolean =>
    words.ID_NAME.test(inWords(field.attribute('name') ?? '')) && !outline.isElsewhere(field);
  return codeIn(fields.find(isOwnId)?.attribute('value') ?? '');
}

/** Whether the page's own product has a button by which to buy it. */
export function canBeBought(outline: Outline): boolean {
  const { document, phrases } = outline;
  const isUsable = (button: Element): boolean =>
    !button.has('disabled') &&
    !button.parent?.has('disabled') &&
    !outline.isElsewhere(button) &&
    !outline.isHidden(button);
  const isNamedSo = (button: Element): boolean =>
    (button.name === 'button' || (button.name === 'input' && button.attribute('type') !== 'hidden')) &&
    (words.BUY_NAME.test(namesOf(button)) || words.BUY.test(button.attribute('value') ?? ''));
  return (
    phrases.some(({ text, element }) => text.length < 40 && words.BUY.test(text) && isUsable(element)) ||
    document.elements.some((element) => isNamedSo(element) && isUsable(element))
  );
}

/** What the visible notice nearest to the headline says. */
export function shownAvailability(outline: Outline): Availability | null {
  for (const index of outline.near(STOCK_REACH)) {
    const { text, element } = outline.phrases[index];
    const said = words.OUT_OF_STOCK.test(text) ? 'OutOfStock' : words.IN_STOCK.test(text) && 'InStock';
    if (said && !outline.isElsewhere(element) && !outline.isHidden(element)) return said;
  }
  return null;
}
