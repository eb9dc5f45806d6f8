import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { wholeFile } from '../../../shared/codecs/window.ts';
import { cut } from '../../../shared/engine/schedule/partitions.ts';
import { fileInfo, scratchFile } from '../../support/files.ts';
import { decode, noise, numberedLines, through } from './samples.ts';

const large = Buffer.from(numberedLines(60_000).join('\n'));
const partitionsOf = async (bytes) => cut(await wholeFile(fileInfo(scratchFile('a.gz', bytes))), 1024);

it('decodes small, empty and large members back to back', async () => {
  const parts = [Buffer.from('one'), Buffer.alloc(0), large, noise(200_000), large.subarray(9)];
  const members = parts.map((part) => gzipSync(part, { level: 1 }));
  expect((await decode(Buffer.concat([...members, Buffer.alloc(99)]))).equals(Buffer.concat(parts))).toBe(
    true,
  );
});

it('reads a header that names the file', async () => {
  expect(String(await decode(through('', 'gzip', '-c', scratchFile('name.txt', 'text'))))).toBe('text');
});

it('cuts a file of many members, and leaves one of a single member whole', async () => {
  const member = gzipSync(noise(3000));
  expect(await partitionsOf(member)).toHaveLength(1);
  expect(await partitionsOf(Buffer.concat([member, member]))).toHaveLength(6);
});

it('checks the CRC and the end of a member that is streamed', async () => {
  const member = gzipSync(large, { level: 1 });
  await expect(decode(member.subarray(0, -1))).rejects.toThrow(/byte 0: .* looks cut short/);
  await expect(decode(member.subarray(0, -9000))).rejects.toThrow(/byte 0: .* looks cut short/);
  member[member.length - 6] ^= 1;
  await expect(decode(member)).rejects.toThrow(/byte 0: .* fails its CRC/);
});
