import type { Random } from '../../../shared/base/random.ts';
import { type Editor, patroller, pickEditor } from './editors.ts';
import { type Change, createItem, editItem, type Intent } from './edits.ts';

export interface SimulatedRevision extends Change {
  id: number;
  /** Seconds since the simulation's start. */
  time: number;
  editor: Editor;
  rolledBack: boolean;
  undone: boolean;
}

export interface World {
  /** An upper bound on the number of items. */
  items: number;
  visitorsPerWeek: number;
}

export const LIFETIME = 2 * 365 * 86_400;

const VANDAL_SESSIONS = 0.05;
/** Of vandalism. The rest is undone or stands, and some edits of good faith are reverted, so labels are noisy. */
const ROLLED_BACK = { blatant: 0.85, subtle: 0.65, good: 0.012 };
const UNDONE = { blatant: 0.6, subtle: 0.4, good: 0.03 };

/** At most `length` revisions of one item, as sessions of edits and the reverts that follow some. */
export function simulateHistory(
  number: number,
  length: number,
  world: World,
  random: Random,
): SimulatedRevision[] {
  const history: SimulatedRevision[] = [];
  let time = random.below(LIFETIME / 2);
  const meanPause = (LIFETIME - time) / (length / 2 + 1);
  const save = (change: Change, editor: Editor, pause: number): SimulatedRevision => {
    time += 1 + Math.floor(pause);
    // Ids rise with time and never repeat, though each item is simulated alone.
    const revision = {
      ...change,
      id: time * world.items + number,
      time,
      editor,
      rolledBack: false,
      undone: false,
    };
    history.push(revision);
    return revision;
  };

  let last = save(
    createItem(`Q${number}`, random),
    pickEditor(false, time, world.visitorsPerWeek, random),
    0,
  );
  while (history.length < length) {
    const before = last;
    const vandal = random.chance(VANDAL_SESSIONS);
    const intent: Intent = !vandal ? 'good' : random.chance(0.45) ? 'subtle' : 'blatant';
    time += Math.floor(2 * meanPause * random.next());
    const editor = pickEditor(vandal, time, world.visitorsPerWeek, random);
    if (editor.name === before.editor.name) continue;
    const first = history.length;
    do
      last = save(
        editItem(last.item, editor, intent, random),
        editor,
        random.below(editor.kind === 'bot' ? 5 : 120),
      );
    while (history.length < length && random.chance(0.45));

    const watched = vandal || editor.kind === 'anonymous' || editor.kind === 'newcomer';
    if (history.length === length || !watched) continue;
    const delay = 3600 * random.next() ** 2;
    if (random.chance(ROLLED_BACK[intent])) {
      for (const revision of history.slice(first)) revision.rolledBack = true;
      const { name } = editor;
      const comment = `Reverted edits by [[Special:Contributions/${name}|${name}]] ([[User talk:${name}|talk]]) to last revision by [[User:${before.editor.name}|${before.editor.name}]]`;
      last = save({ item: before.item, comment }, patroller(random), delay);
    } else if (random.chance(UNDONE[intent])) {
      last.undone = true;
      const comment = `/* undo:0||${last.id}|${editor.name} */`;
      last = save({ item: history[history.length - 2].item, comment }, patroller(random), delay);
    }
  }
  return history;
}
