import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import {
  CopyObjectCommand,
  DeleteObjectsCommand,
  GetObjectCommand,
  HeadObjectCommand,
  PutObjectCommand,
  paginateListObjectsV2,
} from '@aws-sdk/client-s3';
import { TransientError } from '../base/back-off.ts';
import { collect, mapRequests } from '../base/concurrency.ts';
import { RunError } from '../base/errors.ts';
import { changed, deleted } from './faults.ts';
import { dropped, readResuming, retrying } from './retry.ts';
import { addressOf, client } from './s3-client.ts';
import { explainS3, failing, statusOf } from './s3-faults.ts';
import { copySourceOf, Upload } from './s3-upload.ts';
import type { ByteRange, Entry, FileInfo, Move, NameTest, Store } from './store.ts';

const KEYS_PER_DELETE = 1000;
/** The most that S3 copies in one request. */
const LARGEST_COPY_BYTES = 5e9;
const PASSING_REFUSALS = ['InternalError', 'SlowDown', 'ServiceUnavailable', 'OperationAborted'];

const failingUnlessMissing =
  (location: string) =>
  (error: Error): undefined =>
    statusOf(error) === 404 && error.name !== 'NoSuchBucket' ? undefined : failing(location)(error);

async function stat(location: string): Promise<FileInfo | undefined> {
  const address = addressOf(location);
  if (address.Key === '' || address.Key.endsWith('/')) return undefined;
  const head = await client.send(new HeadObjectCommand(address)).catch(failingUnlessMissing(location));
  return head && { location, size: head.ContentLength ?? 0, version: head.ETag ?? '' };
}

/** Each `name` is the rest of a key after the folder. */
async function* listKeys(folder: string, prefix: string, Delimiter?: string): AsyncGenerator<Entry> {
  const { Bucket, Key: base } = addressOf(folder.replace(/\/?$/, '/'));
  try {
    for await (const page of paginateListObjectsV2(
      { client },
      { Bucket, Prefix: base + prefix, Delimiter },
    )) {
      for (const { Prefix = '' } of page.CommonPrefixes ?? []) yield { name: Prefix.slice(base.length, -1) };
      for (const { Key = '', Size = 0, ETag = '' } of page.Contents ?? []) {
        const file = { location: `s3://${Bucket}/${Key}`, size: Size, version: ETag };
        if (!Key.endsWith('/')) yield { name: Key.slice(base.length), file };
      }
    }
  } catch (error) {
    throw explainS3(folder, error as Error);
  }
}

async function* list(folder: string, wanted: NameTest = () => true): AsyncGenerator<FileInfo> {
  for await (const { name, file } of listKeys(folder, ''))
    if (file && name.split('/').every(wanted)) yield file;
}

async function entries(folder: string, prefix: string, wanted: NameTest): Promise<Entry[]> {
  const found: Entry[] = [];
  for await (const entry of listKeys(folder, prefix, '/')) if (wanted(entry.name)) found.push(entry);
  return found;
}

function read(range: ByteRange): AsyncIterable<Buffer> {
  const { location, end, version } = range;
  return readResuming(range, async (start) => {
    const request = {
      ...addressOf(location),
      Range: `bytes=${start}-${end - 1}`,
      IfMatch: version || undefined,
    };
    const { Body, ContentRange } = await client.send(new GetObjectCommand(request)).catch((error: Error) => {
      const status = statusOf(error);
      if (status === 412 || status === 416) throw changed(location);
      throw status === 404 ? deleted(location) : explainS3(location, error);
    });
    return { body: Body as Readable, start: ContentRange ? start : 0 };
  });
}

function load(location: string): Promise<Buffer | undefined> {
  return retrying(location, async () => {
    const object = await client
      .send(new GetObjectCommand(addressOf(location)))
      .catch(failingUnlessMissing(location));
    return object && buffer(object.Body as Readable).catch((error) => Promise.reject(dropped(error)));
  });
}

function createOnce(location: string, contents: Uint8Array | string): Promise<boolean> {
  const Body = Buffer.from(contents);
  let repeated = false;
  const refused = async (error: Error & { $metadata?: { attempts?: number } }): Promise<boolean> => {
    repeated ||= (error.$metadata?.attempts ?? 1) > 1;
    if (statusOf(error) === 409) throw new TransientError('another write of it is under way');
    if (statusOf(error) !== 412) throw explainS3(location, error);
    // The object may be that of an earlier try, whose answer was lost.
    return repeated && Boolean((await load(location))?.equals(Body));
  };
  const request = { ...addressOf(location), Body, IfNoneMatch: '*' };
  return retrying(
    location,
    () => client.send(new PutObjectCommand(request)).then(() => true, refused),
    'written',
  );
}

/** S3 cannot rename, so it copies and then deletes. */
async function move(moves: Move[]): Promise<void> {
  const large: Move[] = [];
  await mapRequests(moves, async ({ file, to }) => {
    if (file.size > LARGEST_COPY_BYTES) return void large.push({ file, to });
    const CopySource = copySourceOf(file);
    await client.send(new CopyObjectCommand({ ...addressOf(to), CopySource })).catch(failing(to));
  });
  for (const { file, to } of large) {
    const upload = new Upload(to, read);
    try {
      await upload.copy(file);
      await upload.close();
    } finally {
      await upload.abort();
    }
  }
  await remove(moves.map(({ file }) => file.location));
}

/** All of one bucket, as the files of one run are. */
async function remove(locations: string[]): Promise<void> {
  for (let i = 0; i < locations.length; i += KEYS_PER_DELETE) {
    await removeBatch(locations.slice(i, i + KEYS_PER_DELETE));
  }
}

/** The answer has status 200 even when keys were refused, and lists those. */
function removeBatch(locations: string[]): Promise<void> {
  const { Bucket } = addressOf(locations[0]);
  let Objects = locations.map((location) => ({ Key: addressOf(location).Key }));
  const attempt = async (): Promise<void> => {
    const { Errors: refusals = [] } = await client
      .send(new DeleteObjectsCommand({ Bucket, Delete: { Objects, Quiet: true } }))
      .catch(failing(locations[0]));
    const lasting = refusals.find(({ Code = '' }) => !PASSING_REFUSALS.includes(Code));
    if (lasting) throw new RunError(`s3://${Bucket}/${lasting.Key} cannot be deleted: ${lasting.Message}`);
    Objects = refusals.map(({ Key = '' }) => ({ Key }));
    if (refusals.length > 0)
      throw new TransientError(`S3 answers ${refusals[0].Code} for ${refusals[0].Key}`);
  };
  return retrying(`A file in s3://${Bucket}`, attempt, 'deleted');
}

async function removeFolder(folder: string): Promise<void> {
  await remove((await collect(list(folder))).map((file) => file.location));
}

export const s3Store: Store = {
  stat,
  list,
  entries,
  read,
  load,
  create: async (location) => new Upload(location, read),
  createOnce,
  move,
  remove,
  removeFolder,
};
