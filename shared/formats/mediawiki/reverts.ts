// Which revisions an edit takes back, from what its comment claims and what its text bears out.
import { type RevertClaim, revertClaimOf, sameEditor } from './revert-claims.ts';
import { editorOf, type Revision } from './revision.ts';

/** How many revisions back a text is looked for. */
export const REVERT_RADIUS = 15;

export type RevertKind = 'rollback' | 'undo' | 'restore' | 'manual';

/** The revisions from `first` to `last`, both included, were reverted. */
export interface Revert {
  kind: RevertKind;
  first: number;
  last: number;
}

/** A page's revisions, oldest first. Every index is into `revisions`. */
export interface History {
  revisions: Pick<Revision, 'id' | 'parentId' | 'userName' | 'ip' | 'comment'>[];
  /** Of the revisions before the one that is judged. */
  indexOfId: { get(id: number): number | undefined; set(id: number, index: number): void };
  /** Each revision's parent, or -1 if that is not in the input. */
  parents: number[];
  /** The first revision of each revision's session: its editor's unbroken run on the page. */
  sessionStarts: number[];
}

/** What a job can tell from the texts, since wikitext and entities are compared in different ways. */
export interface Texts<Past extends History> {
  /** The earlier revision that has this one's text: see `returnOf`. */
  returnsTo(index: number, past: Past): number | undefined;
  /** Whether an edit can be the rollback of a run, as against a thank-you for it. */
  restoresRun(index: number, run: Revert, usualWording: boolean, past: Past): boolean;
}

type RollbackClaim = RevertClaim & { kind: 'rollback' };

/** The latest of the revisions within the radius that has this one's text. */
export function returnOf(index: number, hasSameText: (earlier: number) => boolean): number | undefined {
  for (let earlier = index - 1; earlier >= Math.max(0, index - REVERT_RADIUS); earlier--)
    if (hasSameText(earlier)) return earlier;
  return undefined;
}

/**
 * A comment keeps the name that an account had then. Such a rollback is known by its text, which is the one from
 * before an account's run, and by saying that it goes back there.
 */
function rollbackOfRenamed(index: number, returned: number, { revisions }: History): Revert | undefined {
  const { comment } = revisions[index];
  const restored = editorOf(revisions[returned]);
  const goesBack =
    / to (?:the )?last /.test(comment ?? '') || (restored !== null && comment?.includes(restored));
  const run = revisions.slice(returned + 1, index);
  const isRun = run[0].ip === null && run.every((revision) => editorOf(revision) === editorOf(run[0]));
  return goesBack && isRun ? { kind: 'rollback', first: returned + 1, last: index - 1 } : undefined;
}

function rollbackBy<Past extends History>(
  index: number,
  claim: RollbackClaim,
  returned: number | undefined,
  past: Past,
  texts: Texts<Past>,
): Revert | undefined {
  const { revisions, parents, sessionStarts, indexOfId } = past;
  const isLinked = (other: number): boolean => {
    const editor = other < 0 ? null : editorOf(revisions[other]);
    return editor !== null && claim.editors.some((linked) => sameEditor(linked, editor));
  };
  const last = parents[index];
  const run: Revert = { kind: 'rollback', first: sessionStarts[last], last };
  // A rollback may name the revision that it goes back to, which is before the run or within it.
  const named = claim.usualWording ? [] : claim.numbers.map((id) => indexOfId.get(id) ?? -1);
  const undone = named.find(
    (other) =>
      (isLinked(other) && other !== parents[run.first] && other !== returned) ||
      (returned !== undefined && other > returned),
  );
  if (undone !== undefined) return { kind: 'undo', first: undone, last: undone };
  if (isLinked(last)) return texts.restoresRun(index, run, claim.usualWording, past) ? run : undefined;
  return returned === undefined || isLinked(returned) ? undefined : rollbackOfRenamed(index, returned, past);
}

/** The index of the first revision after a named one, which need not be in the input. */
function firstAfter(id: number, index: number, { revisions, indexOfId }: History): number {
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

function claimedBy<Past extends History>(
  index: number,
  returned: number | undefined,
  past: Past,
  texts: Texts<Past>,
): Revert | undefined {
  const claim = revertClaimOf(past.revisions[index].comment);
  if (!claim) return undefined;
  if (claim.kind === 'rollback') return rollbackBy(index, claim, returned, past, texts);
  if (claim.kind === 'restore')
    return { kind: 'restore', first: firstAfter(claim.revisionId, index, past), last: index - 1 };
  const undone = past.indexOfId.get(claim.revisionId);
  return undone === undefined ? undefined : { kind: 'undo', first: undone, last: undone };
}

/** What the revision at an index reverts, judged by it and the revisions before it. */
export function revertAt<Past extends History>(
  index: number,
  past: Past,
  texts: Texts<Past>,
): Revert | undefined {
  const same = texts.returnsTo(index, past);
  const returned = same === index - 1 ? undefined : same;
  const claimed = claimedBy(index, returned, past, texts);
  if (returned === undefined || claimed?.kind === 'rollback') return claimed;
  // The text shows best what was taken back, unless an undo names a revision from before all that.
  if (claimed?.kind === 'undo' && claimed.first <= returned) return claimed;
  return { kind: claimed?.kind ?? 'manual', first: returned + 1, last: index - 1 };
}
