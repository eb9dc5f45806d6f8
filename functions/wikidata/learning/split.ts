import { drawFor } from '../../../shared/base/random.ts';
import { rowsWhere } from '../../../shared/learn/matrix.ts';
import { type Options, secondsOf } from '../options.ts';
import { loadRowKeys, type RowKeys, UNLABELLED } from './row-keys.ts';

export type Part = 'training' | 'validation' | 'test';

/** Times are seconds since 1970. With a given model there is nothing to split, and every row is a test row. */
export type Split =
  { by: 'time'; validateFrom: number; testFrom: number } | { by: 'random'; seed: number } | { by: 'none' };

const TRAINING_SHARE = 0.6;
const TEST_SHARE = 0.2;

/** A slice of the history. Slices are in time order, and so are the rows of each. */
interface LabelledSlice {
  positives: number;
  negatives: number;
  until: number | null;
  keys: string;
}

/**
 * A session goes by its last edit. So it is never cut in two, and no training row is later than the split.
 */
export function partOf(split: Split, keys: RowKeys, row: number): Part {
  if (split.by === 'none') return 'test';
  const [place, validateFrom, testFrom] =
    split.by === 'time'
      ? [keys.sessionEnds[row], split.validateFrom, split.testFrom]
      : // Another seed than the sample's, or only training rows would be drawn into it.
        [drawFor(keys.ids[row], split.seed + 1), TRAINING_SHARE, 1 - TEST_SHARE];
  return place >= testFrom ? 'test' : place >= validateFrom ? 'validation' : 'training';
}

const sizeOf = (slice: LabelledSlice): number => slice.positives + slice.negatives;

async function labelledTimes(slice: LabelledSlice): Promise<number[]> {
  const { times, labels } = await loadRowKeys(slice.keys);
  return rowsWhere(times.length, (row) => labels[row] !== UNLABELLED).map((row) => times[row]);
}

async function timeOfRow(slices: LabelledSlice[], rank: number): Promise<number> {
  let left = Math.floor(rank);
  for (const slice of slices) {
    if (left < sizeOf(slice)) return (await labelledTimes(slice))[left];
    left -= sizeOf(slice);
  }
  return Number.MAX_SAFE_INTEGER;
}

async function rowsBefore(slices: LabelledSlice[], time: number): Promise<number> {
  let rows = 0;
  for (const slice of slices) {
    if (slice.until !== null && slice.until >= time)
      return rows + (await labelledTimes(slice)).filter((t) => t < time).length;
    rows += sizeOf(slice);
  }
  return rows;
}

/** Fills in the dates that the options leave open, from the times of the labelled rows. */
export async function planSplit(
  options: Options & { seed: number },
  slices: LabelledSlice[],
): Promise<Split> {
  if (options.split === 'random') return { by: 'random', seed: options.seed };
  const rows = slices.reduce((sum, slice) => sum + sizeOf(slice), 0);
  if (options.validateFrom) {
    const validateFrom = secondsOf(options.validateFrom);
    const halfway = async (): Promise<number> =>
      timeOfRow(slices, ((await rowsBefore(slices, validateFrom)) + rows) / 2);
    return {
      by: 'time',
      validateFrom,
      testFrom: options.testFrom ? secondsOf(options.testFrom) : await halfway(),
    };
  }
  const testFrom = options.testFrom
    ? secondsOf(options.testFrom)
    : await timeOfRow(slices, rows * (1 - TEST_SHARE));
  const validateFrom = await timeOfRow(
    slices,
    ((await rowsBefore(slices, testFrom)) * TRAINING_SHARE) / (1 - TEST_SHARE),
  );
  return { by: 'time', validateFrom: Math.min(validateFrom, testFrom), testFrom };
}
