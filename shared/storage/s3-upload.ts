// Writes objects of any size. The SDK's own uploader has parts of one size, and so must know the size beforehand.
import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  PutObjectCommand,
  UploadPartCommand,
  UploadPartCopyCommand,
} from '@aws-sdk/client-s3';
import { addressOf, client } from './s3-client.ts';
import { failing } from './s3-faults.ts';
import type { ByteRange, FileInfo, Sink } from './store.ts';

const SMALLEST_PART_BYTES = 16 << 20;
/** Bounds the memory of an upload, but for one part that may be larger. */
const BYTES_UNDER_WAY = 4 * SMALLEST_PART_BYTES;

/** S3's least for any part but the last. */
const LEAST_PART_BYTES = 5 << 20;
const LARGEST_COPIED_PART_BYTES = 1 << 30;
const COPIES_AT_ONCE = 16;

export const copySourceOf = ({ location }: FileInfo): string =>
  location.slice('s3://'.length).split('/').map(encodeURIComponent).join('/');

/** An upload has at most 10,000 parts. They grow with the file past 25 GB, and so reach 7 TB. */
export const partBytesAfter = (written: number): number =>
  Math.max(SMALLEST_PART_BYTES, Math.ceil(written / 1500));

type PartAddress = ReturnType<typeof addressOf> & { PartNumber: number; UploadId: string | undefined };

export class Upload implements Sink {
  private held: Buffer[] = [];
  private heldBytes = 0;
  private sentBytes = 0;
  private readonly parts: Promise<CompletedPart>[] = [];
  private uploadId: Promise<string | undefined> | undefined;
  private open = true;

  constructor(
    readonly location: string,
    private readonly read: (range: ByteRange) => AsyncIterable<Buffer>,
  ) {}

  async write(contents: Uint8Array | string): Promise<void> {
    let rest = Buffer.from(contents);
    for (;;) {
      const size = partBytesAfter(this.sentBytes);
      const taken = rest.subarray(0, Math.max(0, size - this.heldBytes));
      this.held.push(taken);
      this.heldBytes += taken.length;
      rest = rest.subarray(taken.length);
      if (rest.length === 0) return;
      this.sendPart();
      await this.parts.at(-Math.ceil(BYTES_UNDER_WAY / size));
    }
  }

  async copy(file: FileInfo): Promise<void> {
    // What is held must first grow to a part of its own.
    const lacking = this.heldBytes > 0 ? Math.max(0, LEAST_PART_BYTES - this.heldBytes) : 0;
    const start = file.size - lacking < LEAST_PART_BYTES ? file.size : lacking;
    if (start > 0) {
      for await (const chunk of this.read({ ...file, start: 0, end: start })) this.held.push(chunk);
      this.heldBytes += start;
    }
    if (this.heldBytes >= (start < file.size ? 1 : partBytesAfter(this.sentBytes))) this.sendPart();
    const count = Math.ceil((file.size - start) / LARGEST_COPIED_PART_BYTES);
    const bound = (i: number): number => start + Math.round((i * (file.size - start)) / count);
    for (let i = 0; i < count; i++) {
      const source = {
        CopySource: copySourceOf(file),
        CopySourceRange: `bytes=${bound(i)}-${bound(i + 1) - 1}`,
      };
      this.addPart(
        async (part) => (await client.send(new UploadPartCopyCommand({ ...part, ...source }))).CopyPartResult,
      );
      await this.parts.at(-COPIES_AT_ONCE);
    }
    this.sentBytes += file.size - start;
  }

  async close(): Promise<void> {
    const address = addressOf(this.location);
    const failed = failing(this.location);
    if (this.parts.length === 0) {
      await client.send(new PutObjectCommand({ ...address, Body: this.take() })).catch(failed);
    } else {
      if (this.heldBytes > 0) this.sendPart();
      const MultipartUpload = { Parts: await Promise.all(this.parts) };
      const request = { ...address, UploadId: await this.uploadId, MultipartUpload };
      await client.send(new CompleteMultipartUploadCommand(request)).catch(failed);
    }
    this.open = false;
  }

  async abort(): Promise<void> {
    if (!this.open) return;
    this.open = false;
    // A part that is still under way would outlive the abort.
    await Promise.allSettled(this.parts);
    const UploadId = await this.uploadId?.catch(() => undefined);
    if (!UploadId) return;
    // The bucket's lifecycle rule can do this too, and a failure here must not hide why the write failed.
    await client
      .send(new AbortMultipartUploadCommand({ ...addressOf(this.location), UploadId }))
      .catch(() => {});
  }

  private take(): Buffer {
    const bytes = this.held.length === 1 ? this.held[0] : Buffer.concat(this.held);
    this.held = [];
    this.heldBytes = 0;
    this.sentBytes += bytes.length;
    return bytes;
  }

  private sendPart(): void {
    const Body = this.take();
    this.addPart((part) => client.send(new UploadPartCommand({ ...part, Body })));
  }

  private addPart(send: (part: PartAddress) => Promise<CompletedPart | undefined>): void {
    this.uploadId ??= this.begin();
    const PartNumber = this.parts.length + 1;
    const part = this.uploadId
      .then((UploadId) => send({ ...addressOf(this.location), PartNumber, UploadId }))
      .then(
        (sent) => ({ PartNumber, ETag: sent?.ETag, ChecksumCRC32: sent?.ChecksumCRC32 }),
        failing(this.location),
      );
    // A failure is reported in its turn; until then it must not count as unhandled.
    part.catch(() => {});
    this.parts.push(part);
  }

  /** Unless told otherwise the SDK sends a CRC-32 with each part, which S3 must know from the start. */
  private async begin(): Promise<string | undefined> {
    const summed = (await client.config.requestChecksumCalculation()) === 'WHEN_SUPPORTED';
    const request = { ...addressOf(this.location), ...(summed && { ChecksumAlgorithm: 'CRC32' as const }) };
    return (await client.send(new CreateMultipartUploadCommand(request))).UploadId;
  }
}
