import { REVERT_RADIUS } from '../../../shared/formats/mediawiki/reverts.ts';
import type { Edit } from '../edit.ts';
import { ADDITION, isBackwards, type RevisionRow, type WikiPage } from './dump.ts';
import { labelsOf, returnsOf } from './labels.ts';
import { changedNothing, type Status, type Step, statusIn, stepOf } from './status.ts';

/** A page's revisions, each once and oldest first. Each file keeps its own order, and files follow their first revisions. */
function inOrder(all: RevisionRow[]): RevisionRow[] {
  const copies = new Map<number, Pick<RevisionRow, 'step' | 'text'>>();
  const byFile = new Map<number, RevisionRow[]>();
  for (const row of all) {
    const other = copies.get(row.id);
    copies.set(row.id, { step: other?.step ?? row.step, text: other?.text ?? row.text });
    if (row.file !== ADDITION && !byFile.get(row.file)?.push(row)) byFile.set(row.file, [row]);
  }
  const seen = new Set<number>();
  return [...byFile.values()]
    .map((rows) => (rows.every((row, i) => i === 0 || isBackwards(rows[i - 1], row)) ? rows.reverse() : rows))
    .sort(([a], [b]) => a.time - b.time || a.id - b.id || a.file - b.file)
    .flat()
    .filter(({ id }) => !seen.has(id) && seen.add(id))
    .map((row) => ({ ...row, ...copies.get(row.id), ...(row.step && { step: row.step }) }));
}

/** The revisions from which the last text descends. Going back from it, a revert that was itself reverted is never met. */
function lineageOf(returns: number[]): Set<number> {
  const lineage = new Set<number>();
  for (let index = returns.length - 1; index >= 0; index = Math.min(returns[index], index - 1))
    lineage.add(index);
  return lineage;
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

function stepAt(history: RevisionRow[], index: number): Step | null {
  const { step, text } = history[index];
  if (lacksParent(history, index)) return null;
  if (step || text === null) return step;
  const oldText = index > 0 ? history[index - 1].text : '';
  return oldText === null ? null : stepOf(oldText, text);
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
  const returns = returnsOf(history);
  const [labels, lineage, last] = [labelsOf(history, returns), lineageOf(returns), history.at(-1)];
  const steps = history.map((_, index) => stepAt(history, index));
  const statusAt = (index: number, step: Step): Status | null => {
    if (!lineage.has(index)) return 'reverted';
    if (changedNothing(step.change)) return null;
    if (history[index].hash === last?.hash) return 'standing';
    const sequel = steps
      .slice(index + 1, index + REVERT_RADIUS)
      .flatMap((later, i) => (later && lineage.has(index + 1 + i) ? later.change : []));
    return typeof last?.text === 'string' ? statusIn(last.text, step, sequel) : null;
  };
  let sessionId = Number.NaN;
  const edits = history.flatMap(({ id, user, comment, time }, index): Edit | [] => {
    if (user === null || user !== history[index - 1]?.user) sessionId = id;
    const step = steps[index];
    if (!step) return [];
    const ids = { id, sourceId: id >= 0 ? String(id) : null, revisionId: id, sessionId };
    const [label, status] = [labels[index], statusAt(index, step)];
    return {
      ...ids,
      title,
      user,
      comment,
      time,
      url: diffAddress(wiki, id),
      label,
      status,
      change: step.change,
    };
  });
  return { edits, leftOut: history.length - edits.length };
}
