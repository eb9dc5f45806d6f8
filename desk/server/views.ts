// Stored edits as the page shows them: in words, with names.
import { printable } from '../../shared/base/wording.ts';
import { describeChanges, groupChanges, idsIn, withNames } from '../../shared/names/changes.ts';
import { idsShownBy, type Names } from '../../shared/names/languages.ts';
import type { Desk } from '../desk.ts';
import {
  type DeskState,
  type Filters,
  isThere,
  type Line,
  type Passage,
  type PastVerdicts,
  type Queue,
  type Session,
  type ShownEdit,
  type Verdict,
} from '../protocol.ts';
import { type EditRow, editsById, pageNamed } from '../store/edits.ts';
import { entityIdOf, type Findings, findingsOf } from '../store/findings.ts';
import { openSessions, otherEdits, unjudgedEdits } from '../store/queue.ts';
import { pastTurns, verdictCounts } from '../store/verdicts.ts';
import { ownWordsIn } from './comments.ts';

const OTHER_SESSIONS = 6;

function passagesOf(findings: Findings | null, names: Names): Passage[] {
  if (!findings) return [];
  return 'changes' in findings
    ? describeChanges(findings.changes, names)
    : findings.passages.map(({ probes, ...shown }) => shown);
}

/** What is still there counts before what is gone. */
const worstOf = (edits: EditRow[]): EditRow =>
  edits.reduce((a, b) =>
    (Number(isThere(b.status)) - Number(isThere(a.status)) || b.score - a.score) > 0 ? b : a,
  );

/** Only the weightiest change is worded, so only its names are asked for. */
function firstChangeOf(findings: Findings | null): Findings | null {
  if (!findings || 'passages' in findings) return findings;
  return { ...findings, changes: groupChanges(findings.changes)[0]?.slice(0, 1) ?? [] };
}

const idsOf = (findings: Findings | null): string[] =>
  findings && 'changes' in findings ? idsIn(findings.changes) : [];

/** A line for each list of a session's edits. */
function linesOf({ db, names: book, subject }: Desk, sessions: EditRow[][]): Line[] {
  const worst = sessions.map(worstOf);
  const findings = worst.map(({ id }) => firstChangeOf(findingsOf(db, id)));
  const ids = worst.flatMap(({ title }, i) => [entityIdOf(title), ...idsOf(findings[i])]);
  const names = book.lookUp(subject.hasEntities ? ids : []);
  return worst.map(({ session, title, editor, editor_kind, time, score, status, verdict, action }, i) => ({
    session,
    title: printable(title),
    name: printable(names.get(entityIdOf(title)) ?? '') || null,
    editor: editor && printable(editor),
    editorKind: editor_kind,
    time,
    score,
    change: passagesOf(findings[i], names)[0] ?? null,
    status,
    verdict,
    action,
    edits: sessions[i].map(({ id }) => id),
  }));
}

export async function queueOf(desk: Desk, filters: Filters, limit: number): Promise<Queue> {
  const { sessions, isCapped } = await openSessions(desk.db, filters);
  const edits = sessions
    .slice(0, limit)
    .map(({ session }) => unjudgedEdits(desk.db, session))
    // It may have been judged during the search.
    .filter(({ length }) => length > 0);
  const suspect = sessions.filter(({ score }) => score >= desk.threshold).length;
  return { lines: linesOf(desk, edits), total: sessions.length, suspect, isCapped };
}

export function pastVerdictsOf(desk: Desk, only: Verdict | undefined, limit: number): PastVerdicts {
  const found = pastTurns(desk.db, only, limit + 1);
  const turns = found.slice(0, limit);
  const lines = linesOf(
    desk,
    turns.map(({ ids }) => editsById(desk.db, ids)),
  );
  return {
    lines: lines.map((line, i) => ({ ...line, turn: turns[i].turn, givenAt: turns[i].givenAt })),
    hasMore: found.length > limit,
    counts: verdictCounts(desk.db),
  };
}

function linksOf(scripts: string, edits: EditRow[]): Session['links'] {
  const [first, { id, title, editor }] = [edits[0], edits[edits.length - 1]];
  const link = (query: Record<string, string | number>): string =>
    `${scripts}index.php?${new URLSearchParams(Object.entries(query).map(([name, value]) => [name, String(value)]))}`;
  const diff = link({ diff: id, ...(first.parent_id && { oldid: first.parent_id }) });
  return {
    diff,
    page: link({ title }),
    history: link({ title, action: 'history' }),
    editor: link({ title: `Special:Contributions/${editor ?? ''}` }),
    // A link that rolls back or patrols needs the user's token, and the diff has both.
    rollback: diff,
    patrol: diff,
    undo: link({ title, action: 'edit', undo: id, ...(first.parent_id && { undoafter: first.parent_id }) }),
  };
}

/** Some edits of one session, oldest first, with all that helps to judge them. */
export function sessionOf(desk: Desk, rows: EditRow[]): Session {
  const { db, subject } = desk;
  const { scripts, hasEntities } = subject;
  const worst = worstOf(rows);
  const others = new Map<number, EditRow[]>();
  for (const edit of otherEdits(db, worst))
    others.set(edit.session, [edit, ...(others.get(edit.session) ?? [])]);
  const [line, ...otherLines] = linesOf(desk, [rows, ...[...others.values()].slice(0, OTHER_SESSIONS)]);

  const findings = rows.map(({ id }) => findingsOf(db, id));
  const reasons = findings[rows.indexOf(worst)]?.reasons ?? [];
  const comments = rows.map(({ comment }, i) => ownWordsIn(comment, findings[i]));
  const texts = [...reasons, ...comments];
  const names = desk.names.lookUp(
    hasEntities
      ? [...findings.flatMap(idsOf), ...idsShownBy((names) => texts.map((text) => withNames(text, names)))]
      : [],
  );
  const inWords = (text: string): string => printable(hasEntities ? withNames(text, names) : text);
  const edits = rows.map(
    ({ id, time, score, status, patrolled, verdict }, i): ShownEdit => ({
      id,
      time,
      score,
      status,
      patrolled: Boolean(patrolled),
      verdict,
      comment: inWords(comments[i]),
      changes: passagesOf(findings[i], names),
      unlisted: findings[i]?.unlisted ?? 0,
      url: scripts && `${scripts}index.php?diff=${id}`,
    }),
  );
  const last = rows[rows.length - 1];
  return {
    line,
    edits,
    reasons: reasons.map(inWords),
    unseen: unjudgedEdits(db, worst.session).flatMap(({ id }) =>
      id > rows[0].id && !line.edits.includes(id) ? id : [],
    ),
    latest: Math.max(last.id, pageNamed(db, last.title)?.latest ?? 0),
    others: otherLines,
    links: scripts === null ? null : linksOf(scripts, rows),
    entityUrl: scripts && hasEntities ? `${scripts}index.php?title=Special:EntityPage/` : null,
  };
}

export function stateOf({ subject, isSimulated, threshold, filter, account, health }: Desk): DeskState {
  return {
    name: printable(subject.name),
    hasEntities: subject.hasEntities,
    isSimulated,
    threshold,
    takes: { bots: filter.bots, patrolled: filter.patrolled },
    account: account ? { name: account.name, may: account.may } : null,
    health: health(),
  };
}
