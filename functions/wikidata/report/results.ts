import type { Metrics } from '../learning/metrics.ts';
import type { CountedRows } from '../learning/score-counts.ts';

/** How the model of a run did. */
export interface ModelResults {
  metrics: Metrics;
  /** The test rows of each of `metrics.classifiers`, in its order. */
  tests: CountedRows[];
  /** The score from which edits are in the queue. */
  threshold: number;
}
