import { PassThrough, type Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import {
  DeleteObjectsCommand,
  GetObjectCommand,
  HeadObjectCommand,
  paginateListObjectsV2,
  S3Client,
} from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { collect } from '../base/concurrency.ts';
import { RunError } from '../base/errors.ts';
import { changed, deleted } from './faults.ts';
import { retryLimit, stallMs } from './limits.ts';
import { countRequest } from './requests.ts';
import { dropped, readResuming, retrying } from './retry.ts';
import { explainS3, statusOf } from './s3-faults.ts';
import type { ByteRange, Entry, FileInfo, NameTest, Sink, Store } from './store.ts';

const KEYS_PER_DELETE = 1000;
/** An upload has at most 10,000 parts, so a file can reach 160 GB. */
const PART_BYTES = 16 << 20;

// The SDK is bundled, so its notice about the Node releases that its next version needs is nothing to a user.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';

// The SDK retries a request until its answer begins. A body that breaks off is retried here.
const client = new S3Client({
  // LocalStack and its kind have no host name per bucket.
  forcePathStyle: Boolean(process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL),
  followRegionRedirects: true,
  maxAttempts: retryLimit() + 1,
  // S3 drops idle sockets without a reset, so a stalled read would hang until the Lambda times out.
  requestHandler: { socketTimeout: stallMs(), connectionTimeout: stallMs() },
});

// This step lies inside the SDK's loop of retries.
client.middlewareStack.add(
  (next, { commandName }) =>
    (request) => {
      countRequest(commandName);
      return next(request);
    },
  { step: 'deserialize' },
);

function addressOf(location: string): { Bucket: string; Key: string } {
  const [Bucket, ...key] = location.slice('s3://'.length).split('/');
  return { Bucket, Key: key.join('/') };
}

const failing =
  (location: string) =>
  (error: Error): never => {
    throw explainS3(location, error);
  };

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

async function create(location: string): Promise<Sink> {
  const body = new PassThrough();
  const upload = new Upload({ client, params: { ...addressOf(location), Body: body }, partSize: PART_BYTES });
  const done = upload.done().catch(failing(location));
  done.catch(() => {});
  return {
    location,
    async write(bytes) {
      await Promise.race([new Promise((written) => body.write(Buffer.from(bytes), written)), done]);
    },
    async close() {
      body.end();
      await done;
    },
    async abort() {
      if (body.writableEnded) return;
      await upload.abort();
      body.destroy();
    },
  };
}

/** All of one bucket, as the files of one run are. */
async function remove(locations: string[]): Promise<void> {
  for (let i = 0; i < locations.length; i += KEYS_PER_DELETE) {
    const batch = locations.slice(i, i + KEYS_PER_DELETE).map(addressOf);
    const Delete = { Objects: batch.map(({ Key }) => ({ Key })), Quiet: true };
    const { Errors: [refusal] = [] } = await client
      .send(new DeleteObjectsCommand({ Bucket: batch[0].Bucket, Delete }))
      .catch(failing(locations[i]));
    if (refusal)
      throw new RunError(`s3://${batch[0].Bucket}/${refusal.Key} cannot be deleted: ${refusal.Message}`);
  }
}

async function removeFolder(folder: string): Promise<void> {
  await remove((await collect(list(folder))).map((file) => file.location));
}

export const s3Store: Store = { stat, list, entries, read, load, create, remove, removeFolder };
