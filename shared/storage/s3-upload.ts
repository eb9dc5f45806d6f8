// Writes objects of any size. The SDK's own uploader has parts of one size, and so must know the size beforehand.
import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  PutObjectCommand,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { addressOf, client } from './s3-client.ts';
import { failing } from './s3-faults.ts';
import type { Sink } from './store.ts';

const SMALLEST_PART_BYTES = 16 << 20;
/** Bounds the memory of an upload, but for one part that may be larger. */
const BYTES_UNDER_WAY = 4 * SMALLEST_PART_BYTES;

/** An upload has at most 10,000 parts. They grow with the file past 25 GB, and so reach 7 TB. */
export const partBytesAfter = (written: number): number =>
  Math.max(SMALLEST_PART_BYTES, Math.ceil(written / 1500));

export class Upload implements Sink {
  private held: Buffer[] = [];
  private heldBytes = 0;
  private sentBytes = 0;
  private readonly parts: Promise<CompletedPart>[] = [];
  private uploadId: Promise<string | undefined> | undefined;
  private open = true;

  constructor(readonly location: string) {}

  async write(contents: Uint8Array | string): Promise<void> {
    let rest = Buffer.from(contents);
    for (;;) {
      const size = partBytesAfter(this.sentBytes);
      const taken = rest.subarray(0, size - this.heldBytes);
      this.held.push(taken);
      this.heldBytes += taken.length;
      rest = rest.subarray(taken.length);
      if (rest.length === 0) return;
      this.sendPart();
      await this.parts.at(-Math.ceil(BYTES_UNDER_WAY / size));
    }
  }

  async close(): Promise<void> {
    const address = addressOf(this.location);
    const failed = failing(this.location);
    if (this.parts.length === 0) {
      await client.send(new PutObjectCommand({ ...address, Body: this.take() })).catch(failed);
    } else {
      this.sendPart();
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
    this.uploadId ??= this.begin();
    const request = { ...addressOf(this.location), PartNumber: this.parts.length + 1, Body: this.take() };
    const part = this.uploadId
      .then((UploadId) => client.send(new UploadPartCommand({ ...request, UploadId })))
      .then(
        ({ ETag, ChecksumCRC32 }) => ({ PartNumber: request.PartNumber, ETag, ChecksumCRC32 }),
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
