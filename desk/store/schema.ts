/** In the queue, or filtered out of it. A query must repeat these words to use the index `queue`. */
export const IS_OPEN = "score IS NOT NULL AND verdict IS NULL AND status IN ('standing', 'partly')";

/** In `PRAGMA application_id`: "WNWR". */
export const APPLICATION_ID = 0x574e5752;

/** The entry at index n takes a database from version n to n + 1. A released entry never changes. */
export const MIGRATIONS = [
  `
  CREATE TABLE settings (name TEXT PRIMARY KEY, json TEXT NOT NULL) WITHOUT ROWID;

  CREATE TABLE edits (
    id INTEGER PRIMARY KEY,
    parent_id INTEGER,          -- 0 for a new page, NULL if unknown
    session INTEGER NOT NULL,   -- the first revision of the editor's run on the page
    title TEXT NOT NULL,
    time REAL NOT NULL,
    editor TEXT,
    editor_kind TEXT NOT NULL,
    comment TEXT NOT NULL,
    minor INTEGER NOT NULL,
    patrolled INTEGER NOT NULL,
    seen_at REAL NOT NULL,
    fetch_at REAL,              -- NULL once its texts were fetched, or given up
    misses INTEGER NOT NULL DEFAULT 0,
    score REAL,
    status TEXT NOT NULL DEFAULT 'standing',
    facets TEXT NOT NULL DEFAULT '',  -- such as ' part:label language:de '
    words TEXT NOT NULL DEFAULT '',   -- what a search reads, in lower case
    verdict TEXT,
    turn INTEGER,               -- the latest in verdicts
    action TEXT                 -- what the user did to it on the wiki
  );
  -- It holds all that the filters read, so that a search is one pass over it.
  CREATE INDEX queue ON edits (score, session, patrolled, editor_kind, facets, words, verdict, status)
    WHERE score IS NOT NULL AND verdict IS NULL AND status IN ('standing', 'partly');
  CREATE INDEX waiting ON edits (id, fetch_at, seen_at) WHERE fetch_at IS NOT NULL;
  CREATE INDEX unread ON edits (id) WHERE status = 'unread';
  CREATE INDEX judged ON edits (turn, verdict) WHERE verdict IS NOT NULL;
  CREATE INDEX by_age ON edits (seen_at) WHERE verdict IS NULL;
  CREATE INDEX by_session ON edits (session);
  CREATE INDEX by_page ON edits (title, status);
  CREATE INDEX by_editor ON edits (editor);

  CREATE TABLE findings (id INTEGER PRIMARY KEY REFERENCES edits ON DELETE CASCADE, json TEXT NOT NULL);
  CREATE TABLE texts (id INTEGER PRIMARY KEY REFERENCES edits ON DELETE CASCADE, packed BLOB NOT NULL);

  -- Every verdict as it was given. A turn is one press of a key, and can be taken back.
  CREATE TABLE verdicts (
    turn INTEGER NOT NULL,
    id INTEGER NOT NULL REFERENCES edits ON DELETE CASCADE,
    verdict TEXT,
    given_at REAL NOT NULL,
    PRIMARY KEY (turn, id)
  ) WITHOUT ROWID;
  CREATE INDEX verdicts_of_edit ON verdicts (id);

  -- The latest revision of each page that has edits here, whether or not it passed the filters.
  CREATE TABLE pages (
    title TEXT PRIMARY KEY,
    latest INTEGER NOT NULL,
    editor TEXT,
    session INTEGER NOT NULL,
    check_at REAL,              -- set while it is unknown what that revision left of the earlier edits
    misses INTEGER NOT NULL DEFAULT 0
  ) WITHOUT ROWID;
  CREATE INDEX unchecked ON pages (check_at) WHERE check_at IS NOT NULL;

  CREATE TABLE names (id TEXT PRIMARY KEY, name TEXT, folded TEXT, seen_at REAL NOT NULL) WITHOUT ROWID;
  CREATE INDEX names_by_age ON names (seen_at);
  `,
  // The first revision in which the edit was found to be gone.
  'ALTER TABLE edits ADD COLUMN gone_in INTEGER',
];
