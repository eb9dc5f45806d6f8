import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Random } from '../../../shared/base/random.ts';
import { ByteWindow, wholeFile } from '../../../shared/codecs/window.ts';
import { FrameFault, unzstd } from '../../../shared/codecs/zstd/frames.ts';
import { cut } from '../../../shared/engine/schedule/partitions.ts';
import { readLines } from '../../../shared/formats/lines.ts';
import { fileInfo, scratch, scratchFile } from '../../support/files.ts';
import { decode, flipped, noise, numberedLines, through } from './samples.ts';

const zstd = (input, ...args) => through(input, 'zstd', '-c', ...args);
const LINES = numberedLines(6000).map((line) => `${line}\n`);
const TEXT = Buffer.from(LINES.join(''));

const INPUTS = {
  nothing: Buffer.alloc(0),
  'a few bytes': Buffer.from('abcabcabcabcabcabcabd'),
  text: TEXT,
  code: readFileSync('package-lock.json'),
  noise: noise(300_000),
  'noise of few values': noise(300_000, 2, 5),
  'one byte repeated': Buffer.alloc(500_000, 7),
  'more than a small frame': Buffer.concat(
    Array.from({ length: 9 }, (_, i) => (i % 3 ? TEXT : noise(200_000, i))),
  ),
};

it.each(Object.keys(INPUTS))('gives back %s at fast and thorough settings', async (name) => {
  const input = INPUTS[name];
  const thorough = input.length < 1e6 ? '-19' : '-7';
  const settings = [
    ['--fast=5'],
    ['-3', `--stream-size=${input.length}`],
    ['--zstd=wlog=10'],
    [thorough, '--no-check'],
  ];
  for (const args of settings) expect((await decode(zstd(input, ...args))).equals(input)).toBe(true);
});

function skippable(kind, bytes) {
  const head = Buffer.of(0x50 + kind, 0x2a, 0x4d, 0x18, 0, 0, 0, 0);
  head.writeUInt32LE(bytes.length, 4);
  return Buffer.concat([head, bytes]);
}

const PIECES = Array.from({ length: 20 }, (_, i) => LINES.slice(300 * i, 300 * i + 300).join(''));

function trainedDictionary() {
  const folder = scratch();
  writeFileSync(join(folder, 'text'), TEXT);
  through(
    '',
    'zstd',
    '--train',
    '-B1024',
    '--maxdict=8000',
    join(folder, 'text'),
    '-o',
    join(folder, 'dictionary'),
  );
  return join(folder, 'dictionary');
}

it('cuts a file of many frames anywhere, with the dictionary that a WARC file starts with', async () => {
  const dictionary = trainedDictionary();
  const frames = PIECES.flatMap((piece) => [zstd(piece, '-D', dictionary), skippable(0, noise(9))]);
  for (const stored of [readFileSync(dictionary), zstd(readFileSync(dictionary))]) {
    const file = fileInfo(scratchFile('a.zst', Buffer.concat([skippable(13, stored), ...frames])));
    const partitions = cut(await wholeFile(file), 1500);
    expect(partitions.length).toBeGreaterThan(10);
    const lines = [];
    for (const window of partitions.map((partition) => new ByteWindow(partition))) {
      for await (const _ of readLines(window, (start, end) =>
        lines.push(window.bytes.toString('utf8', start, end + 1)),
      ));
      await window.close();
    }
    expect(lines.join('')).toBe(TEXT.toString());
  }
  await expect(decode(frames[0])).rejects.toThrow('needs a dictionary that the file does not hold');
});

it('names the frame that is damaged or cut short', async () => {
  const [first, second] = [zstd(PIECES[0]), zstd(PIECES[1])];
  const place = `byte ${first.length.toLocaleString('en')}: the`;
  await expect(decode(Buffer.concat([first, flipped(second, 8 * second.length - 1)]))).rejects.toThrow(
    `${place} Zstandard frame that starts here fails its checksum.`,
  );
  await expect(decode(Buffer.concat([first, second.subarray(0, -9)]))).rejects.toThrow(
    `${place} file ends inside`,
  );
  await expect(decode(zstd(TEXT, '--long=31'))).rejects.toThrow('of memory, past the limit');
});

it('lets no flipped bit through as other bytes', () => {
  const input = INPUTS.code.subarray(0, 20_000);
  const packed = zstd(input, '-9');
  const random = new Random(1);
  let refused = 0;
  for (let round = 0; round < 2000; round++) {
    let output: Buffer;
    try {
      // Past the headers, where a greater length would only look like a file that is cut short.
      output = unzstd(flipped(packed, 80 + random.below(8 * packed.length - 80)), 1e6);
    } catch (error) {
      if (!(error instanceof FrameFault)) throw error;
      refused++;
      continue;
    }
    expect(output.equals(input)).toBe(true);
  }
  expect(refused).toBeGreaterThan(1900);
});
