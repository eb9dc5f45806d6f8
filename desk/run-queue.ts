// The queue of a finished run, which can be reviewed with no network.
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { parse as parseCsv } from 'csv-parse/sync';
import { parquetReadObjects } from 'hyparquet';
import * as z from 'zod';
import { keptParts, readKeptRows } from '../functions/wikidata/queue/kept.ts';
import { isDeskFolder } from '../runtime/desk-folder.ts';
import { InputError, UsageError } from '../shared/base/errors.ts';
import { type ActionApi, IDS_PER_CALL, queryInParts } from '../shared/live/action-api.ts';
import { isWikimediaHost } from '../shared/live/site.ts';
import type { Names } from '../shared/names/languages.ts';
import { findInputs } from '../shared/storage/inputs.ts';
import { readRange } from '../shared/storage/storage.ts';
import type { Status } from './protocol.ts';
import type { Database } from './store/database.ts';
import {
  addEdit,
  type Heard,
  markDeleted,
  pageNamed,
  saveScore,
  setLatest,
  setStatus,
} from './store/edits.ts';
import { entityIdOf, type Findings } from './store/findings.ts';
import type { Subject } from './store/folder.ts';
import { IS_OPEN } from './store/schema.ts';

interface Queued {
  edit: Heard;
  session: number;
  score: number;
  status: Status;
  findings: Findings;
}

export interface RunQueue {
  /** Tells this run's folder from another of the same name. */
  key: string;
  subject: Subject;
  threshold: number;
  names: Names;
  queued: Queued[];
}

const summary = z.object({
  job: z.string(),
  metrics: z.object({ queue: z.object({ threshold: z.number() }).optional() }),
});

/** CSV has an empty cell for a missing value, and an apostrophe before text that a spreadsheet would run. */
const text = z
  .string()
  .nullable()
  .transform((cell) => cell?.replace(/^'(?='*[=+\-@])/, '') ?? '');
const id = z.coerce.number();
const editsRow = z.object({
  revision_id: id,
  session_id: id,
  title: text,
  timestamp: z.union([z.date(), z.string(), z.null()]),
  editor: text,
  score: z.coerce.number(),
  summary: text,
  reasons: text,
});

const UNKNOWN = { parentId: null, minor: false, bot: false, patrolled: false };

async function* tableRows(folder: string): AsyncGenerator<Record<string, unknown>> {
  for (const file of await findInputs([folder])) {
    const bytes = await readRange({ ...file, start: 0, end: file.size });
    yield* file.location.endsWith('.csv')
      ? parseCsv<Record<string, string>>(bytes, { columns: true, bom: true })
      : await parquetReadObjects({ file: new Uint8Array(bytes).buffer });
  }
}

async function wikidataQueue(folder: string): Promise<Pick<RunQueue, 'queued' | 'names'>> {
  const [queued, names] = [[] as Queued[], new Map<string, string>()];
  for (const part of keptParts(await findInputs([join(folder, 'history')]))) {
    for (const {
      id,
      itemId,
      editor,
      comment,
      time,
      changes,
      unlisted,
      reasons,
      ...row
    } of await readKeptRows(part)) {
      if (row.isGone) continue;
      for (const { id, name } of row.names) names.set(id, name);
      const title = itemId.startsWith('P') ? `Property:${itemId}` : itemId;
      queued.push({
        edit: { ...UNKNOWN, id, title, user: editor, comment: comment ?? '', time },
        session: row.sessionId,
        score: row.score,
        status: row.status === 'partly' ? 'partly' : 'standing',
        findings: { changes, unlisted, reasons },
      });
    }
  }
  return { queued, names };
}

/** Such a run keeps only a summary of each edit: "old → new", "adds new" or "removes old". */
function findingsIn(summary: string, reasons: string): Findings {
  const [, verb, rest = summary] = /^(adds|removes) (.*)/s.exec(summary) ?? [];
  const [, old, now] = (!verb && /^(.*?) → (.*)/s.exec(summary)) || [];
  const [before, after] = [verb === 'removes' ? rest : old, verb === 'adds' ? rest : now].map((words) =>
    words ? { words: [words] } : null,
  );
  const action = before && after ? 'change' : before ? 'remove' : 'add';
  const probes = { added: [], removed: [], isLoss: false };
  return {
    passages: before || after ? [{ place: '', action, before, after, probes }] : [],
    hash: '',
    unlisted: 0,
    reasons: reasons ? reasons.split('; ') : [],
  };
}

async function editsQueue(folder: string): Promise<Pick<RunQueue, 'queued' | 'names'>> {
  const queued: Queued[] = [];
  for await (const cells of tableRows(join(folder, 'queue'))) {
    const {
      revision_id: id,
      session_id,
      title,
      timestamp,
      editor,
      score,
      summary,
      reasons,
    } = editsRow.parse(cells);
    if (!(id > 0))
      throw new UsageError(
        `The edits of the run in ${folder} have no revision ids, by which verdicts are kept.`,
      );
    const time = new Date(timestamp ?? '').getTime() / 1000;
    const edit = { ...UNKNOWN, id, title, user: editor || null, comment: '', time };
    queued.push({
      edit,
      session: session_id || id,
      score,
      status: 'standing',
      findings: findingsIn(summary, reasons),
    });
  }
  return { queued, names: new Map() };
}

async function scriptsOf(folder: string): Promise<URL | undefined> {
  for await (const { url } of tableRows(join(folder, 'queue'))) {
    return /^https?:.*\/index\.php\?/.test(String(url)) && URL.canParse(String(url))
      ? new URL('.', String(url))
      : undefined;
  }
  return undefined;
}

export async function readRun(folder: string): Promise<RunQueue> {
  if (isDeskFolder(folder))
    throw new UsageError(`${folder} is a desk, not a run. Open it with --desk ${folder}.`);
  const refuse = (cause: string): InputError => new InputError(`${folder} ${cause}`, { file: folder });
  const { job, metrics } = await readFile(join(folder, 'summary.json'), 'utf8')
    .then((json) => summary.parse(JSON.parse(json)))
    .catch(() => {
      throw refuse(
        'holds no finished run: it has no summary.json. Name the local --out of winnower wikidata or edits.',
      );
    });
  if (job !== 'wikidata' && job !== 'edits')
    throw refuse(`holds a run of ${job}, which has no edits to review.`);
  await findInputs([join(folder, 'queue')]).catch(() => {
    throw refuse('has no queue/. Run the job again with this release.');
  });
  const hasEntities = job === 'wikidata';
  const { queued, names } = await (hasEntities ? wikidataQueue : editsQueue)(folder);
  const scripts = await scriptsOf(folder);
  const [, language = 'en'] = /^([a-z-]+)\.wikipedia\.org$/.exec(scripts?.hostname ?? '') ?? [];
  const name = basename(resolve(folder));
  return {
    key: `${name}-${createHash('sha1').update(resolve(folder)).digest('hex').slice(0, 8)}`,
    subject: {
      wiki: hasEntities ? 'wikidatawiki' : `${language.replaceAll('-', '_')}wiki`,
      name,
      language,
      hasEntities,
      isWikimedia: isWikimediaHost(scripts?.hostname ?? ''),
      scripts: scripts?.href ?? null,
    },
    threshold: metrics.queue?.threshold ?? queued.reduce((least, { score }) => Math.min(least, score), 1),
    names,
    queued,
  };
}

/** Edits that the desk has already keep their verdicts. Those that have left the run's queue since leave the desk's. */
export function importQueue(db: Database, { queued, names }: RunQueue): void {
  db.transaction(() => {
    db.run(
      'DELETE FROM edits WHERE parent_id IS NULL AND verdict IS NULL AND id NOT IN (SELECT value FROM json_each(?))',
      queued.map(({ edit }) => edit.id),
    );
    for (const { edit, session, score, status, findings } of queued) {
      addEdit(db, edit, session);
      const isNew = saveScore(db, edit, names.get(entityIdOf(edit.title)), score, findings);
      if (isNew && status !== 'standing') setStatus(db, [edit.id], status);
    }
  });
}

const latest = z.object({
  pages: z.array(
    z.object({
      title: z.string(),
      missing: z.boolean().optional(),
      revisions: z.array(z.object({ revid: z.int(), user: z.string().optional() })).default([]),
    }),
  ),
});

/** Asks for the latest revision of each page in the queue, worst first. What is gone by now then leaves the queue. */
export async function lookUpLatest(db: Database, api: ActionApi): Promise<void> {
  const titles = db.column<string>(
    `SELECT title FROM edits WHERE ${IS_OPEN} GROUP BY title ORDER BY max(score) DESC`,
  );
  while (titles.length > 0) {
    const parameters = {
      prop: 'revisions',
      rvprop: 'ids|user',
      titles: titles.splice(0, IDS_PER_CALL).join('|'),
    };
    for await (const { pages } of queryInParts(api.read, parameters, latest)) {
      db.transaction(() => {
        for (const {
          title,
          missing,
          revisions: [revision],
        } of pages) {
          if (missing) markDeleted(db, title);
          if (revision && revision.revid > (pageNamed(db, title)?.latest ?? 0))
            setLatest(db, {
              title,
              latest: revision.revid,
              editor: revision.user ?? null,
              session: revision.revid,
            });
        }
      });
    }
  }
}
