const TRUE = 1;
const FALSE = 2;
const I32 = 5;
const I64 = 6;
const BINARY = 8;
const LIST = 9;
const STRUCT = 12;
const ITEM_TYPES = { i32: I32, binary: BINARY, struct: STRUCT };

/** Writes Thrift's compact protocol, as far as Parquet needs it: fields in order, and no negative numbers. */
export class ThriftWriter {
  length = 0;
  private room = new Uint8Array(1 << 12);
  /** Of each open struct, the id of its last field. */
  private readonly ids: number[] = [];

  /** What has been written since the last call. Valid until the next write. */
  take(): Uint8Array {
    const bytes = this.room.subarray(0, this.length);
    this.length = 0;
    return bytes;
  }

  boolean(id: number, value: boolean): this {
    return this.field(id, value ? TRUE : FALSE);
  }

  i32(id: number, value: number): this {
    return this.field(id, I32).integer(value);
  }

  i64(id: number, value: number): this {
    return this.field(id, I64).integer(value);
  }

  binary(id: number, bytes: Uint8Array): this {
    return this.field(id, BINARY).sized(bytes);
  }

  /** Opens a struct that is a field. */
  struct(id: number): this {
    return this.field(id, STRUCT).open();
  }

  /** Starts a list, whose items follow by `integer`, `sized` or `open`. */
  list(id: number, type: keyof typeof ITEM_TYPES, count: number): this {
    this.field(id, LIST).byte((Math.min(count, 15) << 4) | ITEM_TYPES[type]);
    return count < 15 ? this : this.varint(count);
  }

  open(): this {
    this.ids.push(0);
    return this;
  }

  close(): this {
    this.ids.pop();
    return this.byte(0);
  }

  integer(value: number): this {
    return this.varint(2 * value);
  }

  sized(bytes: Uint8Array): this {
    return this.varint(bytes.length).raw(bytes);
  }

  raw(bytes: Uint8Array): this {
    this.reserve(bytes.length);
    this.room.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  private field(id: number, type: number): this {
    const depth = this.ids.length - 1;
    const step = id - this.ids[depth];
    this.ids[depth] = id;
    return this.byte((step << 4) | type);
  }

  private varint(value: number): this {
    let rest = value;
    for (; rest > 0x7f; rest = Math.floor(rest / 0x80)) this.byte(rest | 0x80);
    return this.byte(rest);
  }

  private byte(value: number): this {
    if (this.length === this.room.length) this.reserve(1);
    this.room[this.length++] = value;
    return this;
  }

  private reserve(size: number): void {
    if (this.length + size <= this.room.length) return;
    const room = new Uint8Array(2 * (this.length + size));
    room.set(this.room.subarray(0, this.length));
    this.room = room;
  }
}
