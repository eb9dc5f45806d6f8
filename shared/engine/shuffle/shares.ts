import type { Run } from '../api/contract.ts';
import type { Source } from '../api/stage.ts';
import { bytesExchanged, type Exchanged, groupBuckets } from './buckets.ts';
import { taskBytes } from './sizes.ts';

/** An exchange as a plan finds it. */
export interface Contents<Share> {
  /** With each range's bytes replaced by what they weigh in a task. */
  weights: Exchanged[];
  /** Each task's first bucket, if the exchange has a say in that. */
  firsts?: number[];
  share(firsts: number[]): Share[];
}

/** A source that is cut by bucket, so that it can be joined with others. */
export interface Bucketed<Input, Share extends object = object> extends Source<Input, unknown, Share> {
  contents(run: Run): Promise<Contents<Share>>;
}

/** For each of some exchanges, its share of each task. */
export function shareOut<Share>(run: Run, all: Contents<Share>[]): Share[][] {
  const weights = all.flatMap((contents) => contents.weights);
  const firsts = all[0].firsts ?? groupBuckets(weights, taskBytes(run, bytesExchanged(weights)));
  return all.map((contents) => contents.share(firsts));
}

export function weighed(written: Exchanged[], weight = 1): Exchanged[] {
  if (weight === 1) return written;
  return written.map(({ location, stretches }) => ({
    location,
    stretches: stretches.map(([bucket, rows, bytes]) => [bucket, rows, bytes * weight]),
  }));
}

/** The same byte ranges under other buckets. */
export function rebucketed({ location, stretches }: Exchanged, bucket: () => number): Exchanged {
  return { location, stretches: stretches.map(([, rows, bytes]) => [bucket(), rows, bytes]) };
}
