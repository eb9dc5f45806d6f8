import { brotliDecompressSync, constants, gunzipSync, inflateRawSync, inflateSync } from 'node:zlib';
import { isGzip } from '../../codecs/gzip.ts';
import { isZstd, unzstd } from '../../codecs/zstd/frames.ts';
import { BrokenPage } from '../html-data/broken-page.ts';
import { CARRIAGE_RETURN, endOfHeader, type Fields, LINE_FEED, parseFields } from './fields.ts';
import { MAX_BLOCK_BYTES, type WarcRecord } from './records.ts';

/** What a `response` or `resource` record holds, with its body still as it was sent. */
export interface Capture {
  status: number;
  headers: Fields;
  body: Buffer;
}

function responseIn(bytes: Buffer): Capture | undefined {
  const status = /^\s{0,4}HTTP\/[\d.]+ +(\d{3})/i.exec(bytes.toString('latin1', 0, 32));
  if (!status) return undefined;
  const found = endOfHeader(bytes, status[0].length);
  const end = found < 0 ? bytes.length : found;
  const headers = parseFields(bytes.toString('latin1', 0, end).trimStart());
  return { status: Number(status[1]), headers, body: bytes.subarray(end) };
}

/** Undefined for other records, and for responses that are not HTTP, such as DNS look-ups. */
export function captureOf({ type, fields, block }: WarcRecord): Capture | undefined {
  if (type === 'resource') {
    return {
      status: 200,
      headers: new Map([['content-type', fields.get('content-type') ?? '']]),
      body: block,
    };
  }
  let response = type === 'response' ? responseIn(block) : undefined;
  // `100 Continue`, `103 Early Hints` and a proxy's `200 Connection established` come before the real one.
  while (response && (response.status < 200 || !response.headers.has('content-type'))) {
    const next = responseIn(response.body);
    if (!next) break;
    response = next;
  }
  return response;
}

/** Joins the chunks. Some crawlers have done so already and kept the header, so what is no chunk stays. */
function dechunk(body: Buffer): Buffer {
  const chunks: Buffer[] = [];
  for (let at = 0; at < body.length; ) {
    const feed = body.indexOf(LINE_FEED, at);
    const line = body.toString('latin1', at, Math.min(at + 256, feed < 0 ? body.length : feed));
    const size = /^([\da-f]{1,8})[ \t]*(;.*)?\r?$/i.exec(line)?.[1];
    if (size === undefined) chunks.push(body.subarray(at));
    const length = Number.parseInt(size ?? '0', 16);
    if (length === 0 || feed < 0) break;
    at = feed + 1 + length;
    chunks.push(body.subarray(feed + 1, at));
    at += body[at] === CARRIAGE_RETURN ? 2 : 1;
  }
  return Buffer.concat(chunks);
}

// Flushing in place of finishing gives what there is of a body that the crawler cut short.
const ZLIB = { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: MAX_BLOCK_BYTES };
const BROTLI = { finishFlush: constants.BROTLI_OPERATION_FLUSH, maxOutputLength: MAX_BLOCK_BYTES };

const isZlib = (body: Buffer): boolean => (body[0] & 0x0f) === 8 && ((body[0] << 8) | body[1]) % 31 === 0;
const isMarkup = (body: Buffer): boolean => /^\s*<[!?a-z][ -~]{3}/i.test(body.toString('utf8', 0, 1024));

export const oversizedPage = (): BrokenPage => new BrokenPage(`larger than ${MAX_BLOCK_BYTES >> 20} MiB`);

function undo(body: Buffer, coding: string): Buffer {
  if (coding === 'chunked') return dechunk(body);
  if (body.length === 0 || isMarkup(body)) return body;
  if (coding === 'compress') throw new BrokenPage(`coded with ${coding}`);
  try {
    if (isGzip(body)) return gunzipSync(body, ZLIB);
    if (isZstd(body)) return unzstd(body, MAX_BLOCK_BYTES);
    if (coding === 'deflate') return (isZlib(body) ? inflateSync : inflateRawSync)(body, ZLIB);
    return coding === 'br' ? brotliDecompressSync(body, BROTLI) : body;
  } catch (error) {
    throw error instanceof RangeError ? oversizedPage() : new BrokenPage('compressed body is damaged');
  }
}

/** More than chunks around two compressions is no real response. */
const MAX_CODINGS = 3;

/** The body with its transfer and content codings undone. Throws `BrokenPage`. */
export function decodeBody({ headers, body }: Capture): Buffer {
  const named = `${headers.get('content-encoding') ?? ''},${headers.get('transfer-encoding') ?? ''}`;
  return (named.toLowerCase().match(/[\w-]+/g) ?? []).slice(-MAX_CODINGS).reduceRight(undo, body);
}

/** By the declared type or, where that says nothing, by the first bytes. */
export function holdsHtml({ headers, body }: Capture, { fields }: WarcRecord): boolean {
  const type = headers.get('content-type') || fields.get('warc-identified-payload-type');
  if (type) return /^\s*(text\/html|application\/xhtml\+xml)\b/i.test(type);
  return /<(!doctype html|html|head|body)\b/i.test(body.toString('latin1', 0, 1024));
}
