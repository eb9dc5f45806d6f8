import { drawFor } from '../../base/random.ts';
import { taskBytes } from '../shuffle/sizes.ts';
import type { Channel, Run } from './contract.ts';
import type { Target } from './stage.ts';

const BYTES_PER_SAMPLE = 256 << 10;
const FEWEST_BYTES_PER_SAMPLE = 4 << 10;

interface Sample {
  least: number;
  /** A value, and the bytes of rows that it stands for. */
  values: [value: number, bytes: number][];
}

export interface Sampler {
  /** Tells of a row that will take so many bytes in its slice. Whether it is drawn follows from its id. */
  add(id: number, value: number, bytes: number): void;
}

/** Where to cut exchanges by `range` into slices of one task each. One earlier stage writes the sample. */
export interface Slices extends Target<Sampler> {
  /** The first is the least value of all. */
  starts(run: Run): Promise<number[]>;
}

function startsOf(samples: (Sample | null)[], run: Run): number[] {
  const values = samples.flatMap((sample) => sample?.values ?? []);
  const total = values.reduce((sum, [, bytes]) => sum + bytes, 0);
  const sliceBytes = total / Math.ceil(total / taskBytes(run, total));
  const starts = [
    samples.reduce((least, own) => Math.min(least, own?.least ?? least), Number.MAX_SAFE_INTEGER),
  ];
  let held = 0;
  for (const [value, bytes] of values.sort(([a], [b]) => a - b)) {
    if (held >= sliceBytes && value > starts[starts.length - 1]) {
      starts.push(value);
      held = 0;
    }
    held += bytes;
  }
  return starts;
}

export function slices(name: string): Slices {
  const channel: Channel<Sample, number[]> = { name, gather: startsOf };
  return {
    asTarget: [channel],
    starts: async (run) => (await run.sent(channel))[0],
    async open(run) {
      const finer = Math.max(FEWEST_BYTES_PER_SAMPLE, (run.options.partitionSize ?? Infinity) / 8);
      const step = Math.min(BYTES_PER_SAMPLE, finer);
      const sample: Sample = { least: Number.MAX_SAFE_INTEGER, values: [] };
      const add = (id: number, value: number, bytes: number): void => {
        sample.least = Math.min(sample.least, value);
        if (drawFor(id, 0) * step < bytes) sample.values.push([value, Math.max(bytes, step)]);
      };
      return { writer: { add }, close: async () => run.send(channel, sample) };
    },
  };
}
