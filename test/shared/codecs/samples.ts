import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../../shared/base/random.ts';
import { ByteWindow, wholeFile } from '../../../shared/codecs/window.ts';
import { fileInfo, scratch, scratchFile } from '../../support/files.ts';

/** What a system tool makes of some bytes. */
export const through = (input, tool, ...args) =>
  execFileSync(tool, args, { input, maxBuffer: 1 << 30, stdio: ['pipe', 'pipe', 'ignore'] });

/** A 7z archive with one nameless entry, as Wikimedia writes it. */
export function sevenZip(input, ...args) {
  const path = join(scratch(), 'a.7z');
  through(input, '7z', 'a', '-si', ...args, path);
  return readFileSync(path);
}

/** The bytes that a format would see in a file. */
export async function decodeFile(path) {
  const window = new ByteWindow(await wholeFile(fileInfo(path)));
  const parts = [];
  try {
    while (await window.more(window.bytes.length)) parts.push(Buffer.from(window.bytes));
  } finally {
    await window.close();
  }
  return Buffer.concat(parts);
}

export const decode = (contents) => decodeFile(scratchFile('input', contents));

export function noise(length, seed = 1, values = 256) {
  const random = new Random(seed);
  return Buffer.from(Uint8Array.from({ length }, () => random.below(values)));
}

/** Lines that are all different, so that a lost, doubled or spliced one shows. */
export function numberedLines(count) {
  const random = new Random(count);
  return Array.from(
    { length: count },
    (_, i) => `${i}:${'é-'.repeat(random.below(30))}${random.below(99)}:${i}`,
  );
}

export function flipped(bytes, bit) {
  const copy = Buffer.from(bytes);
  copy[bit >> 3] ^= 0x80 >> (bit & 7);
  return copy;
}
