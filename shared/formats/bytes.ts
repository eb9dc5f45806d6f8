import { unitAt } from '../base/code-units.ts';

// Below this length a loop beats the call into Node's native string functions.
const SHORT_STRING = 48;
/** A reader makes text of this many bytes at once, and cuts its ASCII strings from that. */
const WINDOW = 1024;
const SIZE_BYTES = 4;

const varintSize = (value: number): number => Math.ceil((32 - Math.clz32(value)) / 7);

/** A growing buffer of numbers, strings and bytes. */
export class ByteWriter {
  length = 0;
  private room: Buffer;

  constructor(capacity = 256) {
    this.room = Buffer.allocUnsafe(capacity);
  }

  /** What has been written. Valid until the next write. */
  get bytes(): Buffer {
    return this.room.subarray(0, this.length);
  }

  /** A whole number below 2^32, seven bits to a byte. */
  varint(value: number): void {
    this.reserve(5);
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) this.room[this.length++] = rest | 0x80;
    this.room[this.length++] = rest;
  }

  /** Any number: small counts and NaN take one byte. */
  number(value: number): void {
    if (Number.isNaN(value)) this.varint(0);
    else if (value === (value & 0x3fffffff)) this.varint(value + 2);
    else {
      this.varint(1);
      this.reserve(8);
      this.length = this.room.writeDoubleLE(value, this.length);
    }
  }

  string(text: string | null): void {
    if (text === null) this.varint(0);
    else if (!this.shortAscii(text)) this.anyText(text);
  }

  /** Bytes as they are, with no length in front. */
  raw(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.room.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Puts the size of what `write` adds in front of it. */
  sized<Value>(write: (out: ByteWriter, value: Value) => void, value: Value): void {
    this.reserve(SIZE_BYTES);
    const start = this.length + SIZE_BYTES;
    this.length = start;
    write(this, value);
    this.room.writeUInt32LE(this.length - start, start - SIZE_BYTES);
  }

  private shortAscii(text: string): boolean {
    const units = text.length;
    if (units > SHORT_STRING) return false;
    this.reserve(units + 1);
    const { room, length } = this;
    for (let i = 0; i < units; i++) {
      const code = unitAt(text, i);
      if (code > 0x7f) return false;
      room[length + 1 + i] = code;
    }
    room[length] = units + 1;
    this.length += units + 1;
    return true;
  }

  /** The size comes first, and is known last. So the text moves if it takes more bytes than ASCII would leave for that. */
  private anyText(text: string): void {
    const units = text.length;
    this.reserve(5 + (units > WINDOW ? Buffer.byteLength(text) : 3 * units));
    const start = this.length + varintSize(units + 1);
    const size = this.room.write(text, start);
    const rightStart = this.length + varintSize(size + 1);
    if (rightStart !== start) this.room.copyWithin(rightStart, start, start + size);
    this.varint(size + 1);
    this.length += size;
  }

  private reserve(size: number): void {
    if (this.length + size <= this.room.length) return;
    const room = Buffer.allocUnsafe(2 * (this.length + size));
    this.room.copy(room, 0, 0, this.length);
    this.room = room;
  }
}

/** Reads what a `ByteWriter` wrote. */
export class ByteReader {
  private window = '';
  private windowStart = 0;

  constructor(
    private readonly bytes: Buffer,
    private at = 0,
    private readonly end = bytes.length,
  ) {}

  get done(): boolean {
    return this.at >= this.end;
  }

  /** What has not been read. */
  get rest(): Buffer {
    return this.bytes.subarray(this.at, this.end);
  }

  varint(): number {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.bytes[this.at++];
      value |= (byte & 0x7f) << shift;
      if (!(byte & 0x80)) return value >>> 0;
    }
  }

  number(): number {
    const code = this.varint();
    if (code !== 1) return code === 0 ? Number.NaN : code - 2;
    this.at += 8;
    return this.bytes.readDoubleLE(this.at - 8);
  }

  string(): string | null {
    const size = this.varint() - 1;
    if (size < 0) return null;
    const { bytes, at: start } = this;
    const end = start + size;
    this.at = end;
    let bits = size > WINDOW ? 0x80 : 0;
    for (let at = start; at < end && bits < 0x80; at++) bits |= bytes[at];
    if (bits >= 0x80) return bytes.toString('utf8', start, end);
    if (end > this.windowStart + this.window.length) {
      this.window = bytes.toString('latin1', start, Math.min(start + WINDOW, this.end));
      this.windowStart = start;
    }
    return this.window.slice(start - this.windowStart, end - this.windowStart);
  }

  /** Passes over what `ByteWriter.sized` wrote, and returns a reader of that alone. */
  sized(): ByteReader {
    const start = this.at + SIZE_BYTES;
    this.at = start + this.bytes.readUInt32LE(this.at);
    return new ByteReader(this.bytes, start, this.at);
  }

  get position(): number {
    return this.at;
  }

  /** What has been read since an earlier `position`. */
  since(position: number): Buffer {
    return this.bytes.subarray(position, this.at);
  }

  /** A second reader from the same place. */
  fork(): ByteReader {
    return new ByteReader(this.bytes, this.at, this.end);
  }

  raw(size: number): Buffer {
    this.at += size;
    return this.bytes.subarray(this.at - size, this.at);
  }
}
