import { packArrays, unpackArrays } from '../../../shared/formats/arrays.ts';
import { type Ranking, rank } from '../../../shared/learn/ranking.ts';
import type { RowKeys } from './row-keys.ts';
import { SCORE_STEPS } from './sampling.ts';

/** Test rows, with how many are alike in score, label and kind of editor. */
export interface CountedRows {
  scores: number[];
  labels: number[];
  anonymous: number[];
  weights: number[];
}

/** Counts in place of rows: every test row is evaluated, in memory that does not grow with their number. */
export class ScoreCounts {
  private readonly counts = new Map<number, number>();

  addRows(scores: Float64Array, { labels, anonymous }: RowKeys): this {
    for (let row = 0; row < scores.length; row++) {
      this.add(Math.round(scores[row] * SCORE_STEPS) * 4 + labels[row] * 2 + anonymous[row], 1);
    }
    return this;
  }

  addPacked(pairs: Uint32Array): void {
    for (let i = 0; i < pairs.length; i += 2) this.add(pairs[i], pairs[i + 1]);
  }

  pack(): Uint32Array {
    const pairs = new Uint32Array(2 * this.counts.size);
    let at = 0;
    this.counts.forEach((count, key) => {
      pairs[at++] = key;
      pairs[at++] = count;
    });
    return pairs;
  }

  /** In order of score, so that sums over them do not depend on how the rows were cut. */
  rows(): CountedRows {
    const keys = [...new Uint32Array(this.counts.keys()).sort()];
    return {
      scores: keys.map((key) => (key >>> 2) / SCORE_STEPS),
      labels: keys.map((key) => (key >>> 1) & 1),
      anonymous: keys.map((key) => key & 1),
      weights: keys.map((key) => this.counts.get(key) ?? 0),
    };
  }

  private add(key: number, count: number): void {
    this.counts.set(key, (this.counts.get(key) ?? 0) + count);
  }
}

/** The counts of several models, as one shard. */
export function packCounts(models: ScoreCounts[]): Buffer {
  return packArrays(Object.fromEntries(models.map((counts, i) => [i, counts.pack()])));
}

/** Adds such a shard to each model's sum. */
export function sumCounts(sums: ScoreCounts[], shard: Buffer): void {
  for (const [i, pairs] of Object.values(unpackArrays<Record<number, Uint32Array>>(shard)).entries()) {
    sums[i] ??= new ScoreCounts();
    sums[i].addPacked(pairs);
  }
}

/** Of all rows, or of those whose editor is anonymous (1) or registered (0). */
export function rankingOfRows({ scores, labels, anonymous, weights }: CountedRows, editors?: 0 | 1): Ranking {
  return rank(
    scores,
    labels,
    editors === undefined ? weights : weights.map((weight, i) => (anonymous[i] === editors ? weight : 0)),
  );
}

/** The model that knows nothing but "is anonymous". */
export function baselineRanking({ labels, anonymous, weights }: CountedRows): Ranking {
  return rank(anonymous, labels, weights);
}
