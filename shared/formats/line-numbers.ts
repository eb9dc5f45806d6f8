import type { Partition } from '../codecs/codec.ts';
import { codecNamed } from '../codecs/codecs.ts';
import { ByteWindow } from '../codecs/window.ts';
import { readLines } from './lines.ts';

/** Decoded bytes. Further into a file, a line's number is not worth the wait. */
const FURTHEST_COUNTED = 512 << 20;

/** How many lines the earlier partitions of a file have, for a message. Undefined if they are too long or damaged. */
export async function linesBefore({ file, codec, start }: Partition): Promise<number | undefined> {
  if (start === 0) return 0;
  if (start * codecNamed(codec).expansion > FURTHEST_COUNTED) return undefined;
  let [lines, damaged] = [0, false];
  const window = new ByteWindow({ file, codec, start: 0, end: start }, undefined, () => {
    damaged = true;
  });
  try {
    for await (const _ of readLines(window, () => lines++));
  } finally {
    await window.close();
  }
  return damaged ? undefined : lines;
}
