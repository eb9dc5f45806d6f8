import { type Matrix, rowsWhere, selectRows } from '../../../shared/learn/matrix.ts';
import { groupChanges } from '../../../shared/names/changes.ts';
import { itemIdOf } from '../inputs/extracted.ts';
import { reasonsFor } from '../learning/explanations.ts';
import { type Frame, type Strings, takeRows } from '../learning/frame.ts';
import { changesAt, type RowKeys } from '../learning/row-keys.ts';
import { partOf, type Split } from '../learning/split.ts';
import type { StoredModel } from '../learning/stored-model.ts';
import { type NameSource, suspectLabels } from '../names/sources.ts';
import { isGone, type QueueRow } from './row.ts';

export interface ScoredSlice {
  keys: RowKeys;
  frame: Frame;
  matrix: Matrix;
  scores: Float64Array;
}

/** Of an edit that empties an item, the rest are in `changes/`. */
const MOST_CHANGES = 50;
/** Reasons take a number for each column of each row. */
const EXPLAINED_AT_ONCE = 2048;

/** The edits of a slice that reach the model's threshold, and that nobody has reviewed. */
export function* suspectsIn(
  { keys, frame, matrix, scores }: ScoredSlice,
  split: Split,
  model: StoredModel,
): Generator<QueueRow> {
  const { title, editor, comment, status } = frame as Record<string, Strings>;
  const hasGone = (row: number): boolean => isGone(status[row], keys.reverted[row] === 1);
  // The model has learned the reverted training rows by heart, so their scores show nothing.
  const left = rowsWhere(
    scores.length,
    (row) =>
      scores[row] >= model.threshold &&
      !keys.reviewed[row] &&
      !(hasGone(row) && partOf(split, keys, row) === 'training'),
  );
  for (let start = 0; start < left.length; start += EXPLAINED_AT_ONCE) {
    const rows = left.slice(start, start + EXPLAINED_AT_ONCE);
    const reasons = reasonsFor(model, takeRows(frame, rows), selectRows(matrix, rows));
    for (const [i, row] of rows.entries()) {
      const groups = groupChanges(changesAt(frame, row));
      yield {
        id: keys.ids[row],
        sessionId: keys.sessionIds[row],
        itemId: itemIdOf(title[row] ?? ''),
        time: keys.times[row],
        editor: editor[row],
        anonymous: keys.anonymous[row] === 1,
        comment: comment[row],
        score: scores[row],
        status: status[row],
        wasReverted: keys.reverted[row] === 1,
        isGone: hasGone(row),
        changes: groups.slice(0, MOST_CHANGES).flat(),
        unlisted: Math.max(0, groups.length - MOST_CHANGES),
        reasons: reasons[i],
        names: [],
      };
    }
  }
}

/** The labels written by edits that are known to be vandalism and were not reverted, whatever their scores. */
export function vandalLabelsIn({ keys, frame }: ScoredSlice): NameSource[] {
  const { title, status } = frame as Record<string, Strings>;
  const rows = rowsWhere(keys.ids.length, (row) => keys.labels[row] === 1 && status[row] !== 'reverted');
  return rows.flatMap((row) =>
    suspectLabels({
      id: keys.ids[row],
      itemId: itemIdOf(title[row] ?? ''),
      changes: changesAt(frame, row),
      isGone: isGone(status[row], keys.reverted[row] === 1),
    }),
  );
}
