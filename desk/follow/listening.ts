import type { EditFilter, Place } from '../../shared/live/events.ts';
import type { Service } from '../../shared/live/retry-policy.ts';
import { type NewsSource, newsOf } from '../../shared/live/site.ts';
import { type Database, now } from '../store/database.ts';
import { saveNews } from '../store/edits.ts';

/** While only other wikis are heard of, the place is saved this often. */
const IDLE_SAVE_SECONDS = 10;

/** Saves where to start, and returns that time: where the desk stopped, unless `since` is earlier. */
export function settleStart(db: Database, since: number | undefined, openedAt: number): number {
  const stopped = db.setting<Place>('place');
  if (stopped && (since === undefined || stopped.time <= since)) return stopped.time;
  const time = since ?? openedAt;
  db.set('place', { time } satisfies Place);
  return time;
}

/** Saves what happens on the wiki, from the saved place on. `onNews` is told how many seconds old it is. */
export async function listen(
  db: Database,
  source: NewsSource,
  filter: EditFilter,
  service: Service,
  onNews: (age: number) => void,
): Promise<void> {
  let savedAt = now();
  let last = db.setting<Place>('place');
  for await (const news of newsOf(source, last, service)) {
    if (news.events.length > 0 || now() - savedAt > IDLE_SAVE_SECONDS) {
      saveNews(db, news, filter);
      savedAt = now();
    }
    // A stream that is open and has nothing to tell is not behind.
    onNews(news.events.length === 0 && news.place.time === last?.time ? 0 : now() - news.place.time);
    last = news.place;
  }
}
