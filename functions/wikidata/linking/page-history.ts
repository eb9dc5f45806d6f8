import { editorOf, isRegistered } from '../../../shared/formats/mediawiki/revision.ts';
import { parseComment } from '../../../shared/formats/wikibase/comment.ts';
import { type Extracted, isScored, type Name } from '../inputs/extracted.ts';
import { EntityWalk } from './entity-walk.ts';
import { noFate, type StatusOfEdit } from './fate.ts';
import { changesOf, type Linked, type Parent } from './linked.ts';
import { newMemory, type WalkMemory } from './memory.ts';
import { revertBy } from './reverts.ts';
import { RevertsSoFar } from './reverts-so-far.ts';
import { settleFates } from './settle.ts';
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

/** Walks a page's ordered history once. But for its `fate`, each row sees only the revisions before it. */
export function linkHistory(revisions: Extracted[]): Linked[] {
  return walkWhole(revisions).rows;
}

export const walkWhole = (revisions: Extracted[]): Walked => walkOn(newMemory(revisions));

export function* walkEach(histories: Iterable<Extracted[]>): Generator<Walked> {
  for (const revisions of histories) yield walkWhole(revisions);
}

export interface Walked {
  /** All of the page's, though a ledger may have fetched only the last. */
  revisions: Extracted[];
  /** Those that were walked now. */
  rows: Linked[];
  watched: StatusOfEdit[];
}

/** Walks the revisions that a memory has not seen yet. `watched` are earlier ones whose status is wanted too. */
export function walkOn(past: WalkMemory, watched: StatusOfEdit[] = []): Walked {
  const { revisions, editsByEditor, totals } = past;
  const isWhole = !(revisions[0]?.parentId > 0);
  const walk = new EntityWalk(past, isWhole && revisions[0]?.entity ? revisions[0].timestamp : Number.NaN);
  const soFar = new RevertsSoFar(past);
  const rows: Linked[] = [];

  for (let i = past.parents.length; i < revisions.length; i++) {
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
    const followsGap = i > 0 && !follows;
    const session = walk.apply(changes, { known, followsGap }, sessionStart);
    past.parents.push(parent);
    past.sessionStarts.push(sessionStart);
    past.knownSince.push(follows && revision.diff ? past.knownSince[parent] : i);
    past.contents.push(totals.content);

    const revert = revertBy(i, past);
    const row: Linked = {
      revision,
      parent: parent < 0 ? null : parentFrom(revisions[parent]),
      createsPage,
      earlierRevisions: i,
      earlierEditors: totals.editors,
      earlierByEditor: editor === null ? Number.NaN : (editsByEditor.get(editor) ?? 0),
      earlierReverted: totals.reverted,
      pageSince: revisions[0].timestamp,
      sessionId: revisions[sessionStart].id,
      sessionPosition: i - sessionStart + 1,
      sessionSince: revisions[sessionStart].timestamp,
      session,
      changePast,
      climate: soFar.climateAt(i),
      reverts: revert ? Math.max(0, revert.last - revert.first + 1) : 0,
      revertsKeys: [],
      fate: noFate(revision.timestamp),
    };
    if (revert) walk.undo(revert);
    for (const victim of soFar.add(i, revert)) {
      walk.blame(victim);
      row.revertsKeys.push(...keysOf(revisions[victim]));
    }

    rows.push(row);
    past.reverts.push(revert);
    past.indexOfId.set(revision.id, i);
    if (editor !== null) editsByEditor.set(editor, row.earlierByEditor + 1);
    if (row.earlierByEditor === 0) totals.editors++;
    if (known !== 'all' || followsGap) totals.lastUncertain = i;
    totals.hasComments ||= past.applied[i].known === 'told';
  }
  const fates = rows.map(({ fate }) => fate);
  return { revisions, rows, watched: settleFates(fates, watched, past, walk.places) };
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
