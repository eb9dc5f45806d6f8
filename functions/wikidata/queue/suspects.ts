import { editorOf } from '../../../shared/formats/mediawiki/revision.ts';
import { type Matrix, rowsWhere, selectRows } from '../../../shared/learn/matrix.ts';
import { groupChanges, type ToldChange } from '../../../shared/names/changes.ts';
import { mainChange } from '../inputs/diff.ts';
import { itemIdOf } from '../inputs/extracted.ts';
import { reasonsFor } from '../learning/explanations.ts';
import { type Frame, takeRows } from '../learning/frame.ts';
import type { RowKeys } from '../learning/row-keys.ts';
import { partOf, type Split } from '../learning/split.ts';
import type { StoredModel } from '../learning/stored-model.ts';
import { changesOf, type Linked } from '../linking/linked.ts';
import { type NameSource, suspectLabels } from '../names/sources.ts';
import { isGone, type QueueRow } from './row.ts';

export interface ScoredSlice {
  keys: RowKeys;
  frame: Frame;
  matrix: Matrix;
  scores: Float64Array;
  rowAt(index: number): Linked;
}

/** Of an edit that empties an item, the rest are in `changes/`. */
const MOST_CHANGES = 50;
/** Reasons take a number for each column of each row. */
const EXPLAINED_AT_ONCE = 2048;

/** A change within the main change's statement says which statement that is. */
function toldChanges(row: Linked): ToldChange[] {
  const { changes } = changesOf(row);
  const statementValue = row.revision.diff?.host?.value;
  if (!statementValue) return changes;
  const main = mainChange(changes);
  return changes.map((change) =>
    change.statementId === main?.statementId ? { ...change, statementValue } : change,
  );
}

/** The edits of a slice that reach the model's threshold, and that nobody has reviewed. */
export function* suspectsIn(
  { keys, frame, matrix, scores, rowAt }: ScoredSlice,
  split: Split,
  model: StoredModel,
): Generator<QueueRow> {
  const hasGone = (row: number): boolean => isGone(rowAt(row).fate.status, keys.reverted[row] === 1);
  // The model has learned the reverted training rows by heart, so their scores show nothing.
  const left = rowsWhere(
    scores.length,
    (row) =>
      scores[row] >= model.threshold &&
      !keys.reviewed[row] &&
      !(partOf(split, keys, row) === 'training' && hasGone(row)),
  );
  for (let start = 0; start < left.length; start += EXPLAINED_AT_ONCE) {
    const rows = left.slice(start, start + EXPLAINED_AT_ONCE);
    const reasons = reasonsFor(model, takeRows(frame, rows), selectRows(matrix, rows));
    for (const [i, row] of rows.entries()) {
      const linked = rowAt(row);
      const { revision, fate } = linked;
      const groups = groupChanges(toldChanges(linked));
      yield {
        id: keys.ids[row],
        sessionId: keys.sessionIds[row],
        itemId: itemIdOf(revision.title),
        time: keys.times[row],
        editor: editorOf(revision),
        anonymous: keys.anonymous[row] === 1,
        comment: revision.comment,
        score: scores[row],
        status: fate.status,
        wasReverted: keys.reverted[row] === 1,
        isGone: isGone(fate.status, keys.reverted[row] === 1),
        changes: groups.slice(0, MOST_CHANGES).flat(),
        unlisted: Math.max(0, groups.length - MOST_CHANGES),
        reasons: reasons[i],
        names: [],
      };
    }
  }
}

/** The labels written by edits that are known to be vandalism and were not reverted, whatever their scores. */
export function vandalLabelsIn({ keys, rowAt }: ScoredSlice): NameSource[] {
  return rowsWhere(keys.ids.length, (row) => keys.labels[row] === 1).flatMap((row) => {
    const linked = rowAt(row);
    if (linked.fate.status === 'reverted') return [];
    return suspectLabels({
      id: keys.ids[row],
      itemId: itemIdOf(linked.revision.title),
      changes: toldChanges(linked),
      isGone: isGone(linked.fate.status, keys.reverted[row] === 1),
    });
  });
}
