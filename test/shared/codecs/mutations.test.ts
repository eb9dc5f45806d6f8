import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { scratchFile } from '../../support/files.ts';
import { decode, flipped, noise, numberedLines, sevenZip, through } from './samples.ts';

const numRuns = Number(process.env.WINNOWER_FUZZ_RUNS ?? 100);
const text = Buffer.concat([Buffer.from(numberedLines(40).join('\n')), noise(60)]);
const twice = (bytes) => Buffer.concat([bytes, bytes]);
const piped = (tool) => (bytes) => through(bytes, tool, '-dc');
const extracted = (bytes) => through('', '7z', 'x', '-so', scratchFile('a.7z', bytes));

// A file that has lost its first bytes is no longer of its kind, and passes as plain for the format to refuse.
describe.each([
  ['bzip2', twice(through(text, 'bzip2')), piped('bzip2'), 3],
  ['gzip', twice(gzipSync(text)), piped('gzip'), 2],
  ['xz', twice(through(text, 'xz', '-0')), piped('xz'), 6],
  ['7z with LZMA', sevenZip(text, '-m0=lzma:d=64k'), extracted, 6],
  ['7z with LZMA2', sevenZip(text, '-m0=lzma2:d=64k'), extracted, 6],
])('%s', (_name, sound, oracle, magicBytes) => {
  const place = fc.noBias(fc.integer({ min: magicBytes, max: sound.length - 1 }));
  const flip = fc.tuple(place, fc.nat(7)).map(([byte, bit]) => flipped(sound, 8 * byte + bit));
  const splice = fc
    .tuple(place, fc.nat(12), fc.uint8Array())
    .map(([at, dropped, added]) =>
      Buffer.concat([sound.subarray(0, at), added, sound.subarray(at + dropped)]),
    );
  const cut = place.map((length) => sound.subarray(0, length + 1));

  it(
    "gives the system tool's bytes for a mutated file, or an error that names the place",
    async () => {
      await fc.assert(
        fc.asyncProperty(fc.oneof(flip, splice, cut), async (mutated) => {
          const result = await decode(mutated).catch((error) => error);
          if (Buffer.isBuffer(result)) expect(result.equals(oracle(mutated))).toBe(true);
          else expect(result).toMatchObject({ name: 'InputError', place: { offset: expect.any(Number) } });
        }),
        { numRuns },
      );
    },
    1000 * numRuns,
  );
});
