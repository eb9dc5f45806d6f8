import { wordsOf } from '../offers/outline.ts';
import { keyByName } from './keys.ts';
import type { Listing } from './matching.ts';

/** Two may be one product in two languages. */
export const UNLIKE_PRODUCTS = 3;

interface Seen {
  words: Set<string>;
  price: number | null;
}

function areUnlike(a: Seen, b: Seen): boolean {
  const shared = [...a.words].filter((word) => b.words.has(word)).length;
  return 2 * shared < Math.min(a.words.size, b.words.size) && (a.price === null || a.price !== b.price);
}

/** Finds the keys that a shop's template prints on every page: those that it gives to unlike names at unlike prices. */
export class TemplateKeys {
  readonly found = new Set<string>();
  private readonly seen = new Map<string, Seen[]>();

  /** `keys` are those of the listing's that enough offers have. */
  note({ company, name, price, currency }: Listing, keys: string[]): void {
    if (!name || keys.length === 0) return;
    const own = { words: wordsOf(name), price };
    for (const key of keys.filter((key) => !this.found.has(key))) {
      const use = `${key}\n${company}\n${currency}`;
      const others = this.seen.get(use) ?? [];
      this.seen.set(use, others);
      if (others.every((other) => areUnlike(own, other)) && others.push(own) === UNLIKE_PRODUCTS)
        this.found.add(key);
    }
  }

  without(listing: Listing): Listing {
    const keys = listing.keys.filter((key) => !this.found.has(key));
    return {
      ...listing,
      keys: keys.length > 0 ? keys : [keyByName(listing.name, listing.url, listing.company)],
    };
  }
}
