import { setImmediate as breathe } from 'node:timers/promises';
import type { Database } from './database.ts';

export const ROWS_PER_SLICE = 5000;

/**
 * Cuts a pass over many rows into ranges of an indexed column, highest first, down to `lowest`. SQLite runs on
 * the desk's one thread, and between two ranges a verdict gets its turn. `rows` is a table and a WHERE clause.
 */
export async function* slicesOf(
  db: Database,
  rows: string,
  column: string,
  lowest = 0,
): AsyncGenerator<[from: number, below: number]> {
  for (let below = Number.MAX_SAFE_INTEGER; below > lowest; await breathe()) {
    const from =
      db.value<number>(
        `SELECT ${column} FROM ${rows} AND ${column} >= ? AND ${column} < ?
         ORDER BY ${column} DESC LIMIT 1 OFFSET ${ROWS_PER_SLICE - 1}`,
        ...[lowest, below],
      ) ?? lowest;
    yield [from, below];
    below = from;
  }
}
