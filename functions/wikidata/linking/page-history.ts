import type { Revert } from '../../../shared/formats/mediawiki/reverts.ts';
import { editorOf, isRegistered } from '../../../shared/formats/mediawiki/revision.ts';
import { parseComment } from '../../../shared/formats/wikibase/comment.ts';
import { type Extracted, isScored, type Name } from '../inputs/extracted.ts';
import { EntityWalk } from './entity-walk.ts';
import { changesOf, type Linked, type Parent } from './linked.ts';
import { markFates, type PagePast, revertBy } from './reverts.ts';
import { RevertsSoFar } from './reverts-so-far.ts';
import { tallyKeys } from './tallies.ts';

/** Of two copies of a revision, the one with more in it. The choice never depends on which came first. */
export function fuller(a: Extracted, b: Extracted): Extracted {
  const rank = ({ isPast, entity, comment, diff }: Extracted): number =>
    (diff ? 8 + 16 * diff.parentId : 0) + (entity ? 4 : 0) + (comment ? 2 : 0) + (isPast ? 0 : 1);
  const isFirst = rank(a) > rank(b) || (rank(a) === rank(b) && JSON.stringify(a) < JSON.stringify(b));
  const [kept, other] = isFirst ? [a, b] : [b, a];
  const { name } = kept.isPast && other.name ? other : kept;
  return { ...kept, name, hidden: a.hidden || b.hidden, isPast: a.isPast && b.isPast };
}

function parentFrom(revision: Extracted): Parent {
  const { timestamp, comment, bytes, entity } = revision;
  return { timestamp, comment, bytes, entity, registered: isRegistered(revision) };
}

function keysOf(victim: Extracted): string[] {
  const keys: (string | null)[] = isScored(victim) ? tallyKeys(victim, parseComment(victim.comment)) : [];
  return keys.filter((key) => key !== null);
}

/** Fills in what only the whole history tells. */
function settleFates(
  linked: Linked[],
  reverts: (Revert | undefined)[],
  past: PagePast,
  walk: EntityWalk,
): void {
  const fates = linked.map(({ fate }) => fate);
  markFates(past.revisions, reverts, fates);
  const statuses = walk.statuses(fates);
  for (let i = fates.length - 1; i >= 0; i--) {
    fates[i].status = statuses[i];
    if (past.sessionStarts[i] === past.sessionStarts[i + 1])
      fates[i].sessionUntil = fates[i + 1].sessionUntil;
  }
}

/** Walks a page's ordered history once. But for its `fate`, each row sees only the revisions before it. */
export function linkHistory(revisions: Extracted[]): Linked[] {
  const past: PagePast = {
    revisions,
    indexOfId: new Map(),
    parents: [],
    sessionStarts: [],
    knownSince: [],
    contents: [],
  };
  const isWhole = !(revisions[0]?.parentId > 0);
  const walk = new EntityWalk(
    revisions,
    isWhole && revisions[0]?.entity ? revisions[0].timestamp : Number.NaN,
  );
  const soFar = new RevertsSoFar(revisions);
  const editsByEditor = new Map<string, number>();
  const linked: Linked[] = [];
  const reverts: (Revert | undefined)[] = [];

  for (let i = 0; i < revisions.length; i++) {
    // Old exports have no parent ids, and there the revision before is the parent.
    const { parentId, diff } = revisions[i];
    const parent = Number.isNaN(parentId) ? i - 1 : (past.indexOfId.get(parentId) ?? -1);
    // In such an export, the one listed before it may be another.
    const isMisled = diff && Number.isNaN(parentId) && diff.parentId !== revisions[parent]?.id;
    const revision = isMisled ? { ...revisions[i], diff: null } : revisions[i];
    const editor = editorOf(revision);
    const follows = parent >= 0 && parent === i - 1;
    const continues = follows && editor !== null && editor === editorOf(revisions[parent]);
    const sessionStart = continues ? past.sessionStarts[parent] : i;
    const createsPage = i === 0 && isWhole;

    const { changes, source } = changesOf({ revision, createsPage });
    const changePast = walk.pastOf(i, changes);
    const known = source === 'text' ? 'all' : changes.length > 0 ? 'told' : 'nothing';
    const session = walk.apply(changes, { known, followsGap: i > 0 && !follows }, sessionStart);
    past.parents.push(parent);
    past.sessionStarts.push(sessionStart);
    past.knownSince.push(follows && revision.diff ? past.knownSince[parent] : i);
    past.contents.push(walk.content);

    const revert = revertBy(i, past);
    const row: Linked = {
      revision,
      parent: parent < 0 ? null : parentFrom(revisions[parent]),
      createsPage,
      earlierRevisions: i,
      earlierEditors: editsByEditor.size,
      earlierByEditor: editor === null ? Number.NaN : (editsByEditor.get(editor) ?? 0),
      earlierReverted: soFar.count,
      pageSince: revisions[0].timestamp,
      sessionId: revisions[sessionStart].id,
      sessionPosition: i - sessionStart + 1,
      sessionSince: revisions[sessionStart].timestamp,
      session,
      changePast,
      climate: soFar.climateAt(i),
      reverts: revert ? Math.max(0, revert.last - revert.first + 1) : 0,
      revertsKeys: [],
      fate: {
        rolledBack: false,
        undone: false,
        reversal: null,
        status: null,
        sessionUntil: revision.timestamp,
      },
    };
    if (revert) walk.undo(revert);
    for (const victim of soFar.add(i, revert)) {
      walk.blame(victim);
      row.revertsKeys.push(...keysOf(revisions[victim]));
    }

    linked.push(row);
    reverts.push(revert);
    past.indexOfId.set(revision.id, i);
    if (editor !== null) editsByEditor.set(editor, row.earlierByEditor + 1);
  }
  settleFates(linked, reverts, past, walk);
  return linked;
}

/** A page's latest name that no reverted edit gave it. A stub dump has names only in its comments. */
export function nameOf(history: Linked[], languages: string[]): Name | undefined {
  const good = history.filter(({ fate }) => fate.reversal === null);
  const fromText = good.findLast(({ revision }) => revision.name)?.revision.name;
  if (fromText) return fromText;
  const labels = good.flatMap((row) => changesOf(row).changes).filter(({ part }) => part === 'label');
  for (const language of languages) {
    const name = labels.findLast(({ key }) => key === language)?.newValue;
    if (name) return { name, language };
  }
  return undefined;
}
