import { drawFor } from '../../../shared/base/random.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import { taskBytes } from '../sizes.ts';

/** What reaches a slice for each revision: its row with its parent, its side rows and its totals. */
const ROW_BYTES = 512;
const BYTES_PER_SAMPLE = 256 << 10;
const FEWEST_BYTES_PER_SAMPLE = 4 << 10;

/** A revision's time, and the bytes of rows that it stands for. */
export type TimeSample = [timestamp: number, bytes: number];

/** Samples the times of a partition's revisions, each with a chance that follows the memory it will take. */
export class TimeSampler {
  readonly samples: TimeSample[] = [];
  private readonly step: number;

  constructor({ options }: Run) {
    const finer = Math.max(FEWEST_BYTES_PER_SAMPLE, (options.partitionSize ?? Number.POSITIVE_INFINITY) / 8);
    this.step = Math.min(BYTES_PER_SAMPLE, finer);
  }

  add(id: number, timestamp: number, jsonBytes: number): void {
    const bytes = ROW_BYTES + jsonBytes;
    if (drawFor(id, 0) * this.step < bytes) this.samples.push([timestamp, Math.max(bytes, this.step)]);
  }
}

/** The times at which to cut the history into slices of one task each. The first slice starts at `earliest`. */
export function sliceStarts(run: Run, samples: TimeSample[], earliest: number): number[] {
  const total = samples.reduce((sum, [, bytes]) => sum + bytes, 0);
  const sliceBytes = total / Math.ceil(total / taskBytes(run, total));
  const starts = [earliest];
  let held = 0;
  for (const [timestamp, bytes] of samples.sort(([a], [b]) => a - b)) {
    if (held >= sliceBytes && timestamp > starts[starts.length - 1]) {
      starts.push(timestamp);
      held = 0;
    }
    held += bytes;
  }
  return starts;
}
