import { inBatches, mapAhead } from '../../base/concurrency.ts';
import { groupOf } from '../../base/sorted.ts';
import { ByteReader, ByteWriter } from '../../formats/bytes.ts';
import type { Layout } from '../../formats/rows.ts';
import { readRange } from '../../storage/storage.ts';
import type { ByteRange, Sink } from '../../storage/store.ts';
import type { TaskRun } from '../api/contract.ts';
import { BANDS, bandedLayout, bandWidth, type Spread } from './bands.ts';

/** A task that holds more than this writes it out and starts its buckets afresh, in the same object. */
const SPILL_BYTES = 32 << 20;
/** A reader decodes a range at once, so neither a range nor a row of them grows much beyond this. */
const RANGE_BYTES = 4 << 20;
const READS_AT_ONCE = 8;

/** What one task wrote for the next stage: an object, and the byte ranges that lie in it back to back. */
export interface Exchanged {
  location: string;
  stretches: [bucket: number, rows: number, bytes: number][];
  /** Set when the ranges are of bands, which must pass through a regrouping stage. */
  banded?: true;
}

interface HeldRange {
  bucket: number;
  rows: number;
  out: ByteWriter;
}

/**
 * Regroups rows for a later stage. The rows of one bucket all reach the same task. With a `spread` the exchange
 * may be of any width, and its readers must get it from a regrouping stage.
 */
export class ExchangeWriter<Row> {
  private held: HeldRange[] = [];
  private heldBytes = 0;
  /** Each bucket's latest range. */
  private readonly latest = new Map<number, HeldRange>();
  private sink: Sink | undefined;
  private readonly stretches: Exchanged['stretches'] = [];
  private readonly bandWidth: number;
  private readonly scratch = new ByteWriter();

  constructor(
    private readonly run: TaskRun,
    private readonly name: string,
    private readonly layout: Layout<Row>,
    spread?: Spread,
  ) {
    this.bandWidth = spread ? bandWidth(spread) : 1;
  }

  add(bucket: number, row: Row): void {
    if (this.bandWidth === 1) {
      this.append(bucket, this.layout, row);
      return;
    }
    this.scratch.length = 0;
    this.layout.write(this.scratch, row);
    const band = Math.floor(bucket / this.bandWidth) % BANDS;
    this.append(band, bandedLayout, { bucket, bytes: this.scratch.bytes });
  }

  /** Whether `drain` has anything to do. */
  get full(): boolean {
    return this.heldBytes >= SPILL_BYTES;
  }

  /** Call between batches of rows, to keep memory bounded. */
  async drain(): Promise<void> {
    if (this.full) await this.spill();
  }

  async close(): Promise<Exchanged> {
    await this.spill();
    await this.sink?.close();
    const written = { location: this.sink?.location ?? '', stretches: this.stretches };
    return this.bandWidth === 1 ? written : { ...written, banded: true };
  }

  private append<Value>(bucket: number, layout: Layout<Value>, value: Value): void {
    let range = this.latest.get(bucket);
    if (!range || range.out.length >= RANGE_BYTES) {
      range = { bucket, rows: 0, out: new ByteWriter() };
      this.latest.set(bucket, range);
      this.held.push(range);
    }
    const before = range.out.length;
    layout.write(range.out, value);
    range.rows++;
    this.heldBytes += range.out.length - before;
  }

  private async spill(): Promise<void> {
    if (this.held.length === 0) return;
    const held = this.held.sort((a, b) => a.bucket - b.bucket);
    const bytes = this.heldBytes;
    this.held = [];
    this.heldBytes = 0;
    this.latest.clear();
    for (const { bucket, rows, out } of held) this.stretches.push([bucket, rows, out.length]);
    this.sink ??= await this.run.createShard(this.name);
    // Joining small ranges saves writes, and joining all would take their memory twice.
    const each = Math.ceil((held.length * RANGE_BYTES) / Math.max(1, bytes));
    for (const ranges of inBatches(held, each))
      await this.sink.write(
        ranges.length > 1 ? Buffer.concat(ranges.map(({ out }) => out.bytes)) : ranges[0].out.bytes,
      );
  }
}

/** The rows of some neighbouring buckets, as one task reads them. */
export interface Delivery {
  rows: number;
  bytes: number;
  ranges: ByteRange[];
}

export function bytesExchanged(written: Exchanged[]): number {
  let total = 0;
  for (const { stretches } of written) for (const [, , bytes] of stretches) total += bytes;
  return total;
}

/**
 * Shares the buckets out among tasks of about `taskBytes` each, in order. Writers can therefore use many more
 * buckets than there will be tasks, without knowing how much they will write. Returns each task's first bucket.
 */
export function groupBuckets(written: Exchanged[], taskBytes: number): number[] {
  const sizes = new Map<number, number>();
  for (const { stretches } of written) {
    for (const [bucket, , bytes] of stretches) sizes.set(bucket, (sizes.get(bucket) ?? 0) + bytes);
  }
  const firsts = [0];
  let held = 0;
  for (const [bucket, bytes] of [...sizes].sort(([a], [b]) => a - b)) {
    if (held > 0 && held + bytes > taskBytes) {
      firsts.push(bucket);
      held = 0;
    }
    held += bytes;
  }
  return firsts;
}

/** What each group of buckets must read. Exchanges grouped by the same `firsts` can be joined. */
export function planDeliveries(written: Exchanged[], firsts: number[]): Delivery[] {
  const deliveries = firsts.map((): Delivery => ({ rows: 0, bytes: 0, ranges: [] }));
  for (const { location, stretches, banded } of written) {
    if (banded && stretches.length > 0)
      throw new Error(`${location} is in bands: read it through its regrouping stage.`);
    let start = 0;
    for (const [bucket, rows, bytes] of stretches) {
      const delivery = deliveries[groupOf(firsts, bucket)];
      const last = delivery.ranges.at(-1);
      if (last?.location === location && last.end === start && start - last.start < RANGE_BYTES)
        last.end += bytes;
      else delivery.ranges.push({ location, start, end: start + bytes });
      delivery.rows += rows;
      delivery.bytes += bytes;
      start += bytes;
    }
  }
  return deliveries;
}

/** A delivery's rows in batches. Those of one bucket come in the order of the writing tasks, and as added. */
export async function* readDelivery<Row>(
  { ranges }: Pick<Delivery, 'ranges'>,
  layout: Layout<Row>,
): AsyncGenerator<Row[]> {
  for await (const bytes of mapAhead(ranges, READS_AT_ONCE, readRange)) {
    const rows: Row[] = [];
    for (const reader = new ByteReader(bytes); !reader.done; ) rows.push(layout.read(reader));
    yield rows;
  }
}

export async function loadDelivery<Row>(delivery: Delivery, layout: Layout<Row>): Promise<Row[]> {
  const all: Row[] = [];
  for await (const rows of readDelivery(delivery, layout)) for (const row of rows) all.push(row);
  return all;
}
