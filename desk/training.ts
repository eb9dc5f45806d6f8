// A desk's edits and labels as files that the jobs read like any others.
import { createWriteStream, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { isDeskFolder, TRAINING_FILES } from '../runtime/desk-folder.ts';
import { RunError, UsageError } from '../shared/base/errors.ts';
import { type EditRecord, formatEditLine, type Label } from '../shared/formats/edit-lines.ts';
import { escapeText } from '../shared/formats/mediawiki/escapes.ts';
import { isAnonymousName } from '../shared/formats/mediawiki/revision.ts';
import type { Desk } from './desk.ts';
import type { Database } from './store/database.ts';
import type { EditRow } from './store/edits.ts';
import { FolderInUse, openFolder, type Subject, type Whereabouts } from './store/folder.ts';
import { loadTexts } from './store/texts.ts';
import { verdictsCsv } from './store/verdicts.ts';

type Row = Pick<EditRow, 'id' | 'title' | 'score' | 'status' | 'verdict'>;

/** Null where the wiki does not tell: the editor thought better of it, the page is gone, or the user was unsure. */
function wasReverted({ status, verdict }: Row): boolean | null {
  if (status === 'reverted') return true;
  return status === 'withdrawn' || status === 'deleted' || verdict === 'skipped' ? null : false;
}

function labelOf(row: Row): Label | null {
  if (row.verdict === 'vandalism') return 'vandal';
  const isBad = row.verdict === 'good' ? false : wasReverted(row);
  return isBad === null ? null : isBad ? 'unsafe' : 'safe';
}

interface Revision {
  id: number;
  parentId?: number;
  time: number;
  user: string | null;
  userId?: number | null;
  minor?: boolean;
  comment: string | null;
  model?: string | null;
  text: string;
}

function revisionXml({ id, parentId, time, user, userId, minor, comment, model, text }: Revision): string {
  const element = (name: string, value: string | number | null | undefined): string =>
    value ? `<${name}>${escapeText(String(value))}</${name}>` : '';
  const isAddress = user !== null && isAnonymousName(user) && !user.startsWith('~');
  const contributor = isAddress ? element('ip', user) : element('username', user) + element('id', userId);
  const parts = [
    element('id', id),
    element('parentid', parentId),
    element('timestamp', new Date(1000 * time).toISOString().replace(/\.\d+/, '')),
    user === null ? '<contributor deleted="deleted" />' : `<contributor>${contributor}</contributor>`,
    minor && '<minor />',
    element('comment', comment),
    element('model', model),
    `<text bytes="${Buffer.byteLength(text)}" xml:space="preserve">${escapeText(text)}</text>`,
  ];
  return `    <revision>\n      ${parts.filter(Boolean).join('\n      ')}\n    </revision>\n`;
}

/** Each edit comes after its parent, which has no label unless it is an edit of the desk too. */
function* dumpOf(edits: Iterable<EditRecord>, { wiki, name, scripts }: Subject): Generator<string> {
  const base = scripts ? `<base>${escapeText(scripts)}index.php?title=Main_Page</base>` : '';
  yield '<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" version="0.11">\n';
  yield `  <siteinfo><sitename>${escapeText(name)}</sitename><dbname>${escapeText(wiki)}</dbname>${base}</siteinfo>\n`;
  let last: EditRecord | undefined;
  for (const edit of edits) {
    const { id, title, time, user, comment, oldText, newText, details } = edit;
    const { parent, content_model: model, user_id: userId, minor } = details ?? {};
    if (title !== last?.title) {
      // The desk does not know a page's id. That of its first revision here is as unique.
      const namespace = title.startsWith('Property:') ? 120 : 0;
      yield `${last ? '  </page>\n' : ''}  <page>\n    <title>${escapeText(title)}</title>\n    <ns>${namespace}</ns>\n    <id>${id}</id>\n`;
    }
    if (parent && parent.id !== last?.id) {
      const saved = Date.parse(parent.time ?? '') / 1000 || time;
      yield revisionXml({ ...parent, time: saved, userId: parent.user_id, model, text: oldText });
    }
    yield revisionXml({ id, parentId: parent?.id, time, user, userId, minor, comment, model, text: newText });
    last = edit;
  }
  yield `${last ? '  </page>\n' : ''}</mediawiki>\n`;
}

/** A file appears whole or not at all. */
async function write(file: string, pieces: Iterable<string>): Promise<void> {
  const draft = `${file}.draft`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    await pipeline([
      pieces,
      ...(file.endsWith('.gz') ? [createGzip({ level: 1 })] : []),
      createWriteStream(draft),
    ] as NodeJS.ReadableStream[]);
    renameSync(draft, file);
  } catch (error) {
    rmSync(draft, { force: true });
    const { code } = error as NodeJS.ErrnoException;
    throw code
      ? new RunError(`Cannot write ${file} (${code === 'ENOSPC' ? 'the disk is full' : code}).`)
      : error;
  }
}

function* editsOf(db: Database, rows: Row[]): Generator<EditRecord> {
  for (const row of rows) {
    // It may have been pruned since it was listed.
    const edit = loadTexts(db, row.id);
    if (edit) yield { ...edit, label: labelOf(row) };
  }
}

function* linesOf(edits: Iterable<EditRecord>): Generator<string> {
  for (const edit of edits) yield formatEditLine(edit);
}

/** Writes `TRAINING_FILES` in a desk's folder, and returns how many edits they hold. */
export async function exportTraining({
  db,
  path,
  subject,
}: Pick<Desk, 'db' | 'path' | 'subject'>): Promise<number> {
  const rows = db.all<Row>(
    'SELECT id, title, score, status, verdict FROM texts CROSS JOIN edits USING (id) ORDER BY title, id',
  );
  const save = (name: keyof typeof TRAINING_FILES, pieces: Iterable<string>): Promise<void> =>
    write(join(path, TRAINING_FILES[name]), pieces);
  const csv = (header: string, lines: string[]): string[] => [`${[header, ...lines].join('\n')}\n`];
  await save('reviewed', [verdictsCsv(db)]);
  await save(
    'compare',
    csv(
      'REVISION_ID,SCORE',
      rows.map(({ id, score }) => `${id},${score}`),
    ),
  );
  if (subject.hasEntities) {
    const told = rows.filter((row) => wasReverted(row) !== null);
    const lines = told.map((row) => `${row.id},${wasReverted(row) ? 'T' : 'F'},F`);
    await save('truth', csv('REVISION_ID,ROLLBACK_REVERTED,UNDO_RESTORE_REVERTED', lines));
    await save('dump', dumpOf(editsOf(db, rows), subject));
  } else await save('lines', linesOf(editsOf(db, rows)));
  return rows.length;
}

async function askToExport({ origin, token }: Whereabouts): Promise<number> {
  const headers = { 'Content-Type': 'application/json', ...(token && { Authorization: `Bearer ${token}` }) };
  const response = await fetch(`${origin}/api/export`, { method: 'POST', headers, body: '{}' }).catch(() => {
    throw new RunError(
      `The desk at ${origin} holds the folder, and does not answer. Stop it, and try again.`,
    );
  });
  const { edits, error } = await response.json();
  if (!response.ok) throw new RunError(error);
  return edits;
}

/** Exports a desk that is closed, or has the one that is open do so. */
export async function exportFolder(path: string): Promise<number> {
  if (!isDeskFolder(path)) throw new UsageError(`${path} holds no desk. Name its folder with --desk.`);
  const folder = await openFolder(path).catch((error) => {
    if (error instanceof FolderInUse && error.desk) return error.desk;
    throw error;
  });
  if ('origin' in folder) return askToExport(folder);
  try {
    const subject = folder.db.setting<Subject>('subject');
    return subject ? await exportTraining({ ...folder, subject }) : 0;
  } finally {
    await folder.close();
  }
}
