import { sum } from '../base/sums.ts';

export interface ClassResult {
  precision: number;
  recall: number;
  f1: number;
  /** The weight of the rows that are of this class. */
  support: number;
}

export interface Confusion {
  /** `counts[actual][predicted]`. */
  counts: number[][];
  classes: ClassResult[];
  accuracy: number;
  /** The mean F1 of the classes that occur or are predicted. */
  macroF1: number;
}

/** As in scikit-learn, a ratio of nothing is 0: a class that is never predicted has precision 0. */
export function confusion(
  classCount: number,
  predicted: ArrayLike<number>,
  labels: ArrayLike<number>,
  weights?: ArrayLike<number>,
): Confusion {
  const counts = Array.from({ length: classCount }, () => new Array<number>(classCount).fill(0));
  for (let row = 0; row < labels.length; row++)
    counts[labels[row]][predicted[row]] += weights ? weights[row] : 1;
  const flagged = counts.map((_, label) => sum(counts.map((row) => row[label])));
  const classes = counts.map((row, label) => ({
    precision: row[label] / flagged[label] || 0,
    recall: row[label] / sum(row) || 0,
    f1: (2 * row[label]) / (flagged[label] + sum(row)) || 0,
    support: sum(row),
  }));
  const present = classes.filter(({ support }, label) => support + flagged[label] > 0);
  return {
    counts,
    classes,
    accuracy: sum(counts.map((row, label) => row[label])) / sum(flagged),
    macroF1: sum(present.map(({ f1 }) => f1)) / present.length,
  };
}
