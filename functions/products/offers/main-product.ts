import {
  canBeBought,
  scriptedSku,
  shopNumber,
  shownAvailability,
  shownBrand,
  shownGtin,
  shownSku,
} from './cues.ts';
import { cleanSku } from './identifiers.ts';
import { type Described, statedBy } from './markup.ts';
import { type Cue, combine, NO_OFFER, type Offer, type PageOffer, weightOf } from './offer.ts';
import type { Outline } from './outline.ts';
import { asReadersSeeIt, shownPrice } from './price-cues.ts';
import type { Thing } from './things.ts';

/** The properties by which a page recommends products, and those by which it lists them. */
const RECOMMENDING = [
  'isrelatedto',
  'issimilarto',
  'isaccessoryorsparepartfor',
  'isconsumablefor',
  'mentions',
];
const LISTING = ['itemlistelement', 'item'];

export const isRecommended = ({ roles }: Thing): boolean => RECOMMENDING.some((role) => roles.has(role));

/** The likeness from which a name counts as the page's title. */
const ALIKE = 0.6;
const LEAST_SCORE = 1.5;
/** What is sold out often has no price, and then a weakly marked amount is of something else. */
const SURE_PRICE = 4;

/** The last step of a URL's path, by which links to one page agree in spite of host, language and query. */
const slugOf = (url: string): string =>
  url.split(/[?#]/, 1)[0].split('/').findLast(Boolean)?.toLowerCase() ?? '';

/** The pieces of markup that describe the page's own product, the likeliest first. A list of products has none. */
export function accountsOfMain(products: Described[], outline: Outline, url: string): Described[] {
  const { elements } = outline.document;
  const canonical = elements.find((link) => link.name === 'link' && link.attribute('rel') === 'canonical');
  const slugs = [url, canonical?.attribute('href') ?? url].map(slugOf);
  const isInline = ({ syntax }: Thing): boolean => syntax === 'microdata' || syntax === 'rdfa';
  const eligible = products.filter(({ thing, offer }) => {
    if (isRecommended(thing) || LISTING.some((role) => thing.roles.has(role))) return false;
    return !(
      isInline(thing) &&
      outline.isElsewhere(elements[thing.place]) &&
      outline.likeTitle(offer.name) < 1
    );
  });

  const namesBySyntax = new Map(eligible.map(({ thing }) => [thing.syntax, new Set<string>()]));
  for (const { thing, offer } of eligible) if (offer.name) namesBySyntax.get(thing.syntax)?.add(offer.name);
  const cuesOf = ({ thing, offer, urls }: Described): Cue[] => [
    [(namesBySyntax.get(thing.syntax)?.size ?? 0) <= 1, offer.name ? 2 : LEAST_SCORE],
    [outline.likeTitle(offer.name) >= ALIKE, 0.5 + 2 * outline.likeTitle(offer.name)],
    [isInline(thing) && outline.holdsHeadline(elements[thing.place]), 2],
    [thing.roles.has('mainentity'), 3],
    [urls.length > 0, urls.some((link) => slugs.includes(slugOf(link))) ? LEAST_SCORE : -0.4],
    [offer.price !== null, 0.1],
  ];
  const [best, ...others] = eligible
    .map((product) => ({ product, score: weightOf(cuesOf(product)) }))
    .filter(({ score }) => score >= LEAST_SCORE)
    .sort((a, b) => b.score - a.score)
    .map(({ product }) => product);
  if (!best) return [];

  const syntaxes = new Set([best.thing.syntax]);
  const isSame = ({ thing, offer: { name, sku } }: Described): boolean => {
    const leadsItsSyntax = syntaxes.size < syntaxes.add(thing.syntax).size;
    if (leadsItsSyntax && (!name || !best.offer.name || outline.likeTitle(name) >= ALIKE)) return true;
    return sku && best.offer.sku ? sku === best.offer.sku : !name || name === best.offer.name;
  };
  return [best, ...others.filter(isSame)];
}

function saleOf(stated: Offer, accounts: Described[], outline: Outline): Partial<Offer> {
  const notice = stated.availability ?? shownAvailability(outline);
  // Beside a button that works, "sold out" is said of one size or colour.
  const availability = stated.availability ?? (canBeBought(outline) ? 'InStock' : notice);
  const prices = accounts[0]?.prices ?? [];
  if (stated.price && stated.currency && prices.length <= 1) return { availability };

  const shown = shownPrice(outline);
  if (!shown || (availability === 'OutOfStock' && shown.score < SURE_PRICE)) return { availability };
  // Of several offers with nothing else to tell them apart, the page shows the one that holds.
  const isOneOfSeveral = prices.includes(shown.price) && accounts[0].variants.length === 0;
  const agrees = !stated.price || shown.price === stated.price || isOneOfSeveral;
  return agrees
    ? { price: shown.price, currency: stated.currency ?? shown.currency, availability }
    : { availability };
}

function skuOf(
  stated: Offer,
  accounts: Described[],
  outline: Outline,
  url: string,
): Pick<PageOffer, 'sku' | 'skuIsLocal'> {
  const hasVariants = accounts.some(({ variants }) => variants.length > 0);
  const printed = !stated.sku || hasVariants ? shownSku(outline) : null;
  // Where the markup has only the SKUs of sizes, the page prints the stem that they share.
  const sku = printed && (stated.sku?.startsWith(printed) ?? true) ? printed : stated.sku;
  if (sku) return { sku, skuIsLocal: false };
  const productIds = accounts.map(({ thing }) =>
    thing.first(['productid'], (id) => (id.includes(':') ? null : cleanSku(id))),
  );
  return {
    sku: productIds.find(Boolean) ?? scriptedSku(outline) ?? shopNumber(outline, url),
    skuIsLocal: true,
  };
}

/** The page's own product, if it has one: what the markup states, completed from what the page shows. */
export function mainOffer(
  accounts: Described[],
  openGraph: Thing | undefined,
  outline: Outline,
  url: string,
): PageOffer | undefined {
  const shared = openGraph ? statedBy(openGraph) : NO_OFFER;
  const stated = combine(...accounts.map(({ offer }) => offer), { name: outline.title }, shared);
  const isDeclared =
    accounts.length > 0 ||
    Boolean(shared.price) ||
    /product(\.item)?$/i.test(openGraph?.texts('type')[0] ?? '');
  if (!isDeclared && !outline.headline) return undefined;

  if (stated.price && accounts[0]?.thing.syntax === 'microdata')
    stated.price = asReadersSeeIt(stated.price, stated.currency, outline);
  const offer = combine(saleOf(stated, accounts, outline), stated);
  const code = skuOf(stated, accounts, outline, url);
  // An article may name a price and a form may hold an id, so it takes two such signs to make a product page.
  if (!isDeclared && [offer.price, offer.availability, code.sku].filter(Boolean).length < 2) return undefined;
  const isOnlyReviewed = !stated.price && accounts.some(({ thing }) => thing.roles.has('itemreviewed'));
  return {
    ...offer,
    ...code,
    gtin: offer.gtin ?? shownGtin(outline),
    brand: offer.brand ?? shownBrand(outline),
    availability: offer.availability ?? (offer.price ? 'InStock' : null),
    isMain: true,
    isSold: !isOnlyReviewed || (offer.price !== null && canBeBought(outline)),
  };
}
