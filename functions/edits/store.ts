import { sum } from '../../shared/base/sums.ts';
import type { TaskRun } from '../../shared/engine/api/job.ts';
import { shareOf } from '../../shared/engine/schedule/partitions.ts';
import {
  bytesExchanged,
  type Delivery,
  type Exchanged,
  ExchangeWriter,
  groupBuckets,
  planDeliveries,
} from '../../shared/engine/shuffle/buckets.ts';
import { LABELS } from '../../shared/formats/edit-lines.ts';
import { type Edit, editLayout } from './edit.ts';

/** The edits that one task wrote. */
export interface StoredEdits {
  written: Exchanged;
  /** How many have each label. */
  labelled: number[];
}

export class EditWriter {
  private readonly rows: ExchangeWriter<Edit>;
  private readonly labelled = LABELS.map(() => 0);

  constructor(run: TaskRun) {
    this.rows = new ExchangeWriter(run, 'edits', editLayout);
  }

  add(edit: Edit): void {
    this.rows.add(0, edit);
    if (edit.label >= 0) this.labelled[edit.label]++;
  }

  drain(): Promise<void> {
    return this.rows.drain();
  }

  async close(): Promise<StoredEdits> {
    return { written: await this.rows.close(), labelled: this.labelled };
  }
}

const SMALLEST_SHARE = 1 << 20;
const LARGEST_SHARE = 64 << 20;

/** Shares out what was written among tasks, with the buckets in order. */
export function shareOut(
  written: Exchanged[],
  workers: number,
): { firsts: number[]; deliveries: Delivery[] } {
  const firsts = groupBuckets(
    written,
    shareOf(bytesExchanged(written), workers, SMALLEST_SHARE, LARGEST_SHARE),
  );
  return { firsts, deliveries: planDeliveries(written, firsts) };
}

/** The edits in the order in which they were written, in shares for tasks. */
export function sharesOf(stored: StoredEdits[], workers: number): Delivery[] {
  let bucket = 0;
  const numbered = stored.map(
    ({ written }): Exchanged => ({
      ...written,
      stretches: written.stretches.map(([, rows, bytes]) => [bucket++, rows, bytes]),
    }),
  );
  return shareOut(numbered, workers).deliveries;
}

export interface Census {
  edits: number;
  labelled: number;
  byLabel: number[];
}

export function censusOf(stored: StoredEdits[]): Census {
  const byLabel = LABELS.map((_, label) => sum(stored.map(({ labelled }) => labelled[label])));
  return {
    edits: sum(stored.flatMap(({ written }) => written.stretches.map(([, rows]) => rows))),
    labelled: sum(byLabel),
    byLabel,
  };
}
