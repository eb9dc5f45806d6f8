import type { Graph } from './metrics.ts';

/** Pairs are counted among this many companies, those with the most shared products. */
export const COMPARED_COMPANIES = 300;
const LISTED_PAIRS = 200;
const DRAWN_COMPANIES = 30;
const DRAWN_PRODUCTS = 150;

/** What the report shows of a snapshot's graph. */
export interface Overlap {
  /** How many pairs of the compared companies share a product. */
  pairCount: number;
  pairs: { companies: [string, string]; shared: number; jaccard: number }[];
  /** The drawn ones, and for each drawn product the indexes of those that sell it. */
  companies: { name: string; degree: number }[];
  products: { name: string; sellers: number[]; isShared: boolean }[];
}

export function overlapOf(
  graph: Graph,
  nameOf: (product: string) => string | null,
): Overlap & { shared: number } {
  const { companies, products, sellers, goods } = graph;
  const degrees = new Uint32Array(companies.length + products.length);
  for (const ends of [sellers, goods]) for (const node of ends) degrees[node]++;
  const sharing = companies.map(() => 0);
  for (const [edge, product] of goods.entries()) if (degrees[product] > 1) sharing[sellers[edge]]++;
  const leaders = [...companies.keys()]
    .sort((a, b) => sharing[b] - sharing[a] || degrees[b] - degrees[a])
    .slice(0, COMPARED_COMPANIES);
  const ranks = new Map(leaders.map((node, rank) => [node, rank]));

  const soldBy = new Map<number, number[]>();
  for (const [edge, product] of goods.entries()) {
    const rank = ranks.get(sellers[edge]);
    if (rank === undefined || (degrees[product] === 1 && rank >= DRAWN_COMPANIES)) continue;
    if (!soldBy.get(product)?.push(rank)) soldBy.set(product, [rank]);
  }
  const common = leaders.map(() => new Uint32Array(leaders.length));
  for (const group of soldBy.values()) for (const a of group) for (const b of group) common[a][b]++;

  const pairs = leaders.flatMap((first, a) =>
    leaders.flatMap((second, b): Overlap['pairs'] => {
      const shared = b > a ? common[a][b] : 0;
      const jaccard = shared / (degrees[first] + degrees[second] - shared);
      return shared > 0 ? [{ companies: [companies[first], companies[second]], shared, jaccard }] : [];
    }),
  );
  // After the shared products, the companies take turns, so that a large one does not fill the picture alone.
  const turns = leaders.map(() => 0);
  const drawn = [...soldBy]
    .map(([node, group]) => ({
      key: products[node - companies.length],
      sellers: group.filter((rank) => rank < DRAWN_COMPANIES),
      isShared: degrees[node] > 1,
      turn: degrees[node] > 1 ? -1 : turns[group[0]]++,
    }))
    .filter(({ sellers }) => sellers.length > 0)
    .sort((a, b) => b.sellers.length - a.sellers.length || a.turn - b.turn);
  return {
    shared: degrees.subarray(companies.length).filter((degree) => degree > 1).length,
    pairCount: pairs.length,
    pairs: pairs.sort((a, b) => b.shared - a.shared).slice(0, LISTED_PAIRS),
    companies: leaders
      .slice(0, DRAWN_COMPANIES)
      .map((node) => ({ name: companies[node], degree: degrees[node] })),
    products: drawn
      .slice(0, DRAWN_PRODUCTS)
      .map(({ key, sellers, isShared }) => ({ name: nameOf(key) ?? key, sellers, isShared })),
  };
}
