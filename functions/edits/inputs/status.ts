// Whether an edit is still in its page at the end of the input.
import { layout, type ValueOf } from '../../../shared/formats/rows.ts';
import { type Change, changeLayout, changeOf } from '../edit.ts';

export type Status = 'standing' | 'partly' | 'reverted' | 'overwritten';

/** The two numbers have a bit for each piece of the text that came, or went, which the page has nowhere else. */
export const stepLayout = layout.row({ change: changeLayout, gained: layout.number, lost: layout.number });
export type Step = ValueOf<typeof stepLayout>;

const PIECE = /[^\n]{1,40}/gu;
const MOST_PIECES = 4;
/** A shorter one turns up inside other words. */
const SHORTEST_PIECE = 4;

/** A few short pieces from all over, so that a later fix of one word does not hide the rest. */
function piecesOf(text: string): string[] {
  const all = text.match(PIECE) ?? [];
  const count = Math.min(all.length, MOST_PIECES);
  return Array.from({ length: count }, (_, i) => all[Math.floor((i * all.length) / count)]);
}

const absentFrom = (page: string, text: string): number =>
  piecesOf(text).reduce(
    (bits, piece, i) => (piece.length < SHORTEST_PIECE || page.includes(piece) ? bits : bits | (1 << i)),
    0,
  );

export function stepOf(oldText: string, newText: string): Step {
  const change = changeOf({ oldText, newText });
  return { change, gained: absentFrom(oldText, change.added), lost: absentFrom(newText, change.removed) };
}

export const changedNothing = ({ addedLength, removedLength }: Change): boolean =>
  addedLength + removedLength === 0;

/**
 * Of an edit that no return to an earlier text took back. `sequel` is the next few edits, which show a repair that
 * years of rewording would hide. Null if they cannot tell, as when its words are all over the page.
 */
export function statusIn(lastText: string, { change, gained, lost }: Step, sequel: Change[]): Status | null {
  const isUndone = sequel.some(({ added, removed }) => added === change.removed && removed === change.added);
  // A piece that the page also has elsewhere tells something only by being gone.
  const kept = piecesOf(change.added).flatMap(
    (piece, i) => lastText.includes(piece) && (gained & (1 << i) ? true : []),
  );
  if (isUndone && !kept.includes(true)) return 'reverted';
  const isBack = (piece: string): boolean =>
    lastText.includes(piece) || sequel.some(({ added }) => added.includes(piece));
  const back = piecesOf(change.removed).flatMap((piece, i) => (lost & (1 << i) ? isBack(piece) : []));
  // A word in place of a section is mostly a removal, which stands for as long as the section is gone.
  const isRemoval = change.removedLength > 2 * change.addedLength + 100 || change.addedLength === 0;
  // Only the start of a long addition is kept, so a repair may lie in the rest of it.
  const mayHoldIt = ({ added, addedLength }: Change): boolean =>
    addedLength - added.length >= change.removedLength / 2;
  if (isRemoval && back.includes(false) && sequel.some(mayHoldIt)) return null;
  const holding = [...kept, ...(isRemoval ? back.map((came) => !came) : [])];
  if (holding.length === 0)
    return change.lines !== '' && change.lines.split('\n').every((line) => lastText.includes(line))
      ? 'standing'
      : null;
  if (holding.includes(true)) return holding.includes(false) ? 'partly' : 'standing';
  return back.includes(false) ? 'overwritten' : 'reverted';
}
