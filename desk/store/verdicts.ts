import { type Action, VERDICTS, type Verdict } from '../protocol.ts';
import { type Database, now } from './database.ts';

/** Gives edits a verdict, or with `null` puts them back in the queue. It is on the disk when this returns. */
export function giveVerdict(db: Database, ids: number[], verdict: Verdict | null, action?: Action): void {
  db.durably(() => {
    const turn = 1 + (db.value<number>('SELECT max(turn) FROM verdicts') ?? 0);
    for (const id of new Set(ids)) {
      db.run('INSERT INTO verdicts VALUES (?, ?, ?, ?)', turn, id, verdict, now());
      db.run(
        'UPDATE edits SET verdict = ?, turn = ?, action = coalesce(?, action) WHERE id = ?',
        verdict,
        turn,
        action ?? null,
        id,
      );
    }
  });
}

/** Gives the edits of the last turn the verdict that they had before it, and returns their ids. */
export function takeBack(db: Database): number[] {
  return db.durably(() => {
    const ids = db.column<number>(
      'DELETE FROM verdicts WHERE turn = (SELECT max(turn) FROM verdicts) RETURNING id',
    );
    for (const id of ids) {
      db.run(
        'UPDATE edits SET (verdict, turn) = (SELECT verdict, turn FROM verdicts WHERE id = ?1 ORDER BY turn DESC LIMIT 1) WHERE id = ?1',
        id,
      );
    }
    return ids;
  });
}

/** The turns whose verdicts hold, latest first. */
export function pastTurns(
  db: Database,
  only: Verdict | undefined,
  limit: number,
): { turn: number; givenAt: number; ids: number[] }[] {
  return db
    .all<{ turn: number; givenAt: number; ids: string }>(
      `SELECT turn, json_group_array(id) AS ids, (SELECT given_at FROM verdicts WHERE turn = edits.turn) AS givenAt
       FROM edits WHERE verdict IS NOT NULL AND verdict = coalesce(?, verdict) GROUP BY turn ORDER BY turn DESC LIMIT ?`,
      ...[only ?? null, limit],
    )
    .map((row) => ({ ...row, ids: JSON.parse(row.ids) }));
}

/** Of turns, as the list shows them. */
export function verdictCounts(db: Database): Record<Verdict, number> {
  const rows = db.all<{ verdict: Verdict; turns: number }>(
    'SELECT verdict, count(DISTINCT turn) AS turns FROM edits INDEXED BY judged WHERE verdict IS NOT NULL GROUP BY verdict',
  );
  const countOf = (name: Verdict): number => rows.find(({ verdict }) => verdict === name)?.turns ?? 0;
  return Object.fromEntries(VERDICTS.map((name) => [name, countOf(name)])) as Record<Verdict, number>;
}

/** As `--reviewed` takes them. */
export function verdictsCsv(db: Database): string {
  const lines = db.column<string>(
    "SELECT id || ',' || verdict || char(10) FROM edits INDEXED BY judged WHERE verdict IS NOT NULL AND verdict != 'skipped' ORDER BY id",
  );
  return `REVISION_ID,VERDICT\n${lines.join('')}`;
}
