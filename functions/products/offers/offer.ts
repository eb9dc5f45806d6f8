export type Availability = 'InStock' | 'OutOfStock';

export interface Offer {
  name: string | null;
  brand: string | null;
  sku: string | null;
  gtin: string | null;
  mpn: string | null;
  sameAs: string | null;
  price: number | null;
  currency: string | null;
  availability: Availability | null;
  /** As the markup names it. */
  seller: string | null;
}

export interface PageOffer extends Offer {
  isMain: boolean;
  /** Whether the page offers it for sale, as against recommending, reviewing or naming it. */
  isSold: boolean;
  /** Whether the SKU is only the shop's number for its page, and so says nothing of other shops' products. */
  skuIsLocal: boolean;
}

export const NO_OFFER: Offer = {
  name: null,
  brand: null,
  sku: null,
  gtin: null,
  mpn: null,
  sameAs: null,
  price: null,
  currency: null,
  availability: null,
  seller: null,
};

const FIELDS = Object.keys(NO_OFFER) as (keyof Offer)[];

/** Each field from the first account that has it. A price keeps the currency that came with it. */
export function combine(...accounts: Partial<Offer>[]): Offer {
  const offer = { ...NO_OFFER };
  const fill = <Field extends keyof Offer>(field: Field, from: Partial<Offer>): void => {
    offer[field] ??= from[field] ?? NO_OFFER[field];
  };
  for (const account of accounts) for (const field of FIELDS) fill(field, account);
  offer.currency = accounts.find(({ price }) => price != null)?.currency ?? offer.currency;
  return offer;
}

export const sellerOf = ({ seller }: Offer): string => seller?.toLowerCase() ?? '';

/** Something that speaks for a reading of a page or, with a negative weight, against it. */
export type Cue = [holds: boolean, weight: number];

export const weightOf = (cues: Cue[]): number =>
  cues.reduce((sum, [holds, weight]) => sum + (holds ? weight : 0), 0);

const LONGEST_NAME = 500;

/** On one line, and of bounded length. */
export function tidy(text: string): string {
  const line = text
    .trim()
    .slice(0, 20 * LONGEST_NAME)
    .replace(/[\s\p{Cc}]+/gu, ' ');
  return line.slice(0, LONGEST_NAME).trim();
}
