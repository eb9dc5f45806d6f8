import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { formatCount } from '../../../shared/base/wording.ts';
import { copyLines } from './gather.ts';
import { flipped, noise, numberedLines, sevenZip, through } from './samples.ts';

const lines = numberedLines(9000);
const text = Buffer.from(`${lines.join('\n')}\n`);
const piecesOf = (bytes, size) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => bytes.subarray(i * size, (i + 1) * size));
const bzip2 = (bytes) => through(bytes, 'bzip2', '-1');

const PIECE = 60_000;
const single = bzip2(text);
const streams = piecesOf(text, PIECE).map(bzip2);
const members = piecesOf(text, PIECE).map((piece) => gzipSync(piece));
const SIZES = ['1KB', '7KB', '30KB', '1MB'];

/** The one result that every partition size gives. */
async function atEverySize(contents, options = {}) {
  const results = [];
  for (const partitionSize of SIZES) {
    const { lines, skipped } = await copyLines(contents, { ...options, partitionSize }).catch(
      ({ message }) => ({
        skipped: message.replace(/^\S+ /, ''),
      }),
    );
    results.push({ lines, skipped });
  }
  for (const result of results) expect(result).toEqual(results[0]);
  return results[0];
}

it.each([
  ['one bzip2 stream', single],
  ['many bzip2 streams', Buffer.concat([bzip2(''), ...streams, bzip2('')])],
  ['gzip members', Buffer.concat(members)],
  ['bzip2 with a byte order mark', bzip2(Buffer.concat([Buffer.from('\ufeff'), text]))],
])('reads the same lines from %s wherever it is cut', async (_name, contents) => {
  expect(await atEverySize(contents)).toEqual({ lines, skipped: [] });
  expect((await copyLines(contents, { partitionSize: '20KB' })).tasks).toBeGreaterThan(1);
});

it('is not misled by a block mark inside a bzip2 block', async () => {
  // A block lists the bytes that it holds as bit maps, and these spell 31 41 59 26 53 59 there.
  const bits = [...0x314159265359n.toString(2).padStart(48, '0')];
  const alphabet = bits.flatMap((bit, i) => (bit === '1' ? [0x20 + i] : []));
  const line = (seed) => Buffer.from(noise(900, seed, alphabet.length).map((i) => alphabet[i])).toString();
  const marked = Array.from({ length: 20 }, (_, seed) => line(seed));
  const contents = Buffer.concat(marked.map((one) => bzip2(`${one}\n`)));
  const asBits = [...contents].map((byte) => byte.toString(2).padStart(8, '0')).join('');
  expect(asBits.split(bits.join(''))).toHaveLength(2 * marked.length + 1);
  expect(await atEverySize(contents)).toEqual({ lines: marked, skipped: [] });
});

it('is not misled by gzip members stored inside a member', async () => {
  const inner = Buffer.concat([gzipSync('in\nside\n'), gzipSync('too\n')]);
  const record = Buffer.concat([Buffer.alloc(1500, 'x'), inner, Buffer.from('\n')]);
  const expected = Buffer.concat(Array(5).fill(record)).toString().split('\n').slice(0, -1);
  const contents = Buffer.concat(Array(5).fill(gzipSync(record, { level: 0 })));
  expect((await atEverySize(contents)).lines).toEqual(expected);
});

it('checks the CRC of a stream that is cut across tasks', async () => {
  const contents = flipped(single, 8 * (single.length - 2));
  const cause = /^byte [\d,]+: the bzip2 stream that ends here fails its CRC/;
  expect((await atEverySize(contents)).skipped).toMatch(cause);
  expect(await atEverySize(contents, { skipBad: true })).toEqual({
    lines,
    skipped: [expect.stringMatching(cause)],
  });
});

/** The lines that lie wholly outside some pieces of the text. One that follows a piece cannot be known whole. */
function linesOutside(...lost) {
  let end = -1;
  return lines.filter((line) => {
    const start = Math.max(0, end);
    end += Buffer.byteLength(line) + 1;
    return !lost.some((piece) => start < (piece + 1) * PIECE && end >= piece * PIECE);
  });
}

describe.each([
  ['bzip2', streams, 4],
  ['gzip', members, 0],
])('damaged %s', (_name, parts, headerBytes) => {
  const startOf = (piece) => Buffer.concat(parts.slice(0, piece)).length;
  const placeOf = (piece) => expect.stringMatching(`^byte ${formatCount(startOf(piece) + headerBytes)}: `);
  const damage = (byte, ...pieces) =>
    Buffer.concat(parts.map((part, i) => (pieces.includes(i) ? flipped(part, 8 * byte) : part)));

  it('is an error that names the place, also when it hides a mark', async () => {
    for (const byte of [headerBytes, 900])
      expect((await atEverySize(damage(byte, 3))).skipped).toEqual(placeOf(3));
  });

  it('loses only the lines that it touches under skipBad, and is listed once', async () => {
    expect(await atEverySize(damage(900, 0, 2, 5), { skipBad: true })).toEqual({
      lines: linesOutside(0, 2, 5),
      skipped: [0, 2, 5].map(placeOf),
    });
  });

  it('keeps the whole lines before a cut', async () => {
    const contents = Buffer.concat(parts).subarray(0, startOf(4) + 15);
    expect((await atEverySize(contents)).skipped).toMatch('looks cut short');
    expect(await atEverySize(contents, { skipBad: true })).toEqual({
      lines: linesOutside(4, 5, 6, 7, 8, 9),
      skipped: [placeOf(4)],
    });
  });
});

it('goes on from the next block of a single bzip2 stream', async () => {
  const read = await atEverySize(flipped(single, 4 * single.length), { skipBad: true });
  const gap = read.lines.findIndex((line, i) => line !== lines[i]);
  expect(read.lines).toEqual(lines.toSpliced(gap, lines.length - read.lines.length));
  expect(text.length - Buffer.byteLength(read.lines.join('\n'))).toBeLessThan(101_000);
  expect(read.skipped).toHaveLength(1);
});

it.each([
  ['gzip', () => gzipSync(text)],
  ['xz', () => through(text, 'xz', '-1')],
  ['7z with LZMA', () => sevenZip(text, '-m0=lzma:d=1m')],
  ['7z with LZMA2', () => sevenZip(text, '-m0=lzma2:d=1m')],
])('keeps the first half of half a download of %s', async (_name, pack) => {
  const whole = pack();
  const half = whole.subarray(0, whole.length >> 1);
  await expect(copyLines(half, {})).rejects.toThrow('looks cut short');
  const read = await copyLines(half, { skipBad: true });
  expect(read.lines).toEqual(lines.slice(0, read.lines.length));
  expect(read.lines.length).toBeGreaterThan(0.45 * lines.length);
  expect(read.skipped).toEqual([expect.stringMatching('looks cut short')]);
});
