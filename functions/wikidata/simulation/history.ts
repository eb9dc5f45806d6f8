import type { Random } from '../../../shared/base/random.ts';
import { BATCH_EDITOR, type Editor, patroller, pickEditor } from './editors.ts';
import { createItem, editItem, type Intent, SILENT_COMMENT, type SimulatedEdit, setTerm } from './edits.ts';
import { itemId } from './subjects.ts';

export interface SimulatedRevision extends SimulatedEdit {
  id: number;
  /** Seconds since the simulation's start. */
  time: number;
  editor: Editor;
  /** The text of `item`. */
  json: string;
  rolledBack: boolean;
  /** By an undo, or by another editor's putting the old values back. */
  undone: boolean;
}

export interface World {
  /** An upper bound on the number of items. */
  items: number;
  visitorsPerWeek: number;
  /** Items start nearly empty, which makes a small dump. */
  lean?: boolean;
}

export const LIFETIME = 2 * 365 * 86_400;

const VANDAL_SESSIONS = 0.05;
/** Of vandalism. The rest is undone, mended or stands, and some edits of good faith are reverted, so labels are noisy. */
const ROLLED_BACK = { blatant: 0.8, subtle: 0.65, good: 0.012 };
const UNDONE = { blatant: 0.35, subtle: 0.3, good: 0.03 };
const MENDED = { blatant: 0.2, subtle: 0.15, good: 0 };
/** A return to one of so many texts is a revert, so no edit does that by chance. */
const REVERT_RADIUS = 15;

/** Late in the history, someone runs a tool over many items, and nobody notices. */
const BATCH = {
  time: Math.floor(0.93 * LIFETIME),
  items: 24,
  tag: '#quickstatements; #temporary_batch_1731200000000',
};

const rollbackComment = (name: string, to: string): string =>
  `Reverted edits by [[Special:Contributions/${name}|${name}]] ([[User talk:${name}|talk]]) to last revision by [[User:${to}|${to}]]`;

/** The revisions of one item so far. */
class History {
  readonly revisions: SimulatedRevision[] = [];

  constructor(
    private readonly number: number,
    private readonly world: World,
    public time: number,
  ) {}

  get last(): SimulatedRevision {
    return this.revisions[this.revisions.length - 1];
  }

  save({ item, comment }: SimulatedEdit, editor: Editor, pause: number, json = JSON.stringify(item)): void {
    this.time += 1 + Math.floor(pause);
    const { time } = this;
    // Ids rise with time and never repeat, though each item is simulated alone.
    const id = time * this.world.items + this.number;
    this.revisions.push({ item, comment, json, id, time, editor, rolledBack: false, undone: false });
  }

  edit(editor: Editor, intent: Intent, random: Random): void {
    const recent = this.revisions.slice(-REVERT_RADIUS - 2);
    for (;;) {
      const edit = editItem(this.last.item, editor, intent, random);
      const json = JSON.stringify(edit.item);
      if (recent.some((earlier) => earlier.json === json)) continue;
      this.save(edit, editor, random.below(editor.kind === 'bot' ? 5 : 120), json);
      return;
    }
  }

  /** Perhaps takes back the session that starts at `first`, or its last edit. */
  patrol(first: number, intent: Intent, random: Random): void {
    const { last, revisions } = this;
    const [before, session] = [revisions[first - 1], revisions.slice(first)];
    const delay = 3600 * random.next() ** 2;
    const other = patroller(random);
    if (other.name === last.editor.name) return;
    if (random.chance(ROLLED_BACK[intent])) {
      for (const revision of session) revision.rolledBack = true;
      this.save(
        { item: before.item, comment: rollbackComment(last.editor.name, before.editor.name) },
        other,
        delay,
      );
    } else if (random.chance(UNDONE[intent])) {
      last.undone = true;
      const comment = `/* undo:0||${last.id}|${last.editor.name} */`;
      this.save({ item: revisions[revisions.length - 2].item, comment }, other, delay);
    } else if (session.length < REVERT_RADIUS && random.chance(MENDED[intent])) {
      for (const revision of session) revision.undone = true;
      this.save({ item: before.item, comment: SILENT_COMMENT }, other, 24 * delay);
    }
  }

  joinBatch(): void {
    const { item } = this.last;
    const edit = setTerm(item, 'description', 'en', 'stupid loser lol');
    this.save(
      { ...edit, comment: `${edit.comment}, ${BATCH.tag}` },
      BATCH_EDITOR,
      BATCH.time + this.number - this.time,
    );
  }
}

/** At most `length` revisions of one item, as sessions of edits and the reverts that follow some. `number` starts at 1. */
export function simulateHistory(
  number: number,
  length: number,
  world: World,
  random: Random,
): SimulatedRevision[] {
  const history = new History(number, world, random.below(LIFETIME / 2));
  const { revisions } = history;
  const meanPause = (LIFETIME - history.time) / (length / 2 + 1);
  const creator = pickEditor(false, history.time, world.visitorsPerWeek, random);
  history.save(createItem(itemId(number), random, world.lean), creator, 0);
  let awaitsBatch = number % BATCH.items === 0;

  while (revisions.length < length) {
    const pause = Math.floor(2 * meanPause * random.next());
    if (
      awaitsBatch &&
      history.time < BATCH.time &&
      (history.time + pause > BATCH.time || revisions.length === length - 1)
    ) {
      history.joinBatch();
      awaitsBatch = false;
      continue;
    }
    history.time += pause;
    const vandal = random.chance(VANDAL_SESSIONS);
    const intent: Intent = !vandal ? 'good' : random.chance(0.45) ? 'subtle' : 'blatant';
    const editor = pickEditor(vandal, history.time, world.visitorsPerWeek, random);
    if (editor.name === history.last.editor.name) continue;
    const first = revisions.length;
    do history.edit(editor, intent, random);
    while (revisions.length < length && random.chance(0.45));

    const watched = vandal || editor.kind === 'anonymous' || editor.kind === 'newcomer';
    if (revisions.length < length && watched) history.patrol(first, intent, random);
  }
  return revisions;
}
