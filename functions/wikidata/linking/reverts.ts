import { REVERT_RADIUS, returnOf, runBefore } from '../../../shared/formats/mediawiki/returns.ts';
import { type RevertClaim, revertClaimOf, sameEditor } from '../../../shared/formats/mediawiki/reverts.ts';
import { editorOf } from '../../../shared/formats/mediawiki/revision.ts';
import type { Extracted } from '../inputs/extracted.ts';
import type { Fate, RevertKind } from './fate.ts';

/** A page's revisions up to some edit. Every index is into `revisions`. */
export interface PagePast {
  revisions: Extracted[];
  indexOfId: Map<number, number>;
  /** Each revision's parent, or -1 if that is not in the input. */
  parents: number[];
  /** The first revision of each revision's session: its editor's unbroken run on the page. */
  sessionStarts: number[];
  /** The first revision since which every change is known, and `Places.content` after each revision. */
  knownSince: number[];
  contents: number[];
}

/** The revisions from `first` to `last`, both included, were reverted. */
export interface Revert {
  kind: RevertKind;
  first: number;
  last: number;
}

type RollbackClaim = RevertClaim & { kind: 'rollback' };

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

/** The revision whose text an edit brings back, if there are others between. */
function returnsTo(index: number, past: PagePast): number | undefined {
  const { revisions } = past;
  const { sha1 } = revisions[index];
  // The hashes are of the text as stored, and the stored form has changed over the years. So equal hashes prove
  // equal texts, and unequal ones prove little.
  const byHash = isHashed(index, past)
    ? returnOf(index, (earlier) => revisions[earlier].sha1 === sha1)
    : undefined;
  const found = byHash ?? returnOf(index, (earlier) => sameEntity(index, earlier, past) === true);
  return found === index - 1 ? undefined : found;
}

/** Whether an edit can be the rollback of the run from `first` to `last`, as against a thank-you for it. */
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

/**
 * A comment keeps the name that an account had then. Such a rollback is known by its text, which is the one from
 * before an account's run, and by saying that it goes back there.
 */
function rollbackOfRenamed(index: number, returned: number, { revisions }: PagePast): Revert | undefined {
  const { comment } = revisions[index];
  const restored = editorOf(revisions[returned]);
  const goesBack =
    / to (?:the )?last /.test(comment ?? '') || (restored !== null && comment?.includes(restored));
  const first = runBefore(index, (other) => editorOf(revisions[other]), returned);
  const isRun = first === returned + 1 && revisions[first].ip === null;
  return goesBack && isRun ? { kind: 'rollback', first, last: index - 1 } : undefined;
}

function rollbackBy(
  index: number,
  claim: RollbackClaim,
  returned: number | undefined,
  past: PagePast,
): Revert | undefined {
  const { revisions, parents, sessionStarts, indexOfId } = past;
  const isLinked = (other: number): boolean => {
    const editor = other < 0 ? null : editorOf(revisions[other]);
    return editor !== null && claim.editors.some((linked) => sameEditor(linked, editor));
  };
  const last = parents[index];
  const run: Revert = { kind: 'rollback', first: sessionStarts[last], last };
  // A rollback may name the revision that it goes back to, which is the one before the run.
  const named = claim.usualWording ? [] : claim.numbers.map((id) => indexOfId.get(id) ?? -1);
  const undone = named.find(
    (other) =>
      (isLinked(other) && other !== parents[run.first]) || (returned !== undefined && other > returned),
  );
  if (undone !== undefined) return { kind: 'undo', first: undone, last: undone };
  if (isLinked(last)) return restoresRun(index, run, claim.usualWording, past) ? run : undefined;
  return returned === undefined || isLinked(returned) ? undefined : rollbackOfRenamed(index, returned, past);
}

/** The index of the first revision after a named one, which need not be in the input. */
function firstAfter(id: number, index: number, { revisions, indexOfId }: PagePast): number {
  const named = indexOfId.get(id);
  if (named !== undefined) return named + 1;
  // An edit with no parent created the page, and no restore goes back before that.
  let low = Number.isNaN(revisions[0].parentId) && !Number.isNaN(revisions[index].parentId) ? 1 : 0;
  for (let high = index; low < high; ) {
    const middle = (low + high) >>> 1;
    if (revisions[middle].id > id) high = middle;
    else low = middle + 1;
  }
  return low;
}

function claimedBy(index: number, returned: number | undefined, past: PagePast): Revert | undefined {
  const claim = revertClaimOf(past.revisions[index].comment);
  if (!claim) return undefined;
  if (claim.kind === 'rollback') return rollbackBy(index, claim, returned, past);
  if (claim.kind === 'restore')
    return { kind: 'restore', first: firstAfter(claim.revisionId, index, past), last: index - 1 };
  const undone = past.indexOfId.get(claim.revisionId);
  return undone === undefined ? undefined : { kind: 'undo', first: undone, last: undone };
}

/** What the revision at an index reverts, judged by it and the revisions before it. */
export function revertBy(index: number, past: PagePast): Revert | undefined {
  const returned = returnsTo(index, past);
  const claimed = claimedBy(index, returned, past);
  if (returned === undefined || claimed?.kind === 'rollback') return claimed;
  // The text shows best what was taken back, unless an undo names a revision from before all that.
  if (claimed?.kind === 'undo' && claimed.first <= returned) return claimed;
  return { kind: claimed?.kind ?? 'manual', first: returned + 1, last: index - 1 };
}

/** Whether a revert takes back its editor's own edit. */
export function isOwn(revert: Extracted, reverted: Extracted): boolean {
  return editorOf(revert) !== null && editorOf(revert) === editorOf(reverted);
}

/** Enters each revert in its victims' fates. The latest goes first, since one that was itself reverted marks nothing. */
export function markFates(revisions: Extracted[], reverts: (Revert | undefined)[], fates: Fate[]): void {
  let sweep = { first: 0, last: -1 };
  for (let index = revisions.length - 1; index >= 0; index--) {
    const revert = reverts[index];
    if (!revert) continue;
    const { kind, first, last } = revert;
    // One that was swept away together with its victims was not taken back: they stay gone. They are marked
    // already, so only a short one is walked, for the sake of its kind and time.
    const isSwept = index > sweep.first && index <= sweep.last && first >= sweep.first;
    if (isSwept ? kind === 'restore' && last - first > REVERT_RADIUS : fates[index].reversal) continue;
    if (!isSwept && last > first) sweep = revert;
    const { id: by, timestamp: at } = revisions[index];
    for (let victim = last; victim >= first; victim--) {
      const fate = fates[victim];
      // A run that was rolled back was marked from its start.
      if (kind === 'rollback' && fate.reversal?.kind === 'rollback') break;
      const isSelf = isOwn(revisions[index], revisions[victim]);
      if (!isSelf) fate[kind === 'rollback' ? 'rolledBack' : 'undone'] = true;
      if (!isSelf || (fate.reversal?.isSelf ?? true)) fate.reversal = { kind, by, at, isSelf };
    }
  }
}
