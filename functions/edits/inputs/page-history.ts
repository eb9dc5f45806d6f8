import { revertClaimOf, sameEditor } from '../../../shared/formats/mediawiki/reverts.ts';
import { type Change, changeOf, type Edit, SAFE, UNSAFE, VANDAL } from '../edit.ts';
import { ADDITION, type RevisionRow, type WikiPage } from './dump.ts';

/** How many revisions back a text is looked for. */
const REVERT_RADIUS = 15;

/** The tools that write a rollback's comment can also say that the edit was no vandalism. */
const GOOD_FAITH = /good[ -]faith/i;

/** A page's revisions, each once. Each file keeps its own order, and files follow their first revisions. */
function inOrder(all: RevisionRow[]): RevisionRow[] {
  const rows = all.filter(({ file }) => file !== ADDITION);
  const copies = new Map<number, Pick<RevisionRow, 'change' | 'text'>>();
  for (const row of all) {
    const other = copies.get(row.id);
    copies.set(row.id, { change: other?.change ?? row.change, text: other?.text ?? row.text });
  }
  const firsts = new Map<number, RevisionRow>();
  for (const row of rows) if (!firsts.has(row.file)) firsts.set(row.file, row);
  const firstOf = (row: RevisionRow): RevisionRow => firsts.get(row.file) ?? row;
  const seen = new Set<number>();
  return rows
    .toSorted((a, b) => firstOf(a).time - firstOf(b).time || firstOf(a).id - firstOf(b).id || a.file - b.file)
    .filter(({ id }) => !seen.has(id) && seen.add(id))
    .map((row) => ({ ...row, ...copies.get(row.id), ...(row.change && { change: row.change }) }));
}

/** Where the unbroken run of edits starts that a revision rolls back. Its own index if it is no rollback. */
function rolledBackFrom(history: RevisionRow[], index: number, returnsTo: number): number {
  const claim = revertClaimOf(history[index].comment);
  const { user, id } = history[index - 1];
  if (claim?.kind !== 'rollback' || user === null || GOOD_FAITH.test(history[index].comment)) return index;
  // Other wordings count only if the text bears them out, and they do not name the revision as an undo does.
  const believed = claim.usualWording || (returnsTo < index && !claim.numbers.includes(id));
  if (!believed || !claim.editors.some((linked) => sameEditor(linked, user))) return index;
  let start = index;
  while (history[start - 1]?.user === user && (returnsTo === index || start - 1 > returnsTo)) start--;
  return start;
}

function labelsOf(history: RevisionRow[]): number[] {
  const labels = history.map(() => SAFE);
  const latestWith = new Map<string | null, number>();
  history.forEach(({ hash }, index) => {
    const same = hash === null ? undefined : latestWith.get(hash);
    const returnsTo = same !== undefined && index - same <= REVERT_RADIUS ? same : index;
    latestWith.set(hash, index);
    for (let i = returnsTo + 1; i < index; i++) labels[i] = Math.max(labels[i], UNSAFE);
    if (index > 0) labels.fill(VANDAL, rolledBackFrom(history, index, returnsTo), index);
  });
  return labels;
}

/**
 * Within a file, a parent that is absent was deleted, and the wiki too shows the difference from the revision
 * before. Where a file starts, it means that part of the history is not in the input.
 */
function lacksParent(history: RevisionRow[], index: number): boolean {
  const { file, parentId } = history[index];
  const startsFile = history[index - 1]?.file !== file;
  return startsFile && parentId > 0 && !history.slice(0, index).some(({ id }) => id === parentId);
}

/** As Special:Export lists a page when asked to. Every difference would be taken backwards. */
function isNewestFirst(history: RevisionRow[]): boolean {
  return history.length > 1 && history.every(({ id }, i) => i === 0 || history[i - 1].parentId === id);
}

function changeAt(history: RevisionRow[], index: number): Change | null {
  const { change, text } = history[index];
  if (lacksParent(history, index)) return null;
  if (change || text === null) return change;
  const oldText = index > 0 ? history[index - 1].text : '';
  return oldText === null ? null : changeOf({ oldText, newText: text });
}

function diffAddress(mainPage: string, revision: number): string | null {
  if (!URL.canParse(mainPage)) return null;
  return `${mainPage.replace(/[?#].*/, '').replace(/\/[^/]*$/, '')}/Special:Diff/${revision}`;
}

/** The labelled edits of a page. A revision is left out if its text or its parent's is not in the input. */
export function editsOfPage(
  { wiki, title }: WikiPage,
  rows: RevisionRow[],
): { edits: Edit[]; leftOut: number } {
  const history = inOrder(rows);
  if (isNewestFirst(history)) return { edits: [], leftOut: history.length };
  const labels = labelsOf(history);
  const edits = history.flatMap(({ id, user, comment, time }, index) => {
    const change = changeAt(history, index);
    return change
      ? { id, title, user, comment, time, url: diffAddress(wiki, id), label: labels[index], change }
      : [];
  });
  return { edits, leftOut: history.length - edits.length };
}
