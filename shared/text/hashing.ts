import { hashNumber } from '../base/random.ts';

/** A hash of every stretch of `shortest` to `longest` characters. */
export function characterGrams(text: string, shortest: number, longest: number): number[] {
  const hashes: number[] = [];
  for (let start = 0; start + shortest <= text.length; start++) {
    let bits = 0x811c9dc5;
    for (let length = 1; length <= longest && start + length <= text.length; length++) {
      bits = Math.imul(bits ^ text.charCodeAt(start + length - 1), 0x01000193);
      // 30 bits, which the engine stores without allocating.
      if (length >= shortest) hashes.push(hashNumber(bits) >>> 2);
    }
  }
  return hashes;
}
