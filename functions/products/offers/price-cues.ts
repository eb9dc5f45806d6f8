import type { Element } from '../../../shared/formats/html-data/document.ts';
import { currencyIn } from './currencies.ts';
import { type Cue, weightOf } from './offer.ts';
import { namesOf, type Outline, type Phrase } from './outline.ts';
import { parsePrice, withCents } from './prices.ts';
import { CURRENT_NAME, FORMER_NAME, OTHER_AMOUNT, PRICE_NAME, SIDE_NAME } from './words.ts';

/** Phrases from the headline within which the price is looked for. */
const REACH = 600;
const MAX_PRINTED = 20;

export interface ShownPrice {
  price: number;
  currency: string | null;
  /** The weight of the cues for it. */
  score: number;
}

const isCurrency = (text: string): boolean =>
  text.length <= 8 && !/\d/.test(text) && currencyIn(text) !== undefined;

const isRaised = (phrase: Phrase | undefined): boolean => phrase?.element.name === 'sup';

/** The amount that starts at a phrase, with the cents and the currency that stand in elements of their own. */
function amountAt(phrases: Phrase[], index: number): string {
  const beside = (step: number): string => {
    const other = phrases[index + step];
    return other && Math.abs(other.place - phrases[index].place) <= 2 * Math.abs(step) + 1 ? other.text : '';
  };
  let { text } = phrases[index];
  let step = 1;
  const skipsMark = /^[.,]$/.test(beside(1)) || (isCurrency(beside(1)) && /^\d\d$/.test(beside(2)));
  const cents = skipsMark ? 2 : 1;
  const joined = withCents(text, beside(cents), isRaised(phrases[index + cents]));
  if (joined) {
    text = `${joined} ${skipsMark && isCurrency(beside(1)) ? beside(1) : ''}`;
    step = cents + 1;
  } else if (/^[.,]?[-–—]{1,2}$/.test(beside(1))) step = 2;
  if (currencyIn(text) !== undefined) return text;
  return `${text} ${[beside(-1), beside(step)].find(isCurrency) ?? ''}`;
}

/** The element and its nearest ancestors, short of those that hold the whole product. */
function wrappersOf(element: Element, outline: Outline): Element[] {
  const wrappers = [element];
  for (let outer = element.parent; outer && wrappers.length < 4; outer = outer.parent) {
    if (outline.holdsHeadline(outer) || outer.end - outer.index > 60) break;
    wrappers.push(outer);
  }
  return wrappers;
}

function weigh(outline: Outline, index: number): ShownPrice | undefined {
  const { phrases } = outline;
  const { element, text: own } = phrases[index];
  if (own.length > 50 || !/\d/.test(own) || /\d ?%|^[-−+]/.test(own)) return undefined;
  // Cents or a footnote, and no amount of its own.
  if (isRaised(phrases[index]) && /\d[.,]?$/.test(phrases[index - 1]?.text ?? '')) return undefined;
  const text = amountAt(phrases, index);
  const currency = currencyIn(text);
  const letters = text.replace(/[^\p{L}]/gu, '').length;
  if (currency === undefined && letters > 0) return undefined;
  const wrappers = wrappersOf(element, outline);
  const names = wrappers.map(namesOf);
  const named = names.findIndex((name) => PRICE_NAME.test(name));
  const price = parsePrice(text, { shown: true, currency });
  if (!price || (currency === undefined && named < 0) || outline.isElsewhere(element)) return undefined;

  const nearest = names.slice(0, 2).join(' ');
  const before = phrases[index - 1]?.text ?? '';
  const isCurrent = CURRENT_NAME.test(nearest);
  const struck = wrappers.some(
    (outer) => /^(del|s|strike)$/.test(outer.name) || outer.attribute('style')?.includes('line-through'),
  );
  const cues: Cue[] = [
    [currency !== undefined, 3],
    [named >= 0, named < 2 ? 3 : 2],
    [isCurrent, 1],
    [struck, -6],
    [FORMER_NAME.test(nearest), isCurrent ? -2 : -3],
    [SIDE_NAME.test(nearest), -3],
    [OTHER_AMOUNT.test(own) || (before.length < 30 && !/\d/.test(before) && OTHER_AMOUNT.test(before)), -3],
    [/\/ ?\d* ?(kg|g|l|ml|mo)\b|^\(/i.test(own), -2],
    [letters > 12, -2],
    [outline.isHidden(element), -3],
    [wrappers.some(({ name }) => name === 'a'), -2],
    [outline.holdsHeadline(element), -1],
  ];

  return {
    price,
    currency: currency ?? null,
    score: weightOf(cues) - Math.log2(1 + outline.distance(index) / 10),
  };
}

/** Microdata that has no `content` is the text that readers see, to whom a price of `1.299` is over a thousand. */
export function asReadersSeeIt(price: number, currency: string | null, { document }: Outline): number {
  const printed = document.elements
    .filter((element) => element.attribute('itemprop') === 'price' && !element.has('content'))
    .slice(0, MAX_PRINTED)
    .map((element) => element.text.trim())
    .find((text) => Number(text) === price);
  return (printed && parsePrice(printed, { shown: true, currency })) || price;
}

/** The amount that a reader would take for the price of the page's product. */
export function shownPrice(outline: Outline): ShownPrice | undefined {
  const amounts = outline.near(REACH).flatMap((index) => weigh(outline, index) ?? []);
  return amounts.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)[0];
}
