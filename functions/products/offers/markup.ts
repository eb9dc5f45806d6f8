import { BrokenPage } from '../../../shared/formats/html-data/broken-page.ts';
import { cleanCurrency, statedCurrency } from './currencies.ts';
import { cleanGtin, cleanMpn, cleanSku } from './identifiers.ts';
import { type Availability, combine, type Offer, sellerOf } from './offer.ts';
import { parsePrice } from './prices.ts';
import type { Thing } from './things.ts';
import { IN_STOCK, OUT_OF_STOCK } from './words.ts';

const PRODUCT_TYPES = [
  'product',
  'productgroup',
  'productmodel',
  'individualproduct',
  'someproducts',
  'someitems',
];
const OFFER_TYPES = ['offer', 'aggregateoffer', 'offering'];
/** They have offers, but are the seller or the page. */
const NOT_FOR_SALE = /organization|business|store$|page$|website|businessentity/;

/** Of one page. Products that share their offers could otherwise make a small page give millions of rows. */
const MAX_OFFERS = 20_000;
/** A group holds variants, a variant an aggregate offer, and that the offers. */
const MAX_LEVELS = 4;

/** A product as one piece of markup describes it. */
export interface Described {
  thing: Thing;
  /** In the variant that the page shows. */
  offer: Offer;
  /** Its other variants, where they have an identifier of their own. */
  variants: Offer[];
  /** What other sellers ask for the variant shown: the first offer of each, one in stock if it has any. */
  otherSellers: Offer[];
  /** Of all its offers, each once. */
  prices: number[];
  urls: string[];
}

function availabilityOf(text: string): Availability | null {
  const word = text
    .slice(text.lastIndexOf('/') + 1)
    .replace(/[\s_-]/g, '')
    .toLowerCase();
  if (
    /outofstock|soldout|discontinued|^(not|no|un)(instock|stock|available)|^oos$|^false$/.test(word) ||
    OUT_OF_STOCK.test(text)
  )
    return 'OutOfStock';
  const canBeOrdered = /instock|limited|only$|preorder|presale|backorder|madetoorder|^available|^true$/;
  return canBeOrdered.test(word) || IN_STOCK.test(text) ? 'InStock' : null;
}

/** Not a former price, one for members alone, or a charge on top. */
function isSellingPrice(specification: Thing): boolean {
  return (
    !/list|strike|msrp|srp/i.test(specification.texts('pricetype')[0] ?? '') &&
    !specification.has('validformembertier') &&
    ![...specification.types].some((type) => type.endsWith('chargespecification'))
  );
}

function priceOf(thing: Thing): Partial<Offer> {
  for (const source of [thing, ...thing.things('pricespecification').filter(isSellingPrice)]) {
    const currency =
      source.first(['pricecurrency'], cleanCurrency) ?? source.first(['price'], statedCurrency);
    const amountIn = (text: string): number | null => parsePrice(text, { currency });
    // Open Graph templates fill in a sale price of 0 where there is no sale.
    const price =
      source.first(['sale_price:amount'], amountIn) ||
      source.first(['price', 'lowprice', 'minprice'], amountIn);
    if (price !== null) return { price, currency };
  }
  return {};
}

function nameOf(thing: Thing, property: string): string | null {
  const named = thing.things(property)[0];
  return (
    (named ? named.texts('name')[0] : thing.texts(property).find((text) => !/^https?:/.test(text))) ?? null
  );
}

/** What a thing says itself, be it a product or an offer. */
export function statedBy(thing: Thing): Offer {
  const prefixed = (prefix: RegExp, clean: (text: string) => string | null): string | null =>
    thing.first(['productid', 'identifier'], (text) =>
      prefix.test(text) ? clean(text.replace(prefix, '')) : null,
    );
  return combine(priceOf(thing), {
    name: thing.texts('name')[0] ?? thing.texts('title')[0],
    brand: nameOf(thing, 'brand') ?? nameOf(thing, 'manufacturer'),
    sku: thing.first(['sku'], cleanSku) ?? prefixed(/^sku:/i, cleanSku),
    gtin: thing.first(['gtin'], cleanGtin) ?? prefixed(/^(gtin\d*|ean|upc|isbn):/i, cleanGtin),
    mpn: thing.first(['mpn'], cleanMpn) ?? prefixed(/^mpn:/i, cleanMpn),
    sameAs: thing.texts('sameas').find((text) => /^https?:\/\/[^/]+\/./i.test(text)),
    currency: thing.first(['pricecurrency'], cleanCurrency),
    availability: thing.first(['availability'], availabilityOf),
    seller: nameOf(thing, 'seller'),
  });
}

interface Variant {
  offer: Offer;
  urls: string[];
}

const urlsOf = (thing: Thing): string[] => thing.texts('url').slice(0, 1);

const partsOf = (thing: Thing): Thing[] => [...thing.things('hasvariant'), ...thing.things('offers')];

/** Finds a product's offers and variants, down to those that hold no others. Each inherits from those above it. */
class VariantFinder {
  private readonly stated = new Map<Thing, Offer>();
  private visits = 0;

  find(thing: Thing, parts: Thing[], level = 1): Variant[] {
    if (++this.visits > MAX_OFFERS) throw new BrokenPage(`more than ${MAX_OFFERS} products and offers`);
    const own = this.stated.get(thing) ?? statedBy(thing);
    this.stated.set(thing, own);
    if (parts.length === 0) return [{ offer: own, urls: urlsOf(thing) }];
    return parts
      .flatMap((part) => this.find(part, level < MAX_LEVELS ? partsOf(part) : [], level + 1))
      .map(({ offer, urls }) => ({ offer: combine(offer, own), urls: [...urls, ...urlsOf(thing)] }));
  }
}

const parametersOf = (url: string): string[] => /\?([^#]+)/.exec(url)?.[1].split('&') ?? [];

/** The variant whose link has the query of the page's URL, to which a campaign may have added its own parameters. */
function variantAt(pageUrl: string, variants: Variant[]): Variant | undefined {
  const asked = new Set(parametersOf(pageUrl));
  const isAsked = ({ urls: [url = ''] }: Variant): boolean =>
    url.includes('?') && parametersOf(url).every((parameter) => asked.has(parameter));
  const fitting = variants.filter(isAsked);
  return fitting.find(({ urls }) => urls[0] === pageUrl) ?? (fitting.length === 1 ? fitting[0] : undefined);
}

function describe(thing: Thing, all: Variant[], pageUrl: string): Described {
  const own = statedBy(thing);
  const priced = all.some(({ offer }) => offer.price) ? all.filter(({ offer }) => offer.price) : all;
  const shown =
    variantAt(pageUrl, priced) ??
    priced.find(({ offer }) => offer.sku === own.sku && offer.availability !== 'OutOfStock') ??
    priced.find(({ offer }) => own.sku && offer.sku === own.sku) ??
    priced.find(({ offer }) => offer.availability !== 'OutOfStock') ??
    priced[0];
  const { name, sku } = own;
  const offer = combine({ name, sku }, shown.offer);
  const differs = ({ sku, gtin }: Offer): boolean => sku !== shown.offer.sku || gtin !== shown.offer.gtin;
  // What identifies the product as a whole would join all of its variants into one.
  const apart = (variant: Offer): Offer => ({
    ...variant,
    gtin: variant.gtin === own.gtin ? null : variant.gtin,
  });
  const variants = all
    .map((variant) => variant.offer)
    .filter(differs)
    .map(apart);
  const bySeller = new Map<string, Offer>();
  for (const { offer: other } of all) {
    if (!other.seller || sellerOf(other) === sellerOf(offer) || differs(other)) continue;
    const known = bySeller.get(sellerOf(other));
    if (!known || (known.availability === 'OutOfStock' && other.availability !== 'OutOfStock')) {
      bySeller.set(sellerOf(other), combine({ name, sku }, other));
    }
  }
  const ofSeller = priced.filter((variant) => sellerOf(variant.offer) === sellerOf(offer));
  const prices = [...new Set(ofSeller.flatMap((variant) => variant.offer.price ?? []))];
  return {
    thing,
    offer,
    variants,
    otherSellers: [...bySeller.values()],
    prices,
    urls: [...urlsOf(thing), ...shown.urls],
  };
}

const isOffer = ({ types }: Thing): boolean => OFFER_TYPES.some((type) => types.has(type));

function isProduct(thing: Thing): boolean {
  if (PRODUCT_TYPES.some((type) => thing.types.has(type))) return !thing.roles.has('hasvariant');
  if (isOffer(thing) || thing.types.size === 0 || [...thing.types].some((type) => NOT_FOR_SALE.test(type)))
    return false;
  return thing.things('offers').length > 0 || thing.roles.has('itemoffered');
}

/** The products of a page, and the offers that name no product. */
export function describeProducts(things: Thing[], pageUrl: string): Described[] {
  const offersOf = new Map<Thing, Thing[]>();
  for (const offer of things) {
    for (const product of offer.things('itemoffered')) {
      if (!offersOf.get(product)?.push(offer)) offersOf.set(product, [offer]);
    }
  }
  const products = things.filter(isProduct);
  const claimed = new Set(
    [...products, ...things.filter((t) => isOffer(t) || t.roles.has('hasvariant'))].flatMap(partsOf),
  );
  const stray = things.filter((t) => isOffer(t) && !claimed.has(t) && t.things('itemoffered').length === 0);
  const finder = new VariantFinder();
  return [...products, ...stray].map((thing) =>
    describe(thing, finder.find(thing, [...partsOf(thing), ...(offersOf.get(thing) ?? [])]), pageUrl),
  );
}
