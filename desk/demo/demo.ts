// A desk on a simulated Wikidata, whose editors go on editing.
import { type SimulatedRevision, simulateHistory } from '../../functions/wikidata/simulation/history.ts';
import { simulatedNames } from '../../functions/wikidata/simulation/subjects.ts';
import { isDeskFolder } from '../../runtime/desk-folder.ts';
import { Random } from '../../shared/base/random.ts';
import type { Watching } from '../../shared/live/retry-policy.ts';
import type { Desk } from '../desk.ts';
import { type PatrolRequest, patrol } from '../patrol.ts';
import { StandInWiki } from './stand-in.ts';

/** So many items are being edited at a time, each for so many revisions. */
const [ITEMS_AT_ONCE, REVISIONS_PER_ITEM] = [300, 12];
const WORLD = { items: 1e8, visitorsPerWeek: 2 };
const SESSION_MS = 700;
const USUAL_PAST = 1500;
/** Ids follow the clock, so that a demo that is started again on its folder repeats none. */
const [EPOCH_MS, IDS_PER_SECOND] = [Date.UTC(2025, 0), 40];

interface Item {
  /** Its revisions to come, and the id of its last. */
  future: SimulatedRevision[];
  latest: number;
}

/** Plays simulated histories of many items into a wiki, a session at a time. */
class Editors {
  private readonly items: (Item | undefined)[] = [];

  constructor(
    private readonly wiki: StandInWiki,
    private readonly random: Random,
    private number: number,
  ) {}

  private saving(
    { item, json, comment, editor }: SimulatedRevision,
    at: number,
  ): Parameters<StandInWiki['save']>[0] {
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
    return session.length;
  }
}

export interface DemoRequest extends Pick<PatrolRequest, 'model' | 'port' | 'host'> {
  desk: string;
  seed: number;
  /** How many revisions were saved before the desk opens. */
  size?: number;
}

export async function demonstrate(
  { seed, size = USUAL_PAST, ...request }: DemoRequest,
  watching: Watching,
  onOpen: (desk: Desk, addresses: string[]) => void,
): Promise<void> {
  const startedAt = Date.now();
  // A folder from an earlier demo has had its past, and gets new items.
  const [past, firstItem] = isDeskFolder(request.desk) ? [0, Math.floor(startedAt / 1000) % 5e7] : [size, 0];
  const since = startedAt - (past * SESSION_MS) / 2;
  const wiki = new StandInWiki(
    simulatedNames(),
    Math.max(0, Math.floor(((since - EPOCH_MS) / 1000) * IDS_PER_SECOND)),
  );
  const addresses = await wiki.listen();
  const editors = new Editors(wiki, new Random(seed + firstItem), firstItem);
  for (let saved = 0; saved < past; ) saved += editors.playSession(since + (saved * SESSION_MS) / 2);
  const timer = setInterval(() => editors.playSession(Date.now()), SESSION_MS);
  try {
    const own = {
      language: [],
      keepDays: 30,
      since: since / 1000,
      credentials: { token: wiki.token },
      isSimulated: true,
    };
    await patrol({ ...request, ...addresses, ...own }, { ...watching, contact: 'demo' }, onOpen);
  } finally {
    clearInterval(timer);
    wiki.close();
  }
}
