import { type Database, now } from './database.ts';

const DAY = 86_400;
/** So many rows go at a time, which keeps the desk answering. */
const AT_ONCE = 500;
/** Labels change, and one may have been vandalised when it was fetched. */
const NAME_DAYS = 7;
/** Beyond this the oldest edits without a verdict lose their whole texts, and so their place in training. */
const MOST_BYTES = 2e9;

function bytesUsed(db: Database): number {
  const [pages, free, size] = ['page_count', 'freelist_count', 'page_size'].map(
    (name) => db.value<number>(`PRAGMA ${name}`) ?? 0,
  );
  return (pages - free) * size;
}

/** Removes some of what is too old to keep, and says whether there may be more. */
export function prune(db: Database, keepDays: number): boolean {
  return db.transaction(() => {
    const titles = db.column<string>(
      `DELETE FROM edits WHERE id IN (SELECT id FROM edits WHERE verdict IS NULL AND seen_at < ? LIMIT ${AT_ONCE}) RETURNING title`,
      now() - keepDays * DAY,
    );
    db.run(
      'DELETE FROM pages WHERE title IN (SELECT value FROM json_each(?)) AND NOT EXISTS (SELECT 1 FROM edits WHERE title = pages.title)',
      titles,
    );
    const names = db.column(
      `DELETE FROM names WHERE id IN (SELECT id FROM names WHERE seen_at < ? LIMIT ${AT_ONCE}) RETURNING 1`,
      now() - NAME_DAYS * DAY,
    );
    const texts =
      bytesUsed(db) <= MOST_BYTES
        ? []
        : db.column(
            `DELETE FROM texts WHERE id IN (SELECT id FROM texts CROSS JOIN edits USING (id) WHERE verdict IS NULL ORDER BY id LIMIT ${AT_ONCE}) RETURNING 1`,
          );
    return [titles, names, texts].some(({ length }) => length === AT_ONCE);
  });
}
