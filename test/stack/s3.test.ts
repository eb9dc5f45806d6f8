import { randomBytes } from 'node:crypto';
import { CreateBucketCommand, ListMultipartUploadsCommand, S3Client } from '@aws-sdk/client-s3';
import { beforeAll, expect, it } from 'vitest';
import { collect } from '../../shared/base/concurrency.ts';
import { s3Requests } from '../../shared/storage/requests.ts';
import { append, readRange, removeFolder, save, storage } from '../../shared/storage/storage.ts';
import { describeOnStack } from '../support/stack.ts';

const client = new S3Client({ forcePathStyle: true });
const locationsIn = async (folder) => (await collect(storage.list(folder))).map(({ location }) => location);

describeOnStack('trial', () => {
  beforeAll(() => client.send(new CreateBucketCommand({ Bucket: 'store' })));

  it('writes an object of several parts, which appears only when closed, and reads any range of it', async () => {
    const location = 's3://store/large/ä b+c%.bin';
    const bytes = randomBytes(20 << 20);
    const sink = await storage.create(location);
    for (let at = 0; at < bytes.length; at += 1 << 20) await sink.write(bytes.subarray(at, at + (1 << 20)));
    expect(await storage.stat(location)).toBeUndefined();
    await sink.close();
    const file = await storage.stat(location);
    expect(file.size).toBe(bytes.length);
    const range = await readRange({ ...file, start: 5_000_000, end: 17_000_000 });
    expect(range.equals(bytes.subarray(5_000_000, 17_000_000))).toBe(true);
  });

  it('joins objects of any size into one, and downloads no more of them than its parts need', async () => {
    const pieces = [100, 12 << 20, 6 << 20, 1 << 20, 0, 7 << 20, 11 << 20].map((size) => randomBytes(size));
    for (const [i, piece] of pieces.entries()) await save(`s3://store/pieces/ä ${i}`, piece);
    const files = await collect(storage.list('s3://store/pieces'));
    const sink = await storage.create('s3://store/joined.bin');
    const readsBefore = s3Requests.reads;
    for (const file of files) await append(sink, file);
    await sink.close();
    // The first, the start of the second, the fourth, and the sixth, of which too little would be left.
    expect(s3Requests.reads - readsBefore).toBe(4);
    expect((await storage.load('s3://store/joined.bin')).equals(Buffer.concat(pieces))).toBe(true);
  });

  it('leaves no object and no parts of an aborted write', async () => {
    const sink = await storage.create('s3://store/aborted.bin');
    await sink.write(Buffer.alloc(20 << 20));
    await sink.abort();
    expect(await storage.load('s3://store/aborted.bin')).toBeUndefined();
    const unfinished = async () =>
      (await client.send(new ListMultipartUploadsCommand({ Bucket: 'store' }))).Uploads;
    await expect.poll(unfinished, { timeout: 60_000 }).toBeUndefined();
  });

  it('lets one of many writers create an object', async () => {
    const won = await Promise.all(
      ['a', 'b', 'c'].map((text) => storage.createOnce('s3://store/once.json', text)),
    );
    expect(won.filter(Boolean)).toHaveLength(1);
    expect(String(await storage.load('s3://store/once.json'))).toBe('abc'[won.indexOf(true)]);
  });

  it('moves an object of any name', async () => {
    await save('s3://store/from/ä b+c%?.txt', 'moved');
    await storage.move([
      { file: await storage.stat('s3://store/from/ä b+c%?.txt'), to: 's3://store/to/a.txt' },
    ]);
    expect([await locationsIn('s3://store/from'), String(await storage.load('s3://store/to/a.txt'))]).toEqual(
      [[], 'moved'],
    );
  });

  it('removes a folder, and not one whose name starts alike', async () => {
    for (const key of ['in/a.txt', 'in/deep/_b.txt', 'inner/c.txt']) await save(`s3://store/${key}`, '');
    await removeFolder('s3://store/in');
    expect(await locationsIn('s3://store/in')).toEqual([]);
    expect(await locationsIn('s3://store/inner')).toEqual(['s3://store/inner/c.txt']);
  });
});
