import type { PageText } from '../../../shared/formats/html-data/charset.ts';
import type { Document } from '../../../shared/formats/html-data/document.ts';
import type { Triple } from '../../../shared/formats/html-data/page-graph.ts';
import { accountsOfMain, isRecommended, mainOffer } from './main-product.ts';
import { describeProducts } from './markup.ts';
import { combine, type Offer, type PageOffer, sellerOf } from './offer.ts';
import { Outline } from './outline.ts';
import { withRaisedCents } from './raised-cents.ts';
import { thingsOf } from './things.ts';
import { BUY, PRICE_NAME } from './words.ts';

const SIGNS = new RegExp(`${PRICE_NAME.source}|cart|basket|sku|stock`, 'i');

/** False for a page that need not be parsed, if it has no markup either. */
export const mayShowOffer = ({ bytewise, utf8 }: PageText): boolean =>
  SIGNS.test(bytewise) || BUY.test(utf8.toString());

const keysOf = ({ gtin, sku, sameAs, name }: Offer): string[] =>
  Object.entries({ gtin, sku, sameAs, name }).flatMap(([kind, value]) => (value ? `${kind} ${value}` : []));

const conflict = (a: Offer, b: Offer): boolean =>
  (['gtin', 'sku', 'sameAs'] as const).some((field) => a[field] && b[field] && a[field] !== b[field]) ||
  Boolean(a.seller && b.seller && sellerOf(a) !== sellerOf(b));

/** Of a named seller at another price, where the main offer may name none. */
const isRival = (main: Offer, other: Offer): boolean =>
  sellerOf(other) !== sellerOf(main) && other.seller !== null && other.price !== main.price;

/** The syntaxes of a page often repeat each other. What nothing names or identifies is left out. */
function withoutRepeats(main: PageOffer | undefined, others: PageOffer[]): PageOffer[] {
  const offers = main ? [main] : [];
  /** By key, and by key and seller. An offer that names no seller repeats that of any. */
  const known = new Map<string, PageOffer>();
  const note = (offer: PageOffer, keys: string[]): void => {
    for (const key of keys) known.set(key, offer).set(`${key}\n${sellerOf(offer)}`, offer);
  };
  if (main) note(main, keysOf(main));
  for (const other of others) {
    const keys = keysOf(other);
    const same = keys
      .flatMap((key) => (other.seller ? [`${key}\n${sellerOf(other)}`, `${key}\n`] : key))
      .map((key) => known.get(key))
      .find((offer) => offer && !conflict(offer, other) && !(offer.isMain && isRival(offer, other)));
    if (same?.isMain || keys.length === 0) continue;
    if (same) Object.assign(same, combine(same, other), { isSold: same.isSold || other.isSold });
    else offers.push(other);
    note(same ?? other, keys);
  }
  return offers;
}

/** An offer for each product of a page and each of its sellers. That of its own product, if it has one, comes first. */
export function offersOf(document: Document, triples: Triple[], url: string): PageOffer[] {
  const things = thingsOf(withRaisedCents(triples, document));
  const openGraph = things.find(({ syntax }) => syntax === 'opengraph');
  const outline = new Outline(document, openGraph?.texts('title')[0]);
  const products = describeProducts(things, url);
  const accounts = new Set(accountsOfMain(products, outline, url));
  const main = mainOffer([...accounts], openGraph, outline, url);
  // On a list of products, the price nearest to the headline is that of the first.
  const hasItsPrice = ({ price }: Offer): boolean => Boolean(price) && price === main?.price;
  const isList =
    accounts.size === 0 &&
    !main?.sku &&
    products.some(({ offer, variants }) => [offer, ...variants].some(hasItsPrice));
  const own = isList ? undefined : main;
  const others = products.flatMap((product) => {
    const { thing, offer, variants, otherSellers } = product;
    const isOwn = accounts.has(product);
    // Beside a product of the page's own, the others are recommendations. On a list, those with an offer are for sale.
    const isListed = !own && !isRecommended(thing);
    return [...(isOwn ? [] : [offer]), ...otherSellers, ...variants].map((other) => ({
      ...other,
      isMain: false,
      isSold: isOwn ? Boolean(own?.isSold) : isListed && (other.price ?? other.availability) !== null,
      skuIsLocal: false,
    }));
  });
  const offers = withoutRepeats(own, others);
  // Belarus writes its rouble as Russia does, so only a code tells the two apart.
  if (
    /^https?:\/\/[^/]*\.by(?:[:/]|$)/i.test(url) &&
    !triples.some(({ object }) => /^"RU[BR]"/i.test(object))
  ) {
    for (const offer of offers) if (offer.currency === 'RUB') offer.currency = 'BYN';
  }
  return offers;
}
