import { hashString } from '../../../../shared/base/random.ts';

/** Positions run from 0 up to this. */
export const POSITIONS = 2 ** 32;

/** Ends the part of a key that names a page, where a page has many keys. */
export const AFTER_PAGE = '\n';

const BUCKET_SHIFT = 22;
const WITHIN_BUCKET = 2 ** BUCKET_SHIFT - 1;

/** The positions from `first` to `last`, both included. */
export interface Stretch {
  first: number;
  last: number;
}

/**
 * Where a key is sorted. An exchange picks a page's bucket by the ten lowest bits of its hash, and here those come
 * first. So the keys of one task lie together, and the task reads few segments.
 */
export function positionOf(key: string): number {
  const hash = hashString(key);
  const end = key.indexOf(AFTER_PAGE);
  const ofPage = end < 0 ? hash : hashString(key.slice(0, end));
  return ((ofPage << BUCKET_SHIFT) | (hash >>> (32 - BUCKET_SHIFT))) >>> 0;
}

/** Holds all the keys of a page, among others. */
export function stretchOf(page: string): Stretch {
  const first = (positionOf(page) & ~WITHIN_BUCKET) >>> 0;
  return { first, last: first + WITHIN_BUCKET };
}

// A Bloom filter that lets through one absent key in a hundred.
const BITS_PER_KEY = 10;
const PROBES = 7;

/** Calls `visit` with each bit that stands for a position, until it returns false. */
function everyBit(
  filter: Uint8Array,
  position: number,
  visit: (byte: number, mask: number) => boolean,
): boolean {
  const bits = filter.length * 8;
  const step = (Math.imul(position, 0x9e3779b1) >>> 7) | 1;
  for (let i = 0; i < PROBES; i++) {
    const bit = (position + i * step) % bits;
    if (!visit(bit >>> 3, 1 << (bit & 7))) return false;
  }
  return true;
}

export function filterOf(positions: number[]): Uint8Array {
  const filter = new Uint8Array(Math.ceil((positions.length * BITS_PER_KEY) / 8) + 8);
  const set = (byte: number, mask: number): boolean => {
    filter[byte] |= mask;
    return true;
  };
  for (const position of positions) everyBit(filter, position, set);
  return filter;
}

export function mayHold(filter: Uint8Array, position: number): boolean {
  return everyBit(filter, position, (byte, mask) => (filter[byte] & mask) !== 0);
}
