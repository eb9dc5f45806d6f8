import { pointAtBestF1 } from '../../../shared/learn/metrics.ts';
import { rank } from '../../../shared/learn/ranking.ts';
import { SAFE, UNSAFE, VANDAL } from '../edit.ts';

/** `null` for a label that is never given. */
export interface Thresholds {
  /** An edit is vandal if the probability of that is above this. */
  vandal: number | null;
  /** Failing that, it is unsafe if its suspicion is above this. */
  unsafe: number | null;
}

/** What the vandal threshold aims for on validation edits. New edits do a little worse. */
const VANDAL_RECALL = 0.8;
const MOST_FALSE_ALARMS = 0.04;

/** The probability that an edit is not safe. */
export function suspicionOf(probabilities: number[]): number {
  return 1 - probabilities[SAFE];
}

export function labelFor(probabilities: number[], { vandal, unsafe }: Thresholds): number {
  if (vandal !== null && probabilities[VANDAL] > vandal) return VANDAL;
  return unsafe !== null && suspicionOf(probabilities) > unsafe ? UNSAFE : SAFE;
}

/** The score that at most this share of the scores is above. */
export function scoreAbove(scores: number[], share: number): number {
  return (
    Float64Array.from(scores)
      .sort()
      .at(-1 - Math.floor(share * scores.length)) ?? 0
  );
}

/** Halfway to the next lower score, since a label is given above its threshold. */
function bestForF1(scores: number[], labels: Uint8Array): number {
  const ranking = rank(scores, labels);
  const best = pointAtBestF1(ranking)?.threshold;
  return best === undefined ? 1 : (best + (ranking.thresholds.find((score) => score < best) ?? 0)) / 2;
}

/**
 * Safe is told from the rest where F1 is best. Vandal edits can be too rare for that label ever to be the
 * likeliest, so their threshold finds most of them, unless that would call too many safe edits vandal.
 */
export function pickThresholds(validation: number[][], labels: Uint8Array, falseAlarms?: number): Thresholds {
  const suspect = bestForF1(
    validation.map(suspicionOf),
    labels.map((label) => Number(label !== SAFE)),
  );
  const unsafe = labels.includes(UNSAFE) ? suspect : null;
  if (!labels.includes(VANDAL)) return { vandal: null, unsafe };
  const [ofSafe, ofVandal] = [SAFE, VANDAL].map((wanted) =>
    validation.filter((_, row) => labels[row] === wanted).map((row) => row[VANDAL]),
  );
  if (falseAlarms !== undefined) return { vandal: scoreAbove(ofSafe, falseAlarms), unsafe };
  if (unsafe === null) return { vandal: suspect, unsafe };
  return {
    vandal: Math.max(scoreAbove(ofSafe, MOST_FALSE_ALARMS), scoreAbove(ofVandal, VANDAL_RECALL)),
    unsafe,
  };
}
