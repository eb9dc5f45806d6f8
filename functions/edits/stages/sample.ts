import { InputError } from '../../../shared/base/errors.ts';
import { totalOf } from '../../../shared/base/sums.ts';
import { countOf } from '../../../shared/base/wording.ts';
import type { Run, Stage } from '../../../shared/engine/api/job.ts';
import { type Delivery, readDelivery } from '../../../shared/engine/shuffle/buckets.ts';
import { type Edit, editLayout } from '../edit.ts';
import { lotOf } from '../learning/folds.ts';
import type { Options } from '../options.ts';
import { type Census, censusOf, EditWriter, type StoredEdits, sharesOf } from '../store.ts';
import { join, storedEdits } from './join.ts';

/** Whether an edit is among those that are learned from or tested, given how many labelled ones there are. */
export function isSampled(edit: Edit, labelled: number, { options }: Run<Options>): boolean {
  return (
    edit.label >= 0 &&
    (labelled <= options.sample || lotOf(edit, options.seed).draw < options.sample / labelled)
  );
}

async function checkInput(run: Run<Options>, { edits, labelled }: Census): Promise<void> {
  const leftOut = totalOf(await run.receipts(join), 'leftOut');
  const [{ location }, ...others] = run.inputs;
  const inputs = others.length > 0 ? `${location} and ${countOf(others.length, 'other file')}` : location;
  const refuse = (cause: string): InputError => new InputError(`${inputs}: ${cause}`, { file: location });
  if (edits === 0 && leftOut > 0) {
    throw refuse(
      "no revision comes with its text, after its parent's. Use a pages-meta-history dump, or an export with history, oldest first.",
    );
  }
  if (leftOut > 0) {
    run.warn(
      `Left out ${countOf(leftOut, 'revision')} whose text, or whose parent's text, is not in the input, or whose page is listed newest first.`,
    );
  }
  if (run.options.model && edits === 0) run.warn('The input has no edits.');
  if (run.options.model) return;
  if (edits === 0) throw refuse('there is no edit to learn from.');
  if (labelled === 0)
    throw refuse('no edit has a label to learn from. To score them, name a model with --model.');
}

/** Sets aside a bounded number of labelled edits for training. */
export const sample: Stage<Options, { delivery: Delivery; labelled: number }, StoredEdits> = {
  name: 'sample',

  async plan(run) {
    const stored = await storedEdits(run);
    const census = censusOf(stored);
    await checkInput(run, census);
    if (run.options.model) return [];
    return sharesOf(stored, run.workers).map((delivery) => ({ delivery, labelled: census.labelled }));
  },

  async work({ delivery, labelled }, run) {
    const sampled = new EditWriter(run);
    for await (const edits of readDelivery(delivery, editLayout)) {
      for (const edit of edits) if (isSampled(edit, labelled, run)) sampled.add(edit);
    }
    return sampled.close();
  },
};
