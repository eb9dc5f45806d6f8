import type { Layout } from '../../formats/rows.ts';
import { type Delivery, loadDelivery, readDelivery } from '../shuffle/buckets.ts';
import { addToGroup, inKeyOrder, inOrder, type Ordering } from '../shuffle/groups.ts';
import { bucketsOf, type Key } from '../shuffle/sizes.ts';
import type { StageRun } from './stage.ts';

export interface Grouping<Row> extends Ordering<Row> {
  /** The rows of one key all reach the same task. */
  key?(row: Row): Key;
  /** Makes one row of two with the same key. It is applied in any order, and before the write too. */
  combine?(a: Row, b: Row): Row;
}

export interface Share extends Delivery {
  /** The rows that earlier tasks of the stage read. */
  before: number;
}

export function combineInto<Row>(combined: Map<Key, Row>, row: Row, { key, combine }: Grouping<Row>): void {
  const own = key?.(row) ?? '';
  const known = combined.get(own);
  combined.set(own, known === undefined || !combine ? row : combine(known, row));
}

/** One task's rows of an exchange. */
export class Rows<Row> {
  /** How many were written, before any are combined or dropped as repeats. */
  readonly count: number;
  /** The same of all earlier tasks together. */
  readonly before: number;
  /** What this task's take in the exchange. */
  readonly bytes: number;

  constructor(
    private readonly share: Share,
    private readonly layout: Layout<Row>,
    private readonly grouping: Grouping<Row>,
    private readonly run: StageRun,
  ) {
    this.count = share.rows;
    this.before = share.before;
    this.bytes = share.bytes;
  }

  /** A few megabytes at a time, as they were written. */
  batches(): AsyncGenerator<Row[]> {
    return readDelivery(this.share, this.layout);
  }

  /** Holds only a batch at a time, unless the exchange combines or orders its rows. */
  async each(visit: (row: Row) => void): Promise<void> {
    if (this.grouping.combine || this.grouping.order) return this.run.each(await this.all(), visit);
    for await (const rows of this.batches()) await this.run.each(rows, visit);
  }

  /** For work that is quicker on many rows at once. */
  async eachBatch(size: number, visit: (rows: Row[]) => void): Promise<void> {
    for await (const rows of this.batches()) {
      const starts = Array.from({ length: Math.ceil(rows.length / size) }, (_, i) => i * size);
      await this.run.each(starts, (start) => visit(rows.slice(start, start + size)));
    }
  }

  async all(): Promise<Row[]> {
    const { grouping } = this;
    if (grouping.combine) {
      const combined = new Map<Key, Row>();
      for await (const rows of this.batches()) for (const row of rows) combineInto(combined, row, grouping);
      return inKeyOrder(combined, bucketsOf(this.run));
    }
    if (grouping.key && grouping.order) return (await this.groups()).flat();
    return inOrder(await loadDelivery(this.share, this.layout), grouping);
  }

  /** The rows of each key. No group is empty, and their order is the same however the input was cut. */
  async groups(): Promise<Row[][]> {
    const { grouping } = this;
    if (grouping.combine) return (await this.all()).map((row) => [row]);
    const groups = new Map<Key, Row[]>();
    for await (const rows of this.batches()) {
      for (const row of rows) addToGroup(groups, grouping.key?.(row) ?? '', row);
    }
    return inKeyOrder(groups, bucketsOf(this.run)).map((rows) => inOrder(rows, grouping));
  }
}
