import { hashString } from '../../../shared/base/random.ts';
import { sum } from '../../../shared/base/sums.ts';
import { LABELS, type Label } from '../../../shared/formats/edit-lines.ts';
import { confusion } from '../../../shared/learn/confusion.ts';
import { prAuc, rocAuc } from '../../../shared/learn/metrics.ts';
import { type Ranking, rank } from '../../../shared/learn/ranking.ts';
import { type Edit, SAFE, VANDAL } from '../edit.ts';
import type { Verdict } from './recipe.ts';
import { scoreAbove, suspicionOf } from './thresholds.ts';

/** The verdict on a labelled edit that the model did not learn from. */
export interface Tested extends Verdict {
  label: number;
  revisionId: number;
  /** The same for one editor's edits of one page. */
  session: number;
}

export function testedOf({ label, revisionId, title, user }: Edit, verdict: Verdict): Tested {
  return { ...verdict, label, revisionId, session: hashString(`${title}\n${user}`) };
}

/** A figure that the edits cannot give, such as the recall of a label that none has, is `null`. */
type Figure = number | null;

export type Evaluation = {
  edits: number;
  accuracy: Figure;
  /** That of always giving the commonest label. */
  baselineAccuracy: Figure;
  macroF1: Figure;
  recall: Record<Label, Figure>;
  precision: Record<Label, Figure>;
  /** For safe against the rest, with the rest as the positives. */
  rocAuc: Figure;
  prAuc: Figure;
  /** The share of vandal edits found at the `p_vandal` that 5 % of safe edits are above. */
  vandalRecallAt5Percent: Figure;
  /** `confusion[actual][predicted]` */
  confusion: number[][];
};

const figure = (value: number): Figure => (Number.isNaN(value) ? null : value);

function byLabel(value: (label: number) => number): Record<Label, Figure> {
  const [safe, unsafe, vandal] = LABELS.map((_, label) => figure(value(label)));
  return { safe, unsafe, vandal };
}

/** One label against the others. */
export function rankLabel(tested: Tested[], wanted: number): Ranking {
  return rank(
    tested.map(({ probabilities }) => probabilities[wanted]),
    tested.map(({ label }) => Number(label === wanted)),
  );
}

export function suspicions(tested: Tested[]): { scores: number[]; labels: number[] } {
  return {
    scores: tested.map(({ probabilities }) => suspicionOf(probabilities)),
    labels: tested.map(({ label }) => Number(label !== SAFE)),
  };
}

function vandalRecallAt(falseAlarms: number, tested: Tested[]): number {
  const [safe, vandal] = [SAFE, VANDAL].map((wanted) =>
    tested.filter(({ label }) => label === wanted).map(({ probabilities }) => probabilities[VANDAL]),
  );
  const threshold = scoreAbove(safe, falseAlarms);
  return safe.length > 0 ? vandal.filter((score) => score > threshold).length / vandal.length : Number.NaN;
}

export function evaluate(tested: Tested[]): Evaluation {
  const { counts, classes, accuracy, macroF1 } = confusion(
    LABELS.length,
    tested.map(({ predicted }) => predicted),
    tested.map(({ label }) => label),
  );
  const { scores, labels } = suspicions(tested);
  const ranking = rank(scores, labels);
  return {
    edits: tested.length,
    accuracy: figure(accuracy),
    baselineAccuracy: figure(Math.max(...classes.map(({ support }) => support)) / tested.length),
    macroF1: figure(macroF1),
    recall: byLabel((label) => counts[label][label] / classes[label].support),
    precision: byLabel((label) => counts[label][label] / sum(counts.map((row) => row[label]))),
    rocAuc: figure(rocAuc(ranking)),
    prAuc: figure(prAuc(ranking)),
    vandalRecallAt5Percent: figure(vandalRecallAt(0.05, tested)),
    confusion: counts,
  };
}

/** How one variant did on the held-out edits. */
export interface Trial {
  key: string;
  name: string;
  tested: Tested[];
}

export type Result = Trial & { evaluation: Evaluation };
