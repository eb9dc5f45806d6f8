import type { Filters } from '../protocol.ts';
import type { Bound, Database } from './database.ts';
import type { EditRow } from './edits.ts';
import { folded } from './findings.ts';
import { IS_OPEN } from './schema.ts';
import { slicesOf } from './slices.ts';

/** The queue is counted this far, which keeps it as quick with a month of edits as with a minute. */
const EDITS_COUNTED = 2000;
const EDITS_IN_HAND = 100;
const MOST_TERMS = 8;
const IDS_PER_NAME = 20;

type Condition = [sql: string, ...values: Bound[]];

const termsOf = (text = '', separator = /[\s,]+/): string[] =>
  folded(text)
    .split(separator)
    .map((term) => term.trim())
    .filter(Boolean)
    .slice(0, MOST_TERMS);

const anyOf = (column: string, texts: string[]): Condition => [
  `(${texts.map(() => `instr(${column}, ?)`).join(' OR ') || 'FALSE'})`,
  ...texts,
];

/** The items and properties whose name has the text in it, the closest first. */
function idsNamed(db: Database, text: string, prefix = ''): string[] {
  return db.column(
    `SELECT lower(id) FROM names WHERE id GLOB ? AND instr(folded, ?) ORDER BY length(folded) LIMIT ${IDS_PER_NAME}`,
    ...[`${prefix}*`, text],
  );
}

function conditionsOf(db: Database, filters: Filters): Condition[] {
  const { q, language, part, property, editor, bots, patrolled } = filters;
  const facet = (name: string, values: string[]): Condition =>
    anyOf(
      'facets',
      values.map((value) => ` ${name}:${value} `),
    );
  const properties = termsOf(property, /,/).flatMap((term) =>
    /^p\d+( +p\d+)*$/.test(term) ? termsOf(term) : idsNamed(db, term, 'P'),
  );
  const conditions: (Condition | false | '' | undefined)[] = [
    !patrolled && ['NOT patrolled'],
    editor ? ['editor_kind = ?', editor] : !bots && ["editor_kind != 'bot'"],
    language?.trim() && facet('language', termsOf(language)),
    part?.trim() && facet('part', termsOf(part)),
    property?.trim() && facet('property', properties),
    ...termsOf(q, /\s+/).map((term) => anyOf('words', [term, ...idsNamed(db, term).map((id) => ` ${id} `)])),
  ];
  return conditions.filter((condition) => Array.isArray(condition));
}

/** The sessions with an edit that passes the filters, worst first. With `isCapped` there are more. */
export async function openSessions(
  db: Database,
  filters: Filters,
): Promise<{ sessions: { session: number; score: number }[]; isCapped: boolean }> {
  const conditions = conditionsOf(db, filters);
  const open = `edits INDEXED BY queue WHERE ${IS_OPEN}`;
  const worst = new Map<number, number>();
  let left = EDITS_COUNTED;
  for await (const range of slicesOf(db, open, 'score', Number(filters.score) || 0)) {
    const edits = db.all<{ session: number; score: number }>(
      `SELECT session, score FROM ${[open, ...conditions.map(([sql]) => sql)].join(' AND ')}
       AND score >= ? AND score < ? ORDER BY score DESC, session DESC LIMIT ?`,
      ...[...conditions.flatMap(([, ...values]) => values), ...range, left],
    );
    for (const { session, score } of edits) if (!worst.has(session)) worst.set(session, score);
    left -= edits.length;
    if (left === 0) break;
  }
  return { sessions: [...worst].map(([session, score]) => ({ session, score })), isCapped: left === 0 };
}

/** A session's edits that have no verdict, oldest first. Of a very long one, the worst and the latest. */
export function unjudgedEdits(db: Database, session: number): EditRow[] {
  const edits = db.all<EditRow>(
    `SELECT * FROM edits INDEXED BY by_session WHERE session = ?1 AND score IS NOT NULL AND verdict IS NULL
     ORDER BY id = (SELECT id FROM edits INDEXED BY by_session WHERE session = ?1 AND ${IS_OPEN} ORDER BY score DESC LIMIT 1) DESC, id DESC
     LIMIT ${EDITS_IN_HAND}`,
    session,
  );
  return edits.sort((a, b) => a.id - b.id);
}

/** An editor's latest edits outside a session. */
export function otherEdits(db: Database, { editor, session }: EditRow): EditRow[] {
  return db.all(
    `SELECT * FROM edits INDEXED BY by_editor WHERE editor = ? AND session != ? AND score IS NOT NULL ORDER BY id DESC LIMIT ${EDITS_IN_HAND}`,
    ...[editor, session],
  );
}
