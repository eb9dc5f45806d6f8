/** The index of the last of some ascending bounds that is at or below a value; 0 below them all. */
export function groupOf(firsts: ArrayLike<number>, value: number): number {
  let low = 0;
  for (let high = firsts.length - 1; low < high; ) {
    const middle = (low + high + 1) >>> 1;
    if (firsts[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** By code unit, which is the same in every locale. */
export const byText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
