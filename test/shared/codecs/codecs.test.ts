import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { ByteWindow, readHead, wholeFile } from '../../../shared/codecs/window.ts';
import { fileInfo, scratchFile } from '../../support/files.ts';
import { copyLines } from './gather.ts';
import { decode, noise, sevenZip, through } from './samples.ts';

const text = 'name;note\r\nΑθήνα;naïve 😀\r\n'.repeat(100);
const utf16le = (string) => Buffer.from(string, 'utf16le');
const utf16be = (string) => utf16le(string).swap16();
const xml = (encoding, body) => `<?xml version="1.0" encoding='${encoding}'?>\n<a>${body}</a>`;
const members = (bytes) =>
  Buffer.concat([0, 1, 2].map((i) => gzipSync(bytes.subarray(i, i < 2 ? i + 1 : undefined))));

describe.each([
  ['plain', (bytes) => bytes],
  ['bzip2', (bytes) => through(bytes, 'bzip2')],
  ['gzip members that part a character', members],
  ['7z', (bytes) => sevenZip(bytes, '-mx=1')],
])('%s', (_name, pack) => {
  it.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`), text],
    ['UTF-16LE with a mark', utf16le(`\ufeff${text}`), text],
    ['UTF-16BE with a mark', utf16be(`\ufeff${text}`), text],
    ['UTF-16LE without', utf16le(text), text],
    ['UTF-16BE without', utf16be(text), text],
    ['XML in UTF-16', utf16le(xml('UTF-16', 'é')), xml('UTF-8', 'é')],
    ['XML in ISO-8859-1', Buffer.from(xml('ISO-8859-1', '\xe9\x80'), 'latin1'), xml('UTF-8', 'é\x80')],
    ['XML in windows-1252', Buffer.from(xml('windows-1252', '\xe9\x80'), 'latin1'), xml('UTF-8', 'é€')],
    ['XML in Shift_JIS', Buffer.from(xml('Shift_JIS', '\x93\xfa\x96\x7b'), 'latin1'), xml('UTF-8', '日本')],
    ['XML that only says it is UTF-16', Buffer.from(xml('UTF-16', 'é')), xml('UTF-16', 'é')],
  ])('gives %s as UTF-8', async (_kind, stored, expected) => {
    expect(String(await decode(pack(stored)))).toBe(expected);
  });

  it('leaves binary records as they are', async () => {
    const vectors = Buffer.concat([
      Buffer.from('1 300\nthe '),
      Buffer.from(new Float32Array(300).fill(0.5).buffer),
    ]);
    const warc = Buffer.concat([Buffer.from('WARC/1.0\r\n\r\n'), utf16le(`\ufeff${text}`), noise(999)]);
    for (const bytes of [vectors, warc]) expect((await decode(pack(bytes))).equals(bytes)).toBe(true);
  });
});

it('counts the byte order mark in the place of an error', async () => {
  const window = new ByteWindow(await wholeFile(fileInfo(scratchFile('a', '\ufeffabc'))));
  await window.more(0);
  expect(window.error(1, 'b.').place.offset).toBe(4);
  await window.close();
});

it('reports text that is not in its encoding, and reads on under skipBad', async () => {
  const broken = utf16le('\ufeffone\ntw\ud800o\nthree');
  await expect(decode(broken)).rejects.toThrow('tw" is not utf-16le');
  await expect(decode(utf16le(text).subarray(0, -1))).rejects.toThrow('ends inside a character');
  expect(await copyLines(broken, { skipBad: true })).toMatchObject({
    lines: ['one', 'tw\ufffdo', 'three'],
    skipped: { length: 1 },
  });
});

const tar = () => through('', 'tar', '-cC', dirname(scratchFile('a.txt', text)), 'a.txt');

it.each([
  ['is a zip archive', () => Buffer.from('PK\x03\x04\x14\0\0\0')],
  ['is compressed with LZ4', () => Buffer.from('04224d186440a7', 'hex')],
  ['is a tar archive', tar],
  ['is a tar archive', () => through(tar(), 'xz', '-0')],
  ['is compressed twice', () => gzipSync(gzipSync(text))],
  ['is in the encoding "utf-32"', () => Buffer.from('fffe000061000000', 'hex')],
  ['is in the encoding "klingon"', () => xml('Klingon', '')],
])('refuses a file that %s', async (cause, make) => {
  await expect(decode(make())).rejects.toThrow(cause);
});

it('refuses a file that expands past the limit', async () => {
  const bomb = Buffer.concat(Array(200).fill(through(Buffer.alloc(20 << 20), 'bzip2')));
  const window = new ByteWindow(await wholeFile(fileInfo(scratchFile('a.bz2', bomb))));
  const drain = async () => {
    while (await window.more(window.bytes.length));
  };
  await expect(drain()).rejects.toThrow('expands more than the limit of 20,000 times');
  await window.close();
});

it('gives the head of a file whose damage comes later', async () => {
  const file = fileInfo(scratchFile('a.gz', gzipSync('one\ntwo\n').subarray(0, -3)));
  expect(String(await readHead(file, 100))).toBe('one\ntwo\n');
});
