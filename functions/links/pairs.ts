import { type Life, unbroken } from './lives.ts';
import type { LinkRow, PageRow } from './stages/trace.ts';
import { type Address, keyOf, loadTimelines, sizeAt, type Timeline } from './timeline.ts';

/** A title, with the links that lead to it. */
export interface Target {
  title: string;
  /** Absent if it is not in the input. */
  page?: PageRow;
  incoming: Pair[];
  /** How many lives of links were too short to keep. */
  shortLives: number;
}

/** All the links from one page to another, whichever redirects they went through. */
export interface Pair extends Pick<LinkRow, 'source' | 'sourceId' | 'timeline'> {
  target: Target;
  /** Never empty. */
  lives: Life[];
}

const TIMELINES_AT_ONCE_BYTES = 32 << 20;

/** From the links to one title, in the order of their sources. */
export function targetOf(links: LinkRow[], page: PageRow | undefined, minLife = 0): Target {
  const target: Target = { title: links[0].target, page, incoming: [], shortLives: 0 };
  let first = 0;
  for (const [i, { source, sourceId, timeline }] of links.entries()) {
    if (source === links[i + 1]?.source) continue;
    const all = unbroken(links.slice(first, i + 1).flatMap((link) => link.lives));
    const lives = all.filter(({ from, to }) => to - from >= minLife);
    target.shortLives += all.length - lives.length;
    if (lives.length > 0) target.incoming.push({ source, sourceId, timeline, target, lives });
    first = i + 1;
  }
  return target;
}

export interface Batch {
  pairs: Pair[];
  /** Those of the source and the target, or none if there is nothing to compare. */
  timelinesOf(pair: Pair): Timeline[];
}

/** As many pairs at a time as their timelines fit in memory. Without `shards`, none are loaded. */
export async function* batchesOf(targets: Target[], shards?: string[]): AsyncGenerator<Batch> {
  const addressesOf = ({ timeline, target: { page } }: Pair): Address[] =>
    shards && page ? [timeline, page.timeline] : [];
  const all = targets.flatMap(({ incoming }) => incoming);
  for (let first = 0, end = 0; first < all.length; first = end) {
    const addresses = new Map<number, Address>();
    for (let bytes = 0; end < all.length && bytes < TIMELINES_AT_ONCE_BYTES; end++) {
      for (const address of addressesOf(all[end])) {
        if (!addresses.has(keyOf(address))) bytes += sizeAt(address);
        addresses.set(keyOf(address), address);
      }
    }
    const loaded = await loadTimelines(shards ?? [], addresses.values());
    yield {
      pairs: all.slice(first, end),
      timelinesOf: (pair) => addressesOf(pair).flatMap((address) => loaded.get(keyOf(address)) ?? []),
    };
  }
}
