import { sum } from '../../shared/base/sums.ts';
import { exchange, type RowWriter } from '../../shared/engine/api/exchange.ts';
import type { Run } from '../../shared/engine/api/job.ts';
import { smallValues } from '../../shared/engine/api/small-values.ts';
import type { Target } from '../../shared/engine/api/stage.ts';
import { LABELS } from '../../shared/formats/edit-lines.ts';
import { type Edit, editLayout } from './edit.ts';

/** Every edit of the run: those of JSON lines as they stand in the inputs, then those of dumps by page and time. */
export const allEdits = exchange('edits', editLayout);
const labelCounts = smallValues<number[]>('labels');
/** They take the place of those. */
export const truthCounts = smallValues<number[]>('truth-counts');

export const hasTruth = (run: Run): boolean => run.files('truth').length > 0;

/** Writes to `allEdits`, and counts each label. */
export const countedEdits: Target<RowWriter<Edit>> = {
  asTarget: [...allEdits.asTarget, ...(labelCounts.asTarget ?? [])],
  async open(run) {
    const [edits, counts] = [await run.writer(allEdits), LABELS.map(() => 0)];
    (await run.writer(labelCounts)).add(counts);
    const add = (edit: Edit): void => {
      edits.add(edit);
      if (edit.label >= 0) counts[edit.label]++;
    };
    return { writer: { add }, close: async () => {} };
  },
};

export async function censusOf(run: Run): Promise<{ edits: number; labelled: number; byLabel: number[] }> {
  const counts = await (hasTruth(run) ? truthCounts : labelCounts).load(run);
  const byLabel = LABELS.map((_, label) => sum(counts.map((own) => own[label])));
  return { edits: (await allEdits.size(run)).rows, labelled: sum(byLabel), byLabel };
}
