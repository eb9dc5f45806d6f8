import { InputError } from '../../base/errors.ts';
import { excerpt, formatBytes, formatCount } from '../../base/wording.ts';
import type { ByteWindow } from '../../codecs/window.ts';
import {
  CARRIAGE_RETURN,
  endOfHeader,
  type Fields,
  LINE_FEED,
  MAX_HEADER_BYTES,
  parseFields,
} from './fields.ts';

/** Of a longer block, such as a film, only the start is kept. */
export const MAX_BLOCK_BYTES = 32 << 20;

const VERSION = /^WARC\/\d\.\d\d?\r?\n/;
const LONGEST_VERSION = 'WARC/0.18\r\n'.length;
const AFTER_BLOCK_BYTES = '\r\n\r\nWARC/'.length;
/** Some crawlers count a block before they end its last line, or in characters. */
export const MAX_UNCOUNTED_BYTES = 1024;
const ADVICE = 'Fetch the file again, or pass --skip-bad to use its other records.';

export interface WarcRecord {
  /** `response`, `request`, `revisit` and so on. */
  type: string;
  fields: Fields;
  /** Without the angle brackets that wget writes. Empty if there is none. */
  target: string;
  /** Valid until the next record is asked for. */
  block: Buffer;
  /** Whether `block` is only the start of a block over `MAX_BLOCK_BYTES`. */
  oversized: boolean;
  /** Whether `block` goes on past its Content-Length, to where the record plainly ends. */
  extended: boolean;
  /** Why a record with a sound header cannot be used. */
  damage?: InputError;
  /** An error about this record, with file and place in front of the cause. */
  error(cause: string): InputError;
}

export function startsRecord(bytes: Buffer, index = 0): boolean {
  return VERSION.test(bytes.toString('latin1', index, index + LONGEST_VERSION));
}

/** A place in a window, which stays valid as the window slides. */
class Cursor {
  at = 0;

  constructor(readonly window: ByteWindow) {}

  get ahead(): Buffer {
    return this.window.bytes.subarray(this.at);
  }

  /** Reads on until `length` bytes lie ahead. False if the file ends first. */
  async reach(length: number): Promise<boolean> {
    while (this.window.bytes.length - this.at < length && !this.window.ended) {
      await this.window.more(this.at);
      this.at = 0;
    }
    return this.window.bytes.length - this.at >= length;
  }

  /** Moves on without holding what it passes. False if the file ends first. */
  async pass(length: number): Promise<boolean> {
    let left = length;
    while (left > 0 && (await this.reach(1))) {
      const step = Math.min(left, this.ahead.length);
      this.at += step;
      left -= step;
    }
    return left === 0;
  }

  async passLineEnds(): Promise<void> {
    for (; await this.reach(1); this.at++) {
      const byte = this.window.bytes[this.at];
      if (byte !== LINE_FEED && byte !== CARRIAGE_RETURN) break;
    }
  }

  /** Moves to the next version line, or to the end of the file. With `owned`, gives up past the partition. */
  async seekRecord(owned = false): Promise<boolean> {
    while (await this.reach(LONGEST_VERSION)) {
      if (owned && !this.window.owns(this.at)) return false;
      if (startsRecord(this.window.bytes, this.at)) return true;
      const next = this.window.bytes.indexOf('WARC/', this.at + 1);
      this.at = next < 0 ? this.window.bytes.length - 'WARC'.length : next;
    }
    this.at = this.window.bytes.length;
    return false;
  }
}

/**
 * The records that start in a partition. Bytes that are no record go to `skip`, and a record whose block is
 * not as long as its header says comes with `damage`. Either way, reading goes on at the next version line.
 */
export async function* readWarc(
  window: ByteWindow,
  skip: (error: InputError) => void,
): AsyncGenerator<WarcRecord> {
  const cursor = new Cursor(window);
  if (window.guessing) {
    if (!(await cursor.seekRecord(true))) return;
    window.begin(cursor.at);
  } else if (window.first) await cursor.passLineEnds();

  while ((await cursor.reach(1)) && window.owns(cursor.at)) {
    const header = await readHeader(cursor);
    if (typeof header === 'string') {
      skip(window.error(cursor.at, `${header} ${ADVICE}`));
      cursor.at++;
      await cursor.seekRecord();
    } else yield* readBlock(cursor, header);
  }
  window.finish(cursor.at);
}

interface Header {
  fields: Fields;
  size: number;
  blockSize: number;
}

/** The header at the cursor, or a sentence on why there is none. */
async function readHeader(cursor: Cursor): Promise<Header | string> {
  await cursor.reach(LONGEST_VERSION);
  if (!startsRecord(cursor.ahead)) {
    return `a WARC record should start here, not ${excerpt(cursor.ahead.toString('utf8', 0, 20))}.`;
  }
  let size = endOfHeader(cursor.ahead, 0);
  while (size < 0 && cursor.ahead.length < MAX_HEADER_BYTES) {
    if (!(await cursor.reach(cursor.ahead.length + 1))) return "the file ends inside a record's header.";
    size = endOfHeader(cursor.ahead, 0);
  }
  if (size < 0) return `a record's header is longer than the limit of ${formatBytes(MAX_HEADER_BYTES)}.`;
  const text = cursor.ahead.toString('utf8', 0, size);
  if (/WARC\/\d\.\d\d?\r?\nWARC-/.test(text.slice(1))) return "a record's header breaks off.";
  const fields = parseFields(text);
  const length = fields.get('content-length') ?? '';
  if (!/^\d{1,15}$/.test(length)) return `a record's Content-Length is ${excerpt(length)}, not a number.`;
  return { fields, size, blockSize: Number(length) };
}

/** Yields the record whose header is at the cursor, and moves to the start of the next. */
async function* readBlock(cursor: Cursor, { fields, size, blockSize }: Header): AsyncGenerator<WarcRecord> {
  const oversized = blockSize > MAX_BLOCK_BYTES;
  let kept = size + (oversized ? MAX_HEADER_BYTES : blockSize);
  await cursor.reach(kept + AFTER_BLOCK_BYTES);
  const uncounted = oversized || endsBlock(cursor.ahead.subarray(kept)) ? 0 : await bytesToEnd(cursor, kept);
  kept += uncounted;
  let block = cursor.ahead.subarray(size, kept);
  let error = (cause: string): InputError => cursor.window.error(cursor.at, cause);
  let whole = block.length >= blockSize;
  if (oversized) {
    // The record's start is about to leave the window.
    const { message, place } = error('');
    error = (cause) => new InputError(message + cause, place);
    block = Buffer.from(block);
    whole = await cursor.pass(size + blockSize);
    await cursor.reach(AFTER_BLOCK_BYTES);
  }
  const end = oversized ? 0 : kept;

  const length = `the ${formatCount(blockSize)} bytes that its Content-Length gives`;
  const fault = !whole
    ? `the file ends inside this record, short of ${length}.`
    : !endsBlock(cursor.ahead.subarray(end)) && `this record does not end after ${length}.`;
  const type = (fields.get('warc-type') ?? '').toLowerCase();
  const target = (fields.get('warc-target-uri') ?? '').replace(/^<(.*)>$/, '$1');
  const damage = fault ? error(`${fault} ${ADVICE}`) : undefined;
  yield { type, fields, target, block, oversized, extended: uncounted > 0, damage, error };

  // A length that is too great would hide the records that follow, so the search starts inside the block.
  cursor.at += fault ? Math.min(size, end) : end;
  await (fault ? cursor.seekRecord() : cursor.passLineEnds());
}

/** From where a block should have ended to the blank line before the next record, or 0 if none is near. */
async function bytesToEnd(cursor: Cursor, from: number): Promise<number> {
  const reach = from + MAX_UNCOUNTED_BYTES + '\r\n\r\n'.length + LONGEST_VERSION;
  const goesOn = await cursor.reach(reach);
  const after = cursor.ahead.toString('latin1', from, reach);
  const end = after.search(goesOn ? /\r\n\r\nWARC\/\d\.\d\d?\r?\n/ : /\r\n\r\n(?:WARC\/\d\.\d\d?\r?\n|$)/);
  if (end < 0 || end > MAX_UNCOUNTED_BYTES) return 0;
  // A length that is too great ends inside a later record, which is no part of this one.
  return cursor.ahead.subarray(1, from + end).includes('WARC/1.') ? 0 : end;
}

/** The standard asks for two line ends. Fewer will do before another record or the end of the file. */
function endsBlock(after: Buffer): boolean {
  return /^(\r\n\r\n|[\r\n]{0,4}(WARC\/|$))/.test(after.toString('latin1', 0, AFTER_BLOCK_BYTES));
}
