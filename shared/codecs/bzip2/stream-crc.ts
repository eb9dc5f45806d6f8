import type { CrcShare } from '../codec.ts';
import type { Damage } from '../damage.ts';

/** A stream's CRC so far, after more of its blocks. */
export function addCrcShare(crc: number, { blocks, crc: added }: CrcShare): number {
  return ((crc << blocks) | (crc >>> -blocks)) ^ added;
}

/**
 * Sums a task's shares into at most two: up to the first end of a stream, and since the last.
 * The streams between were checked as they were decoded.
 */
export function sumCrcShares(crcShares: CrcShare[]): CrcShare[] {
  const sums: CrcShare[] = [];
  for (const crcShare of crcShares) {
    const open = sums.at(-1)?.ends === false ? sums.pop() : undefined;
    if (crcShare.ends && sums.length > 0) continue;
    sums.push(
      open
        ? { ...crcShare, blocks: open.blocks + crcShare.blocks, crc: addCrcShare(open.crc, crcShare) }
        : crcShare,
    );
  }
  return sums;
}

export const wrongStreamCrc = (at: number): Damage => ({
  at,
  cause: 'the bzip2 stream that ends here fails its CRC, so a whole block may be missing.',
  loses: 'nothing',
});
