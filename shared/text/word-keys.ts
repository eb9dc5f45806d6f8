// A word's key is a hash of 52 bits, so that counting and comparing words makes no strings.
import { unitAt } from '../base/code-units.ts';

/** Of the characters from `start` to `end`, with A to Z taken as lower case. Never 0. */
export function wordKey(text: string, start = 0, end = text.length): number {
  let high = 0x811c9dc5;
  let low = 0;
  for (let at = start; at < end; at++) {
    const code = unitAt(text, at);
    const lower = code >= 0x41 && code <= 0x5a ? code + 0x20 : code;
    high = Math.imul(high ^ lower, 0x01000193);
    low = Math.imul(low + lower, 0x9e3779b1) ^ (high >>> 15);
  }
  return (high >>> 0) * 2 ** 20 + (low >>> 12) + 1;
}

/** Some bits for each of a fixed number of keys, by open addressing. */
export class KeyTable {
  private readonly keys: Float64Array;
  private readonly bits: Uint8Array;

  constructor(most: number) {
    const slots = 4 << (32 - Math.clz32(most));
    this.keys = new Float64Array(slots);
    this.bits = new Uint8Array(slots);
  }

  get(key: number): number {
    return this.bits[this.slotOf(key)];
  }

  add(key: number, bits: number): void {
    const slot = this.slotOf(key);
    this.keys[slot] = key;
    this.bits[slot] |= bits;
  }

  private slotOf(key: number): number {
    const { keys } = this;
    let slot = key & (keys.length - 1);
    while (keys[slot] !== key && keys[slot] !== 0) slot = (slot + 1) & (keys.length - 1);
    return slot;
  }
}
