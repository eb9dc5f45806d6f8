import { editorOf, isRegistered } from '../../../shared/formats/mediawiki/revision.ts';
import { parseComment } from '../../../shared/formats/wikibase/comment.ts';
import { type Extracted, isScored } from '../inputs/extracted.ts';
import type { Linked, Parent } from './linked.ts';
import { type PagePast, type Revert, revertBy } from './reverts.ts';
import { tallyKeys } from './tallies.ts';

/** Of two copies of a revision, the one with more in it. The choice never depends on which came first. */
export function fuller(a: Extracted, b: Extracted): Extracted {
  const rank = ({ isPast, entity, comment }: Extracted): number =>
    (entity ? 4 : 0) + (comment ? 2 : 0) + (isPast ? 0 : 1);
  const kept = rank(a) > rank(b) || (rank(a) === rank(b) && JSON.stringify(a) < JSON.stringify(b)) ? a : b;
  return { ...kept, isPast: a.isPast && b.isPast };
}

function parentFrom(revision: Extracted): Parent {
  const { timestamp, comment, bytes, entity } = revision;
  return { timestamp, comment, bytes, entity, registered: isRegistered(revision) };
}

/**
 * Marks what a revert reverts, and returns the rows that nothing had reverted before. So that no row is
 * walked twice, `undoneFrom` has, for each undone row, the first of the undone rows that run up to it.
 */
function markReverted({ byRollback, first, last }: Revert, rows: Linked[], undoneFrom: number[]): Linked[] {
  const fresh: Linked[] = [];
  for (let i = last; i >= first; i--) {
    const row = rows[i];
    // A session that was rolled back was marked from its start.
    if (byRollback && row.rolledBack) break;
    if (!row.rolledBack && !row.undone) fresh.push(row);
    if (byRollback) row.rolledBack = true;
    else {
      const from = undoneFrom[i] ?? i;
      row.undone = true;
      undoneFrom[i] = Math.min(from, first);
      i = from;
    }
  }
  return fresh;
}

/** Walks a page's ordered history once. Each revision sees only those before it, and may mark them as reverted. */
export function linkHistory(revisions: Extracted[]): Linked[] {
  const past: PagePast = { revisions, indexOfId: new Map(), parents: [], sessionStarts: [] };
  const editsByEditor = new Map<string, number>();
  const linked: Linked[] = [];
  const undoneFrom: number[] = [];
  let reverted = 0;

  for (let i = 0; i < revisions.length; i++) {
    const revision = revisions[i];
    const editor = editorOf(revision);
    // Old exports have no parent ids, and there the revision before is the parent.
    const parent = Number.isNaN(revision.parentId) ? i - 1 : (past.indexOfId.get(revision.parentId) ?? -1);
    const continues =
      parent >= 0 && parent === i - 1 && editor !== null && editor === editorOf(revisions[parent]);
    const sessionStart = continues ? past.sessionStarts[parent] : i;
    past.parents.push(parent);
    past.sessionStarts.push(sessionStart);

    const row: Linked = {
      revision,
      parent: parent < 0 ? null : parentFrom(revisions[parent]),
      createsPage: i === 0 && Number.isNaN(revision.parentId),
      earlierRevisions: i,
      earlierEditors: editsByEditor.size,
      earlierByEditor: editor === null ? Number.NaN : (editsByEditor.get(editor) ?? 0),
      earlierReverted: reverted,
      pageSince: revisions[0].timestamp,
      sessionId: revisions[sessionStart].id,
      sessionPosition: i - sessionStart + 1,
      sessionSince: revisions[sessionStart].timestamp,
      revertsKeys: [],
      rolledBack: false,
      undone: false,
      sessionUntil: revision.timestamp,
    };

    const revert = revertBy(i, past);
    for (const { revision: victim } of revert ? markReverted(revert, linked, undoneFrom) : []) {
      reverted++;
      const keys: (string | null)[] = isScored(victim) ? tallyKeys(victim, parseComment(victim.comment)) : [];
      row.revertsKeys.push(...keys.filter((key) => key !== null));
    }

    linked.push(row);
    past.indexOfId.set(revision.id, i);
    if (editor !== null) editsByEditor.set(editor, row.earlierByEditor + 1);
  }

  for (let i = linked.length - 2; i >= 0; i--) {
    if (past.sessionStarts[i] === past.sessionStarts[i + 1])
      linked[i].sessionUntil = linked[i + 1].sessionUntil;
  }
  return linked;
}
