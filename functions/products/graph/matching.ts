import { exchange } from '../../../shared/engine/api/exchange.ts';
import { layout } from '../../../shared/formats/rows.ts';
import type { PageOffer } from '../offers/offer.ts';
import { keyByName, keysOf } from './keys.ts';
import type { Graph } from './metrics.ts';

/** An offer, as much of it as matching needs. */
export interface Listing {
  company: string;
  url: string;
  name: string | null;
  price: number | null;
  currency: string | null;
  /** At least one, each as `kind:value`. */
  keys: string[];
}

const LISTING = layout.row({
  snapshot: layout.number,
  company: layout.string,
  url: layout.string,
  name: layout.stringOrNull,
  price: layout.orNull(layout.number),
  currency: layout.stringOrNull,
  keys: layout.list(layout.string),
});
export const listings = exchange('listings', LISTING, { range: ({ snapshot }) => snapshot });

/** What a page sells. Its sellers' offers of one product are one listing. */
export function listingsOf(offers: PageOffer[], company: string, url: string): Listing[] {
  const distinct = new Map<string, Listing>();
  for (const offer of offers.filter(({ isSold }) => isSold)) {
    const { name, price, currency } = offer;
    const keys = keysOf(offer, company);
    if (keys.length === 0) keys.push(keyByName(name, url, company));
    if (!distinct.has(keys.join('\n')))
      distinct.set(keys.join('\n'), { company, url, name, price, currency, keys });
  }
  return [...distinct.values()];
}

/** Numbers strings in the order in which they come. */
class Register {
  readonly numbers = new Map<string, number>();
  readonly texts: string[] = [];

  numberOf(text: string): number {
    const number = this.numbers.get(text) ?? this.texts.push(text) - 1;
    this.numbers.set(text, number);
    return number;
  }
}

/** Joins the offers of a snapshot into products: two that share a key are one product, and so on in a chain. */
export class Matcher {
  private readonly keys = new Register();
  private readonly companies = new Register();
  /** By key: a forest whose roots are each product's least key, and how many offers have the key. */
  private readonly parents: number[] = [];
  private readonly uses: number[] = [];
  private readonly names: (string | null)[] = [];
  /** By offer: its company and one of its keys. */
  private readonly sellers: number[] = [];
  private readonly goods: number[] = [];

  add({ company, name, keys }: Listing): void {
    const numbers = keys.map((key) => this.keys.numberOf(key));
    for (const key of numbers) {
      this.parents[key] ??= key;
      this.uses[key] = (this.uses[key] ?? 0) + 1;
      // The least of its names, so that the order of the pages does not matter.
      const known = this.names[key] ?? null;
      this.names[key] = known === null || (name !== null && name < known) ? name : known;
      const [a, b] = [this.rootOf(numbers[0]), this.rootOf(key)];
      if (this.keys.texts[a] < this.keys.texts[b]) this.parents[b] = a;
      else this.parents[a] = b;
    }
    this.sellers.push(this.companies.numberOf(company));
    this.goods.push(numbers[0]);
  }

  /** How many offers have a key. */
  usesOf(key: string): number {
    return this.uses[this.keys.numberOf(key)];
  }

  /** The product that a key joined, named by its least key. Undefined if only one offer has the key. */
  joinedBy(key: string): string | undefined {
    const number = this.keys.numberOf(key);
    return this.uses[number] > 1 ? this.keys.texts[this.rootOf(number)] : undefined;
  }

  nameOf(product: string): string | null {
    return this.names[this.keys.numberOf(product)];
  }

  /** With nodes and edges sorted, so that it does not depend on the order of the pages. */
  graph(): Graph {
    const companies = this.companies.texts.toSorted();
    const products = this.keys.texts.filter((_, key) => this.parents[key] === key).sort();
    const nodesOf = (register: Register, sorted: string[], first: number): Uint32Array => {
      const nodes = new Uint32Array(register.texts.length);
      for (const [i, text] of sorted.entries()) nodes[register.numberOf(text)] = first + i;
      return nodes;
    };
    const companyNodes = nodesOf(this.companies, companies, 0);
    const productNodes = nodesOf(this.keys, products, companies.length);
    const size = companies.length + products.length;
    const edges = Float64Array.from(
      this.goods,
      (key, offer) => companyNodes[this.sellers[offer]] * size + productNodes[this.rootOf(key)],
    )
      .sort()
      .filter((edge, i, all) => edge !== all[i - 1]);
    const sellers = Uint32Array.from(edges, (edge) => edge / size);
    return { companies, products, sellers, goods: Uint32Array.from(edges, (edge) => edge % size) };
  }

  private rootOf(key: number): number {
    const { parents } = this;
    let root = key;
    while (parents[root] !== root) {
      parents[root] = parents[parents[root]];
      root = parents[root];
    }
    return root;
  }
}
