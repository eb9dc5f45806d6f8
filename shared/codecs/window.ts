import { InputError } from '../base/errors.ts';
import { formatBytes, formatCount } from '../base/wording.ts';
import type { FileInfo } from '../storage/store.ts';
import { sumCrcShares } from './bzip2/stream-crc.ts';
import type { Chunk, CrcShare, Decoded, Partition, Position } from './codec.ts';
import { codecNamed, detectCodec } from './codecs.ts';
import { DAMAGE_ADVICE, type Damage, damageError } from './damage.ts';
import { plain } from './plain.ts';

/** Sixteen times the largest Wikidata entity, and small beside a Lambda's memory. */
export const MAX_RECORD_BYTES = 64 << 20;

/** Decoded bytes per byte of file. LZMA, which packs page histories best, cannot pass about 7,000. */
const MAX_EXPANSION = 20_000;
/** A small file may expand more, up to this size. */
const ALWAYS_ALLOWED_BYTES = 256 << 20;

/** How far back from damage the start of its unfinished line is looked for. */
const LONGEST_HELD_LINE = 64 << 10;
const LINE_FEED = 0x0a;

/** The records that a task read: from the start of its first to the start of the next task's first. */
export interface Span {
  start?: Position;
  end?: Position;
  /** What the blocks between the two add to the CRC of their bzip2 streams. */
  crcShares?: CrcShare[];
  /** The byte at which damage ended the window: the file's size, if nothing after it can be read. */
  lostAt?: number;
}

/** Where a chunk lies in the window. The index is negative once the chunk's first bytes are dropped. */
interface Mark extends Position {
  index: number;
}

/**
 * A sliding view of a partition's decoded bytes, which every format reads from.
 *
 * A format looks for records in `bytes` and calls `more` when one is incomplete. If the window is `guessing`,
 * it first finds a likely record start that the window `owns`, and calls `begin` there. It stops at the first
 * record start that the window does not own, or at the end of the file, and calls `finish` there.
 * The engine checks the guess against the task before, and runs the task again if it was wrong.
 *
 * Damaged compression is an error once the bytes before it are used up. If there is an `onDamage`, the window
 * tells it and ends there instead, as at the end of the file.
 */
export class ByteWindow {
  /** Overwritten by `more`: copy what must outlive that. */
  bytes: Buffer = Buffer.alloc(0);
  /** Whether `bytes` reaches the end of the file. */
  ended = false;
  /** Whether `bytes` starts at the start of the file. */
  readonly first: boolean;
  /** Whether `bytes` starts at an arbitrary byte, as against the start of the file or of a record. */
  readonly guessing: boolean;
  readonly span: Span = {};

  private room: Buffer = this.bytes;
  /** Of `room`. What `bytes` leaves out of it is held back. */
  private filled = 0;
  private marks: Mark[] = [];
  private unwanted: number;
  private decodedBytes = 0;
  private readonly crcShares: CrcShare[] = [];
  private damageAhead?: Damage;
  private loss?: InputError;
  private readonly parts: AsyncIterator<Decoded>;
  private readonly isPlain: boolean;

  constructor(
    readonly partition: Partition,
    private readonly onProgress?: (fileBytes: number) => void,
    private readonly onDamage?: (error: InputError) => void,
    /** In place of the file, for bytes that come only once. */
    stream?: AsyncIterable<Decoded>,
  ) {
    const { file, start, end, from } = partition;
    const codec = codecNamed(partition.codec);
    this.first = start === 0 && !from;
    this.guessing = start > 0 && !from;
    if (!this.guessing) this.span.start = from ?? { at: 0, skip: 0 };
    this.unwanted = this.first ? (codec.markBytes ?? 0) : (from?.skip ?? 0);
    this.isPlain = codec.decode === plain.decode;
    this.parts = (stream ?? codec.decode(file, from?.at ?? start, end, this.guessing))[
      Symbol.asyncIterator
    ]();
  }

  /** The file's location, for messages. */
  get file(): string {
    return this.partition.file.location;
  }

  /**
   * Drops the bytes before `keepFrom`, which becomes index 0, and appends more. False when there are no more.
   * The window at least doubles, so looking through a long record again after each call stays linear.
   */
  async more(keepFrom: number): Promise<boolean> {
    const kept = this.bytes.length - keepFrom;
    if (kept > MAX_RECORD_BYTES) {
      const limit = formatBytes(MAX_RECORD_BYTES);
      throw this.error(keepFrom, `a record starts here that is longer than the limit of ${limit}.`);
    }
    this.room.copyWithin(0, keepFrom, this.filled);
    this.filled -= keepFrom;
    for (const mark of this.marks) mark.index -= keepFrom;
    this.marks = this.marks.slice(Math.max(0, this.markIndex(0)));

    let length = kept;
    while (!this.ended && !this.damageAhead && length <= 2 * kept) {
      const { done, value: part } = await this.parts.next();
      if (done) this.ended = true;
      else if ('bytes' in part) this.append(part);
      else if ('blocks' in part) this.crcShares.push(part);
      else if (part.loses === 'nothing') this.report(part);
      else this.damageAhead = part;
      length = Math.max(length, this.showable());
    }
    if (this.damageAhead && length === kept && !this.ended) this.endAt(this.damageAhead);
    this.bytes = this.room.subarray(0, length);
    return length > kept;
  }

  /** Whether a record that starts at this index is the partition's to read. */
  owns(index: number): boolean {
    return this.position(index).at < this.partition.end;
  }

  begin(index: number): void {
    this.span.start = this.position(index);
  }

  finish(index: number): void {
    const end = this.position(index);
    const start = this.span.start ?? end;
    this.span.end = end;
    const passed = this.crcShares.filter(({ at }) => at >= start.at && at < end.at);
    if (passed.length > 0) this.span.crcShares = sumCrcShares(passed);
  }

  /** Of a byte in `bytes`, or of the end of the file. */
  position(index: number): Position {
    if (this.ended && index >= this.bytes.length) return { at: this.partition.file.size, skip: 0 };
    const mark = this.marks[this.markIndex(index)];
    const ahead = index - mark.index;
    return this.isPlain
      ? { at: mark.at + mark.skip + ahead, skip: 0 }
      : { at: mark.at, skip: mark.skip + ahead };
  }

  /** An error about the bytes at an index, with file and place in front of the cause. */
  error(index: number, cause: string): InputError {
    // All that is left to find fault with is the record that the damage cut off.
    if (this.loss) return this.loss;
    const { at, skip } = this.position(index);
    const offset = Math.floor(at);
    const place =
      skip === 0
        ? `byte ${formatCount(offset)}`
        : `decoded byte ${formatCount(skip)}${offset > 0 ? ` of the block at byte ${formatCount(offset)}` : ''}`;
    return new InputError(`${this.file}, ${place}: ${cause}`, { file: this.file, offset });
  }

  async close(): Promise<void> {
    await this.parts.return?.();
  }

  private markIndex(index: number): number {
    let last = this.marks.length - 1;
    while (last >= 0 && this.marks[last].index > index) last--;
    return last;
  }

  /** Where damage may be passed over, a line is shown only whole: half a line can look like a record. */
  private showable(): number {
    if (!this.onDamage || this.isPlain || this.ended) return this.filled;
    const from = Math.max(0, this.filled - LONGEST_HELD_LINE);
    const feed = this.room.subarray(from, this.filled).lastIndexOf(LINE_FEED);
    return feed < 0 ? this.filled : from + feed + 1;
  }

  private report(damage: Damage, sequel?: string): InputError {
    if (!this.onDamage) throw damageError(this.file, damage, DAMAGE_ADVICE);
    const error = damageError(this.file, damage, sequel);
    this.onDamage(error);
    return error;
  }

  private endAt(damage: Damage): void {
    const { file, cuttable } = this.partition;
    const isLocal = damage.loses === 'block';
    this.loss = this.report(damage, isLocal && !cuttable ? 'Nothing after it was read.' : undefined);
    this.span.lostAt = isLocal && cuttable ? Math.floor(damage.at) : file.size;
    this.ended = true;
  }

  private append({ bytes, at, skip, reached = at }: Chunk): void {
    const { start, end } = this.partition;
    this.decodedBytes += bytes.length;
    if (this.decodedBytes > ALWAYS_ALLOWED_BYTES + MAX_EXPANSION * Math.max(0, reached - start)) {
      const cause = `the file expands more than the limit of ${formatCount(MAX_EXPANSION)} times.`;
      throw damageError(this.file, { at: reached, cause }, 'If it is real data, unpack it first.');
    }
    const dropped = Math.min(this.unwanted, bytes.length);
    this.unwanted -= dropped;
    const grown = this.filled + bytes.length - dropped;
    if (grown === this.filled) return;
    if (grown > this.room.length) {
      const room = Buffer.allocUnsafeSlow(2 * grown);
      this.room.copy(room, 0, 0, this.filled);
      this.room = room;
    }
    this.room.set(bytes.subarray(dropped), this.filled);
    this.marks.push({ index: this.filled, at, skip: skip + dropped });
    this.filled = grown;
    this.onProgress?.(Math.max(0, Math.min(reached, end) - start));
  }
}

/** A file as one partition. */
export async function wholeFile(file: FileInfo): Promise<Partition> {
  return { file, codec: (await detectCodec(file)).name, start: 0, end: file.size };
}

/**
 * The first decoded bytes of a file, for telling its format and reading its header. Damage is left for the task
 * that reads the file to report, unless nothing comes before it and there is no `ifLost` to stand in.
 */
export async function readHead(file: FileInfo, length: number, ifLost?: string): Promise<Buffer> {
  const damage: InputError[] = [];
  const head = { ...(await wholeFile(file)), end: Math.min(length, file.size) };
  const window = new ByteWindow(head, undefined, (error) => damage.push(error));
  try {
    while (window.bytes.length < length && (await window.more(0)));
    if (window.bytes.length > 0 || damage.length === 0) return window.bytes.subarray(0, length);
    if (ifLost === undefined) throw damage[0];
    return Buffer.from(ifLost);
  } finally {
    await window.close();
  }
}
