// What the server and the page say to each other.
import type { ShownChange } from '../shared/report/queue-words.ts';

/** A skipped edit leaves the queue, and teaches the model nothing. */
export const VERDICTS = ['good', 'vandalism', 'skipped'] as const;
export type Verdict = (typeof VERDICTS)[number];

export const ACTIONS = ['rollback', 'undo', 'patrol'] as const;
export type Action = (typeof ACTIONS)[number];

export type EditorKind = 'anonymous' | 'registered' | 'bot';

/** What has become of an edit. Only the first two are in the queue. */
export type Status =
  | 'standing'
  | 'partly'
  | 'reverted'
  | 'overwritten'
  /** Taken back or overwritten by its own editor. */
  | 'withdrawn'
  /** With its page. */
  | 'deleted'
  | 'hidden'
  /** The wiki did not give its texts, or the model could not read them. */
  | 'unread';

export const isThere = (status: Status): boolean => status === 'standing' || status === 'partly';

/** The names of the filters in the page's URL and in `/api/queue`. */
export const FILTERS = ['q', 'language', 'part', 'property', 'editor', 'score', 'bots', 'patrolled'] as const;
export type Filters = Partial<Record<(typeof FILTERS)[number], string>>;

/** Of any list. */
export const [LINES_AT_ONCE, MOST_LINES] = [50, 1000];

export interface Passage extends ShownChange {
  /** The line above a passage of wikitext that came or went whole. */
  context?: string;
}

/** Some edits of one session, in a list. */
export interface Line {
  session: number;
  title: string;
  name: string | null;
  editor: string | null;
  editorKind: EditorKind;
  /** Seconds since 1970. This and what follows are of the edit with the highest score. */
  time: number;
  score: number;
  change: Passage | null;
  status: Status;
  verdict: Verdict | null;
  action: Action | null;
  edits: number[];
}

export interface ShownEdit {
  id: number;
  time: number;
  score: number;
  status: Status;
  patrolled: boolean;
  verdict: Verdict | null;
  comment: string;
  changes: Passage[];
  /** How many changes it has besides these. */
  unlisted: number;
  url: string | null;
}

/** The session in hand. */
export interface Session {
  line: Line;
  edits: ShownEdit[];
  reasons: string[];
  /** The ids of the edits that have joined the session after these. */
  unseen: number[];
  /** The page's latest revision, as far as the desk knows. */
  latest: number;
  /** The editor's other recent sessions. */
  others: Line[];
  /** Null where the wiki's address is unknown. An action's link is where to do it by hand. */
  links: Record<'diff' | 'page' | 'history' | 'editor' | Action, string> | null;
  /** Where an id such as Q42 is appended to link to it. */
  entityUrl: string | null;
}

export interface Health {
  /** `offline` for a run's queue that follows no wiki. */
  stream: 'connecting' | 'live' | 'down' | 'offline';
  /** How long ago the newest edit that the desk has dealt with was made, when that is long. */
  behindSeconds: number;
  /** Edits whose texts are yet to be fetched. */
  waiting: number;
  /** Edits that were not scored, since they were hidden, deleted or unreadable. */
  unread: number;
  problems: string[];
}

export interface DeskState {
  name: string;
  hasEntities: boolean;
  isSimulated: boolean;
  /** The score from which the model calls an edit suspect. */
  threshold: number;
  /** Whether such edits are fetched at all. */
  takes: { bots: boolean; patrolled: boolean };
  account: { name: string; may: Action[] } | null;
  health: Health;
}

export interface Queue {
  lines: Line[];
  /** Of sessions that pass the filters. With `isCapped` there are more. */
  total: number;
  suspect: number;
  isCapped: boolean;
}

export interface PastVerdict extends Line {
  turn: number;
  /** Seconds since 1970. */
  givenAt: number;
}

export interface PastVerdicts {
  lines: PastVerdict[];
  hasMore: boolean;
  counts: Record<Verdict, number>;
}

/** How well the scores tell some edits that proved bad from the others. */
export interface Agreement {
  edits: number;
  bad: number;
  /** Null until there are edits of both kinds. */
  rocAuc: number | null;
  anonymousRocAuc: number | null;
  /** Edits from the threshold up, and the bad ones among them. */
  flagged: number;
  caught: number;
  bands: { from: number; to: number; edits: number; bad: number }[];
}

export interface Agreements {
  verdicts: Agreement;
  reverts: Agreement;
  /** The command that trains on this desk, if it has edits with their texts. */
  training: string | null;
}
