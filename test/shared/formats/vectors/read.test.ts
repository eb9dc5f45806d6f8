import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { ByteWindow, wholeFile } from '../../../../shared/codecs/window.ts';
import { detectVectorFormat, readVectors } from '../../../../shared/formats/vectors/read.ts';
import { vectorsAsText } from '../../../../shared/formats/vectors/vectors.ts';
import { dataFile, describeWithData, fileInfo, scratchFile } from '../../../support/files.ts';

async function read(path) {
  const file = fileInfo(path);
  const format = await detectVectorFormat(file);
  const window = new ByteWindow(await wholeFile(file));
  const found = new Map();
  await readVectors(window, format, (word, vector) => found.set(word, [...vector()])).finally(() =>
    window.close(),
  );
  return found;
}

const floats = (...values) => Buffer.from(Float32Array.from(values).buffer);
const binary = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const TEXT = '2 3\nthe 0.5 -1 2e0\nμία 0 0.25 3\n';
const BINARY = binary('2 3\nthe ', floats(0.5, -1, 2), 'μία ', floats(0, 0.25, 3));

it.each([
  ['word2vec text', TEXT],
  ['fastText, whose lines end in a space', TEXT.replaceAll('\n', ' \n')],
  ['GloVe', TEXT.slice(4)],
  ['GloVe with an entry that has spaces in it', `${TEXT.slice(4)}. . . 1 2 3\n`],
  ['text with tabs', TEXT.replaceAll(' ', '\t')],
  ['text with carriage returns alone', TEXT.replaceAll('\n', '\r')],
  ['text saved on Windows', `\ufeff${TEXT.replaceAll('\n', '\r\n')}\r\n`],
  ['text in UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ["gensim's binary", BINARY],
  ["word2vec's binary", binary('2 3\nthe ', floats(0.5, -1, 2), '\nμία ', floats(0, 0.25, 3), '\n')],
  ['gzipped binary', gzipSync(BINARY)],
])('reads %s', async (_, contents) => {
  expect(Object.fromEntries(await read(scratchFile('vectors', contents)))).toEqual({
    the: [0.5, -1, 2],
    μία: [0, 0.25, 3],
  });
});

it.each([
  ['a short vector', 'a 1 2 3\nb 1 2\nc 1 2 3\n', /line 2: "b" has 2 numbers, where 3 are expected\.$/],
  ['a long vector', '2 2\na 1 2\nb 1 2 3\n', /line 3: "b" has 3 numbers, where 2 are expected/],
  ['a header of another size', '1 3\na 1 2\n', /line 2: "a" has 2 numbers, where 3/],
  ['a cut inside a line', TEXT.slice(0, -5), /line 3: .* looks cut short/],
  ['a cut between lines', '3 2\na 1 2\nb 1 2\n', /line 3: the file ends after 2 of its 3 words/],
  ['more words than stated', '1 2\na 1 2\nb 1 2\n', /line 3: the header promises only 1 word/],
  ['something that is no number', 'a 1 2\nb 1 nan\n', /line 2: "nan" in the vector of "b" is no number/],
  ['a cut in a binary file', BINARY.subarray(0, -2), /byte 20: word 2: the file ends after 1 of its 2 words/],
  ['a binary file that goes on', binary(BINARY, 'x ', floats(1)), /word 3: more follows the 2 words/],
  ['a fastText model', Buffer.from('ba164f2f0c000000', 'hex'), /Use the \.vec file/],
  ['prose', 'Not found\n', /line 1: expected word vectors .* but found "Not found"/],
  ['an empty file', '', /the file is empty/],
])('names the place of %s', async (_, contents, message) => {
  await expect(read(scratchFile('vectors', contents))).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});

it('reads a binary file that is longer than the window', async () => {
  const entries = Array.from({ length: 5000 }, (_, i) =>
    binary(`w${i} `, floats(...Array(300).fill(i + 0.1))),
  );
  const found = await read(scratchFile('long.bin', Buffer.concat([Buffer.from('5000 300\n'), ...entries])));
  expect([found.size, found.get('w4999')[299]]).toEqual([5000, Math.fround(4999.1)]);
});

it('writes text that reads back exactly', async () => {
  const values = Float32Array.of(1 / 3, -1e-9, 123456.789, 0);
  const text = [...vectorsAsText({ words: ['a', 'β'], dimensions: 2, values })].join('');
  expect([...(await read(scratchFile('vectors.txt', text))).values()].flat()).toEqual([...values]);
});

describeWithData('files that other tools wrote', () => {
  it.each([
    ['lee_fasttext.vec', 1762, -0.65992],
    ['word2vec_pre_kv_c', 1750, -0.561106],
    ['euclidean_vectors.bin', 2747, 0.421453],
  ])('reads %s', async (name, words, first) => {
    const found = await read(dataFile(`links/vectors/${name}`));
    expect(found.size).toBe(words);
    expect(found.get('the')[0]).toBeCloseTo(first, 5);
  });
});
