// The labels that a page's history gives its own revisions.
import {
  type History,
  type Revert,
  returnOf,
  revertAt,
  type Texts,
} from '../../../shared/formats/mediawiki/reverts.ts';
import { contributorOf } from '../../../shared/formats/mediawiki/revision.ts';
import { SAFE, UNSAFE, VANDAL } from '../edit.ts';
import type { RevisionRow } from './dump.ts';

/** The tools that write a rollback's comment can also say that the edit was no vandalism. */
const GOOD_FAITH = /good[ -]faith/i;

/** For each revision, the earlier one whose text it returns to, or else itself. */
export const returnsOf = (history: RevisionRow[]): number[] =>
  history.map(
    ({ hash }, index) =>
      returnOf(index, (earlier) => hash !== null && history[earlier].hash === hash) ?? index,
  );

/** A comment in other than the usual wording counts only if the edit brings an earlier text back. */
const textsOf = (returns: number[]): Texts<History> => ({
  returnsTo: (index) => (returns[index] < index ? returns[index] : undefined),
  restoresRun: (index, _run, usualWording) => usualWording || returns[index] < index - 1,
});

function revertsOf(history: RevisionRow[], returns: number[]): (Revert | undefined)[] {
  const revisions = history.map(({ id, parentId, comment, user }) => ({
    id,
    parentId,
    comment,
    ...contributorOf(Number.NaN, user, null),
  }));
  const past: History = { revisions, indexOfId: new Map(), parents: [], sessionStarts: [] };
  const texts = textsOf(returns);
  return history.map(({ id, user }, index) => {
    const continues = user !== null && user === history[index - 1]?.user;
    past.parents.push(index - 1);
    past.sessionStarts.push(continues ? past.sessionStarts[index - 1] : index);
    const revert = revertAt(index, past, texts);
    past.indexOfId.set(id, index);
    return revert;
  });
}

/** What is rolled back is vandal, and all else between a text and its return is unsafe. */
export function labelsOf(history: RevisionRow[], returns: number[]): number[] {
  const labels = history.map(() => SAFE);
  for (const [index, revert] of revertsOf(history, returns).entries()) {
    const returnsTo = returns[index];
    for (let i = returnsTo + 1; i < index; i++) labels[i] = Math.max(labels[i], UNSAFE);
    if (revert?.kind !== 'rollback' || GOOD_FAITH.test(history[index].comment)) continue;
    // Of a run that is only partly taken back, the start is left alone.
    labels.fill(VANDAL, returnsTo < index ? Math.max(revert.first, returnsTo + 1) : revert.first, index);
  }
  return labels;
}
