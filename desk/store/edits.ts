// Edits on their way in: heard of, then scored, and at last gone.
import { isAnonymousName } from '../../shared/formats/mediawiki/revision.ts';
import {
  type EditFilter,
  type News,
  passes,
  type RecentChange,
  type WikiEvent,
} from '../../shared/live/events.ts';
import type { Action, EditorKind, Status, Verdict } from '../protocol.ts';
import { type Database, now } from './database.ts';
import { type Findings, facetsOf, wordsOf } from './findings.ts';

export interface EditRow {
  id: number;
  parent_id: number | null;
  session: number;
  title: string;
  time: number;
  editor: string | null;
  editor_kind: EditorKind;
  comment: string;
  minor: number;
  patrolled: number;
  misses: number;
  /** Null until it is scored. */
  score: number;
  status: Status;
  verdict: Verdict | null;
  turn: number | null;
  action: Action | null;
}

export interface PageRow {
  title: string;
  latest: number;
  editor: string | null;
  session: number;
  misses: number;
}

export type Heard = Pick<
  RecentChange,
  'id' | 'title' | 'user' | 'comment' | 'time' | 'minor' | 'bot' | 'patrolled'
> & {
  parentId: number | null;
};

const IS_THERE = "status IN ('standing', 'partly')";
/** Gone in a revision that has been taken back in its turn, such as a blanking. */
const MAY_BE_BACK = `status IN ('reverted', 'overwritten', 'withdrawn') AND EXISTS (
  SELECT 1 FROM edits later WHERE later.id = edits.gone_in AND later.status IN ('reverted', 'withdrawn'))`;
const AMONG = 'id IN (SELECT value FROM json_each(?))';
/** An edit behind so many standing ones on its page is no longer compared with each new revision. */
export const CHECKED_PER_PAGE = 200;

export const editsById = (db: Database, ids: number[]): EditRow[] =>
  db.all(`SELECT * FROM edits WHERE ${AMONG} AND score IS NOT NULL ORDER BY id`, ids);

export const pageNamed = (db: Database, title: string): PageRow | undefined =>
  db.all<PageRow>('SELECT * FROM pages WHERE title = ?', title)[0];

/** Among the scored edits of its page. A desk that catches up scores the newest first. */
export const isEarliest = (db: Database, { id, title }: Pick<Heard, 'id' | 'title'>): boolean =>
  !db.value('SELECT 1 FROM edits WHERE title = ? AND id < ? AND score IS NOT NULL LIMIT 1', title, id);

/** Adds an edit that waits for its score, unless it is known. */
export function addEdit(db: Database, edit: Heard, session: number): void {
  const { id, parentId, title, user, comment, time, minor, bot, patrolled } = edit;
  const kind: EditorKind = bot ? 'bot' : user === null || isAnonymousName(user) ? 'anonymous' : 'registered';
  db.run(
    `INSERT OR IGNORE INTO edits (id, parent_id, session, title, time, editor, editor_kind, comment, minor, patrolled, seen_at, fetch_at)
     VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 0)`,
    ...[id, parentId, session, title, time || now(), user, kind, comment, minor, patrolled, now()],
  );
}

/** Notes a page's latest revision, after which its earlier edits may be gone, or back. */
export function setLatest(db: Database, { title, latest, editor, session }: Omit<PageRow, 'misses'>): void {
  const needsCheck = db.value(
    `SELECT 1 FROM edits WHERE title = ? AND (${IS_THERE} OR ${MAY_BE_BACK}) AND id < ? LIMIT 1`,
    title,
    latest,
  );
  db.run(
    'REPLACE INTO pages VALUES (?, ?, ?, ?, ?, 0)',
    title,
    latest,
    editor,
    session,
    needsCheck ? now() : null,
  );
}

function hearEdit(db: Database, edit: RecentChange, isWanted: boolean): void {
  const { id, title, user: editor, parentId } = edit;
  const page = pageNamed(db, title);
  if (!page && !isWanted) return;
  const isRun = page?.latest === parentId && editor !== null && page.editor === editor;
  const session = isRun
    ? page.session
    : (db.value<number>('SELECT session FROM edits WHERE id = ? AND editor = ?', parentId, editor) ?? id);
  if (isWanted) addEdit(db, edit, session);
  if (!page || id > page.latest) setLatest(db, { title, latest: id, editor, session });
}

export function markPatrolled(db: Database, ids: number[]): void {
  db.run(`UPDATE edits SET patrolled = 1 WHERE ${AMONG}`, ids);
}

/** A deletion can be heard of twice, and by then the page may have been made again. */
export function markDeleted(db: Database, title: string, time?: number): void {
  db.run(
    `UPDATE edits SET status = 'deleted', fetch_at = NULL WHERE title = ? AND ${IS_THERE} AND time <= coalesce(?, time)`,
    ...[title, time ?? null],
  );
}

/** What the wiki has hidden, the desk must not go on showing. The next edit of the page has it as its old text. */
function hide(db: Database, title: string, ids: number[]): void {
  // The desk may lack the revision itself, or have it under the title from before a move.
  const next = db.column<number>(
    `SELECT id FROM edits WHERE title IN (SELECT ? UNION SELECT title FROM edits WHERE ${AMONG})
     AND parent_id IN (SELECT value FROM json_each(?))`,
    ...[title, ids, ids],
  );
  const both = [...ids, ...next];
  db.run(`UPDATE edits SET editor = NULL WHERE ${AMONG}`, ids);
  db.run(
    `UPDATE edits SET status = 'hidden', comment = '', facets = '', words = '', fetch_at = NULL WHERE ${AMONG}`,
    both,
  );
  for (const table of ['findings', 'texts']) db.run(`DELETE FROM ${table} WHERE ${AMONG}`, both);
}

function hear(db: Database, event: WikiEvent, filter: EditFilter): void {
  if (event.kind === 'edit') hearEdit(db, event.edit, passes(event.edit, filter));
  else if (event.kind === 'deleted') markDeleted(db, event.title, event.time);
  else if (event.kind === 'patrolled') markPatrolled(db, event.revisions);
  else if (event.kind === 'hidden') hide(db, event.title, event.revisions);
  else {
    // The wiki also tags an edit that its own editor took back, in which case nobody else has edited since.
    db.run(
      `UPDATE edits SET status = iif(session = (SELECT session FROM pages WHERE title = edits.title AND latest > edits.id), 'withdrawn', 'reverted')
       WHERE ${AMONG} AND status NOT IN ('hidden', 'deleted', 'unread')`,
      event.revisions,
    );
  }
}

/** Events and their place are saved together, so a desk that is killed goes on exactly after what it kept. */
export function saveNews(db: Database, { events, place }: News, filter: EditFilter): void {
  db.transaction(() => {
    for (const event of events) hear(db, event, filter);
    db.set('place', place);
  });
}

/** The newest first: when the desk is behind, those are the likeliest to be still there. */
export const waitingEdits = (db: Database, limit: number): EditRow[] =>
  db.all(
    'SELECT * FROM edits INDEXED BY waiting WHERE fetch_at IS NOT NULL AND fetch_at <= ? ORDER BY id DESC LIMIT ?',
    now(),
    limit,
  );

export function saveScore(
  db: Database,
  edit: Pick<Heard, 'id' | 'title' | 'user' | 'comment'>,
  name: string | undefined,
  score: number,
  findings: Findings,
): boolean {
  const words = wordsOf([edit.title, name, edit.user], edit.comment, findings);
  // It may have been hidden while its texts were fetched.
  const isWaiting = db.value(
    'UPDATE edits SET score = ?, facets = ?, words = ?, fetch_at = NULL WHERE id = ? AND fetch_at IS NOT NULL RETURNING 1',
    ...[score, facetsOf(findings), words, edit.id],
  );
  if (isWaiting) db.run('REPLACE INTO findings VALUES (?, ?)', edit.id, JSON.stringify(findings));
  return Boolean(isWaiting);
}

export function fetchAgainAt(db: Database, id: number, time: number): void {
  db.run(
    'UPDATE edits SET fetch_at = ?, misses = misses + 1 WHERE id = ? AND fetch_at IS NOT NULL',
    time,
    id,
  );
}

export function giveUp(db: Database, id: number): void {
  db.run("UPDATE edits SET fetch_at = NULL, status = 'unread' WHERE id = ? AND fetch_at IS NOT NULL", id);
}

export const uncheckedPages = (db: Database, limit: number): PageRow[] =>
  db.all(
    'SELECT * FROM pages WHERE check_at IS NOT NULL AND check_at <= ? ORDER BY check_at LIMIT ?',
    now(),
    limit,
  );

/** `null` once the page's edits have been compared with its latest revision. */
export function checkAt(db: Database, title: string, time: number | null, misses = 0): void {
  db.run('UPDATE pages SET check_at = ?, misses = ? WHERE title = ?', time, misses, title);
}

/** A page's latest scored edits before a revision that were there when last checked, or that may be back. */
export function editsToCheck(
  db: Database,
  title: string,
  before: number,
  which: 'there' | 'gone',
): (Pick<EditRow, 'id' | 'session' | 'status'> & { json: string })[] {
  return db.all(
    `SELECT id, session, status, json FROM findings JOIN (
       SELECT id, session, status FROM edits WHERE title = ? AND ${which === 'there' ? IS_THERE : MAY_BE_BACK}
       AND score IS NOT NULL AND id < ? ORDER BY id DESC LIMIT ${CHECKED_PER_PAGE}
     ) USING (id)`,
    ...[title, before],
  );
}

/** `goneIn` is the revision that was found to lack them. */
export function setStatus(db: Database, ids: number[], status: Status, goneIn: number | null = null): void {
  db.run(
    `UPDATE edits SET status = ?, gone_in = ? WHERE ${AMONG} AND status != 'hidden'`,
    status,
    goneIn,
    ids,
  );
}

export function backlog(db: Database): { waiting: number; since: number | null; unread: number } {
  const [{ waiting, since }] = db.all<{ waiting: number; since: number | null }>(
    'SELECT count(*) AS waiting, min(seen_at) AS since FROM edits INDEXED BY waiting WHERE fetch_at IS NOT NULL',
  );
  return {
    waiting,
    since,
    unread: db.value<number>("SELECT count(*) FROM edits WHERE status = 'unread'") ?? 0,
  };
}
