// Which identifiers are evidence that two offers are of one product.
import type { PageOffer } from '../offers/offer.ts';

/** What is left of a code when a theme, a plug-in or a manual has filled it in. */
const SAMPLE_WORDS = /default|sample|example|demo|dummy|test|placeholder|unknown|lorem|your|here/gi;
/** What any shop may put before its own numbers. */
const GENERIC_WORDS =
  /sku|prod(?:uct)?|item|art(?:icle|ikel)?|code|model|ref|id|no|nr|abc(?:de?)?|xyz|xxx+/gi;
/** From the examples in Google's guides to product markup, which pages copy unchanged. */
const COPIED = /^0*(?:446310786|9780446310789|12345600012)$/;
/** The sample goods of WooCommerce and Magento, and the example in Shopify's manual. */
const SAMPLE_GOODS = /^(?:woo-|24-[MWU][BG]\d\d|ABC-12345\b)/i;
/** A profile is the same for all that a shop sells, and for a maker's whole range. */
const PROFILE =
  /^(?:[\w-]+\.)*(?:facebook|instagram|twitter|x|youtube|pinterest|linkedin|tiktok|vk|example)\.(?:com|org)\//;

/** One digit over and over, or digits that count up or down. */
const isRun = (digits: string): boolean =>
  /^(\d)\1*$/.test(digits) || '0123456789012345'.includes(digits) || '9876543210'.includes(digits);

const alphanumeric = (code: string): string => code.replace(/[^\p{L}\p{N}]/gu, '');

/** Shops number their goods from 1, so two of them share a short number by chance, or a mere word. */
function tellsAcrossCompanies(sku: string): boolean {
  const code = alphanumeric(sku);
  const digits = code.replace(/\D/g, '').replace(/^0+/, '');
  const letters = code.replace(/\d/g, '');
  if (digits === '' || SAMPLE_GOODS.test(sku) || COPIED.test(code)) return false;
  const isPlainNumber = letters.replace(SAMPLE_WORDS, '').replace(GENERIC_WORDS, '') === '';
  if (isPlainNumber) return digits.length >= 7 && !isRun(digits);
  return code.length >= 4 && !(letters.length === 1 && /^\D0+\d\d?$/.test(code));
}

/** Such as `default-sku`, which does not even tell one product of a shop from another. */
const isSampleSku = (sku: string): boolean =>
  alphanumeric(sku).replace(SAMPLE_WORDS, '').replace(GENERIC_WORDS, '') === '';

function isSampleGtin(gtin: string): boolean {
  return (
    COPIED.test(gtin) ||
    isRun(
      gtin
        .slice(0, -1)
        .replace(/^0*(?:978)?/, '')
        .replace(/0+$/, '') || '0',
    )
  );
}

const bareUrl = (url: string): string =>
  url.replace(/^https?:\/\/(?:www\.)?([^/]*)/i, (_, host: string) => host.toLowerCase()).replace(/\/$/, '');

/** Each as `kind:value`. One that ends in ` @company` joins that company's offers alone. */
export function keysOf({ gtin, sameAs, sku, skuIsLocal }: PageOffer, company: string): string[] {
  const page = sameAs && bareUrl(sameAs).replaceAll(' ', '%20');
  return [
    gtin && !isSampleGtin(gtin) && `gtin:${gtin}`,
    sku &&
      !isSampleSku(sku) &&
      `sku:${sku.toUpperCase()}${!skuIsLocal && tellsAcrossCompanies(sku) ? '' : ` @${company}`}`,
    page && !PROFILE.test(page) && `same_as:${page}`,
  ].filter((key) => typeof key === 'string');
}

/** For an offer with no other. */
export const keyByName = (name: string | null, url: string, company: string): string =>
  `${name ? `name:${name.toLowerCase()}` : `url:${bareUrl(url)}`} @${company}`;
