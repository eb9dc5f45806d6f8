// When P tasks each write to R readers, receipts, plans and requests all grow as P × R. A wide exchange
// therefore writes only a few bands of neighbouring buckets, which `regroup.ts` then sorts into their buckets.
import { layout } from '../../formats/rows.ts';

/** Near the square root of the most buckets in use, where the two steps together take the fewest requests. */
export const BANDS = 64;

/** Reading this many byte ranges costs $0.20 of S3 requests, and listing them about 10 MB of receipts. */
const MOST_DIRECT_RANGES = 500_000;

/** The shape of an exchange. Each of its writers must give the same. */
export interface Spread {
  writers: number;
  /** They are numbered from 0. Any beyond these start over at the first band. */
  buckets: number;
}

/** How many buckets make a band: 1 when the exchange is narrow enough to be read directly. */
export function bandWidth({ writers, buckets }: Spread): number {
  return writers * buckets > MOST_DIRECT_RANGES ? Math.ceil(buckets / BANDS) : 1;
}

/** A row as it travels in a band. */
export const bandedLayout = layout.row({ bucket: layout.number, bytes: layout.bytes });
