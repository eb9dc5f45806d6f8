import { type SimulatedRevision, simulateHistory } from '../../functions/wikidata/simulation/history.ts';
import type { Random } from '../../shared/base/random.ts';
import type { Saving, StandInWiki } from './stand-in.ts';

/** So many items are being edited at a time, each for so many revisions. */
const [ITEMS_AT_ONCE, REVISIONS_PER_ITEM] = [300, 12];
/** As on Wikidata, most edits that wait for a patroller stay their item's latest, and so can be rolled back. */
const LEFT_ALONE = 0.8;
const WORLD = { items: 1e8, visitorsPerWeek: 2 };

interface Item {
  /** Its revisions to come, and the id of its last. */
  future: SimulatedRevision[];
  latest: number;
}

/** Plays simulated histories of many items into a wiki, a session at a time. */
export class Editors {
  private readonly items: (Item | undefined)[] = [];

  constructor(
    private readonly wiki: StandInWiki,
    private readonly random: Random,
    private number: number,
  ) {}

  private saving({ item, json, comment, editor }: SimulatedRevision, at: number): Saving {
    const { name: user, id: userId, kind } = editor;
    const [bot, patrolled] = [kind === 'bot', kind === 'bot' || kind === 'regular'];
    return { title: item.id, text: json, user, userId, comment, time: Math.floor(at / 1000), bot, patrolled };
  }

  /** Returns how many revisions it saved. */
  playSession(at: number): number {
    const slot = this.random.below(ITEMS_AT_ONCE);
    let item = this.items[slot];
    // Once the user has taken an edit back, the item's future would bring it in again.
    if (!item?.future.length || item.latest !== this.wiki.latestOf(item.future[0].item.id)) {
      const [first, ...future] = simulateHistory(++this.number, REVISIONS_PER_ITEM, WORLD, this.random);
      item = { future, latest: this.wiki.plant(this.saving(first, at - 365 * 86_400_000)).id };
      this.items[slot] = item;
    }
    const { future } = item;
    const length = future.findIndex(({ editor }) => editor.name !== future[0].editor.name);
    const session = future.splice(0, length < 0 ? future.length : length);
    for (const revision of session) item.latest = this.wiki.save(this.saving(revision, at), at);
    const { editor, rolledBack, undone } = session[session.length - 1];
    const isOpenToDoubt = ['anonymous', 'newcomer'].includes(editor.kind) && !rolledBack && !undone;
    if (isOpenToDoubt && this.random.chance(LEFT_ALONE)) this.items[slot] = undefined;
    return session.length;
  }
}
