import type { ActionApi } from '../shared/live/action-api.ts';
import type { EditFilter } from '../shared/live/events.ts';
import type { LiveScorer } from '../shared/live/scorer.ts';
import type { Account } from './account.ts';
import type { NameBook } from './names.ts';
import type { Health } from './protocol.ts';
import type { Database } from './store/database.ts';
import type { Subject } from './store/folder.ts';

/** An open desk, as its server sees it. */
export interface Desk {
  /** Its folder, as the user named it. */
  path: string;
  db: Database;
  subject: Subject;
  names: NameBook;
  scorer: LiveScorer;
  /** The score from which an edit is suspect. */
  threshold: number;
  filter: EditFilter;
  isSimulated: boolean;
  /** Absent for a run's queue with no network. */
  api?: ActionApi;
  account?: Account;
  health(): Health;
}
