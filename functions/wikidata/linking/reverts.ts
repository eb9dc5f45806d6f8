import { REVERT_RADIUS, type Revert, returnOf, revertAt } from '../../../shared/formats/mediawiki/reverts.ts';
import { editorOf } from '../../../shared/formats/mediawiki/revision.ts';
import type { Extracted } from '../inputs/extracted.ts';
import type { Fate } from './fate.ts';
import type { PagePast } from './memory.ts';

const SHA1 = /^[\da-z]{31,40}$/;

/** Whether a revision's hash can tell its text from others. One that repeats its parent's may be a placeholder. */
function isHashed(index: number, { revisions }: PagePast): boolean {
  const { sha1 } = revisions[index];
  return sha1 !== null && sha1 !== revisions[index - 1]?.sha1 && SHA1.test(sha1);
}

/** Whether two revisions hold the same. Undefined unless the input has both texts. */
function sameEntity(later: number, earlier: number, past: PagePast): boolean | undefined {
  if (past.knownSince[later] <= earlier) return past.contents[later] === past.contents[earlier];
  const [a, b] = [past.revisions[later], past.revisions[earlier]];
  return a.entity && b.entity
    ? a.bytes === b.bytes && a.entity.fingerprint === b.entity.fingerprint
    : undefined;
}

function returnsTo(index: number, past: PagePast): number | undefined {
  const { revisions } = past;
  const { sha1 } = revisions[index];
  // The hashes are of the text as stored, and the stored form has changed over the years. So equal hashes prove
  // equal texts, and unequal ones prove little.
  const byHash = isHashed(index, past)
    ? returnOf(index, (earlier) => revisions[earlier].sha1 === sha1)
    : undefined;
  return byHash ?? returnOf(index, (earlier) => sameEntity(index, earlier, past) === true);
}

function restoresRun(index: number, { first, last }: Revert, usualWording: boolean, past: PagePast): boolean {
  const { revisions, parents } = past;
  const before = parents[first];
  // Without the text to restore there is only the wording, and that a run which created the page has none.
  if (before < 0)
    return usualWording || (!Number.isNaN(revisions[first].parentId) && !sameEntity(index, last, past));
  const hashed = isHashed(index, past) && SHA1.test(revisions[before].sha1 ?? '');
  if (hashed && revisions[index].sha1 === revisions[before].sha1) return true;
  return sameEntity(index, before, past) ?? (usualWording || !hashed);
}

const ENTITIES = { returnsTo, restoresRun };

export const revertBy = (index: number, past: PagePast): Revert | undefined =>
  revertAt(index, past, ENTITIES);

/** Whether a revert takes back its editor's own edit. */
export function isOwn(revert: Extracted, reverted: Extracted): boolean {
  return editorOf(revert) !== null && editorOf(revert) === editorOf(reverted);
}

/**
 * Enters each revert in its victims' fates, which are those of the page's last revisions. The latest goes first, since
 * one that was itself reverted marks nothing.
 */
export function markFates(revisions: Extracted[], reverts: (Revert | undefined)[], fates: Fate[]): void {
  const from = revisions.length - fates.length;
  let sweep = { first: 0, last: -1 };
  for (let index = revisions.length - 1; index >= from; index--) {
    const revert = reverts[index];
    if (!revert) continue;
    const { kind, first, last } = revert;
    // One that was swept away together with its victims was not taken back: they stay gone. They are marked
    // already, so only a short one is walked, for the sake of its kind and time.
    const isSwept = index > sweep.first && index <= sweep.last && first >= sweep.first;
    if (isSwept ? kind === 'restore' && last - first > REVERT_RADIUS : fates[index - from].reversal) continue;
    if (!isSwept && last > first) sweep = revert;
    const { id: by, timestamp: at } = revisions[index];
    for (let victim = last; victim >= Math.max(first, from); victim--) {
      const fate = fates[victim - from];
      // A run that was rolled back was marked from its start.
      if (kind === 'rollback' && fate.reversal?.kind === 'rollback') break;
      const isSelf = isOwn(revisions[index], revisions[victim]);
      if (!isSelf) fate[kind === 'rollback' ? 'rolledBack' : 'undone'] = true;
      if (!isSelf || (fate.reversal?.isSelf ?? true)) fate.reversal = { kind, by, at, isSelf };
    }
  }
}
