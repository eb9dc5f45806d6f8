// A desk on a simulated Wikidata, whose editors go on editing.
import { simulatedNames } from '../../functions/wikidata/simulation/subjects.ts';
import { isDeskFolder } from '../../runtime/desk-folder.ts';
import { Random } from '../../shared/base/random.ts';
import type { Watching } from '../../shared/live/retry-policy.ts';
import type { Desk } from '../desk.ts';
import { type PatrolRequest, patrol } from '../patrol.ts';
import { Editors } from './editors.ts';
import { StandInWiki } from './stand-in.ts';

const SESSION_MS = 700;
const USUAL_PAST = 1500;
/** Ids follow the clock, so that a demo that is started again on its folder repeats none. */
const [EPOCH_MS, IDS_PER_SECOND] = [Date.UTC(2025, 0), 40];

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
