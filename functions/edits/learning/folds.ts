import { UsageError } from '../../../shared/base/errors.ts';
import { drawFor, hashString } from '../../../shared/base/random.ts';
import { type Fold, stratifiedFolds } from '../../../shared/learn/folds.ts';
import type { Edit } from '../edit.ts';

/** One of these is held out for the test. */
export const PARTS = 5;
const VALIDATION_FOLDS = 4;

/**
 * An edit's part, and a draw in [0, 1) by which it is sampled. They follow from what it changed, so that an
 * edit that was captured twice cannot be both learned from and tested.
 */
export function samplingOf({ title, change }: Edit, seed: number): { part: number; draw: number } {
  const hash = hashString([title, change.added, change.removed, change.pageLength].join('\n'), seed);
  return { part: Math.floor((PARTS * hash) / 2 ** 32), draw: drawFor(hash, seed) };
}

/** Under `--split time`: when the latest of the parts starts. */
export function testStart(edits: Edit[]): number {
  const times = Float64Array.from(edits, ({ time }) => time).sort();
  if (times.some(Number.isNaN))
    throw new UsageError(
      '--split time needs the time of every labelled edit, and some have none. Leave it out.',
    );
  return times[Math.floor(times.length * (1 - 1 / PARTS))];
}

/** With `testFrom`, the edits from then on are the first part, and all others the second. */
export function partOf(edit: Edit, seed: number, testFrom?: number): number {
  return testFrom === undefined ? samplingOf(edit, seed).part : Number(edit.time < testFrom);
}

/**
 * Folds and sums follow the order of the rows, so that order must follow from the edits alone. The editor is
 * compared last, so as not to shape a model that is to know nothing of editors.
 */
export function inLearningOrder(edits: Edit[], seed: number): Edit[] {
  const textOf = ({ title, change, comment, label, user }: Edit): Buffer =>
    Buffer.from(JSON.stringify([title, change, comment, label, user]));
  return edits
    .map((edit) => ({ edit, draw: samplingOf(edit, seed).draw }))
    .sort((a, b) => a.draw - b.draw || textOf(a.edit).compare(textOf(b.edit)))
    .map(({ edit }) => edit);
}

/** Folds of the training edits. A single edit has to validate itself. */
export function validationFolds(labels: Uint8Array, seed: number): Fold[] {
  const folds = stratifiedFolds(labels, VALIDATION_FOLDS, seed);
  return folds.length > 0 ? folds : [{ train: Int32Array.of(0), test: Int32Array.of(0) }];
}

export function labelsAt(labels: Uint8Array, rows: Int32Array): Uint8Array {
  return Uint8Array.from(rows, (row) => labels[row]);
}
