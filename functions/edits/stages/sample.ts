import { InputError } from '../../../shared/base/errors.ts';
import { totalOf } from '../../../shared/base/sums.ts';
import { countOf } from '../../../shared/base/wording.ts';
import { exchange } from '../../../shared/engine/api/exchange.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { type Edit, editLayout } from '../edit.ts';
import { samplingOf } from '../learning/folds.ts';
import { type Options, options } from '../options.ts';
import { allEdits, censusOf } from '../store.ts';
import { join } from './join.ts';
import { label, labellerOf, trueLabels } from './truth.ts';

export const sampled = exchange('sampled', editLayout);

/** Whether an edit is among those that are learned from or tested, given how many labelled ones there are. */
export function isSampled(edit: Edit, labelled: number, { options }: Run<Options>): boolean {
  return (
    edit.label >= 0 &&
    (labelled <= options.sample || samplingOf(edit, options.seed).draw < options.sample / labelled)
  );
}

async function check(run: Run<Options>): Promise<void> {
  const { edits, labelled } = await censusOf(run);
  const leftOut = totalOf(await run.receipts(join), 'leftOut');
  const [{ location }, ...others] = run.inputs;
  const inputs = others.length > 0 ? `${location} and ${countOf(others.length, 'other file')}` : location;
  const refuse = (cause: string): InputError => new InputError(`${inputs}: ${cause}`, { file: location });
  if (edits === 0 && leftOut > 0) {
    throw refuse(
      "no revision comes with its text, and its parent's. Use a pages-meta-history dump, or an export with history.",
    );
  }
  if (leftOut > 0) {
    run.warn(
      `Left out ${countOf(leftOut, 'revision')} whose text, or whose parent's text, is not in the input.`,
    );
  }
  const unmatched = totalOf(await run.receipts(label), 'unmatched');
  const [truth] = run.files('truth');
  if (truth && labelled === 0 && !run.options.model)
    throw refuse(`no edit has its id in ${truth.location}, so none has a label.`);
  if (unmatched > 0)
    run.warn(`--truth labels ${countOf(unmatched, 'revision')} that the input does not have.`);
  if (truth && labelled < edits)
    run.warn(`--truth has no label for ${countOf(edits - labelled, 'edit')}. They were only scored.`);
  if (run.options.model && edits === 0) run.warn('The input has no edits.');
  if (run.options.model) return;
  if (edits === 0) throw refuse('there is no edit to learn from.');
  if (labelled === 0)
    throw refuse('no edit has a label to learn from. To score them, name a model with --model.');
}

/** Sets aside a bounded number of labelled edits for training. */
export const sample = stage(
  'sample',
  { options, from: allEdits, to: sampled, consults: [trueLabels], check, when: (run) => !run.options.model },
  async (edits, out, run) => {
    const { labelled } = await censusOf(run);
    const withLabel = await labellerOf(edits, run);
    await edits.each((given) => {
      const edit = withLabel(given);
      if (isSampled(edit, labelled, run)) out.add(edit);
    });
  },
);
