// Fetches the texts of the edits that wait, scores them, and sees what they left of the edits before them.
import { setImmediate as breathe, setTimeout as sleep } from 'node:timers/promises';
import { RunError } from '../../shared/base/errors.ts';
import type { EditRecord } from '../../shared/formats/edit-lines.ts';
import { Malformed } from '../../shared/formats/mediawiki/revision.ts';
import { type ActionApi, IDS_PER_CALL } from '../../shared/live/action-api.ts';
import type { Watching } from '../../shared/live/retry-policy.ts';
import {
  type ApiRevision,
  type EditHeader,
  fetchRevisions,
  idsOf,
  REPLICA_LAG_MS,
  withTexts,
} from '../../shared/live/revisions.ts';
import type { LiveScorer } from '../../shared/live/scorer.ts';
import { idsIn } from '../../shared/names/changes.ts';
import type { NameBook } from '../names.ts';
import { isThere, type Status } from '../protocol.ts';
import { type Database, now } from '../store/database.ts';
import {
  CHECKED_PER_PAGE,
  checkAt,
  type EditRow,
  editsToCheck,
  fetchAgainAt,
  giveUp,
  isEarliest,
  type PageRow,
  pageNamed,
  saveScore,
  setStatus,
  uncheckedPages,
  waitingEdits,
} from '../store/edits.ts';
import { entityIdOf, type Findings } from '../store/findings.ts';
import { packTexts, saveTexts } from '../store/texts.ts';
import { fatesInEntity, keptChanges } from './entities.ts';
import { type Fate, statusOf } from './fate.ts';
import { fatesInText, keptPassages } from './passages.ts';

const IDLE_MS = 50;
/** Of the ids of a call. An edit that is gone should leave the queue even while the desk is behind. */
const CHECKS_PER_CALL = 20;

export interface Scoring extends Watching {
  db: Database;
  api: ActionApi;
  scorer: LiveScorer;
  names: NameBook;
  hasEntities: boolean;
}

interface Batch {
  edits: EditRow[];
  pages: PageRow[];
  ids: Set<number>;
}

const headerOf = (
  { id, parent_id, title, editor, comment, time, minor }: EditRow,
  api: ActionApi,
): EditHeader => ({
  id,
  parentId: parent_id ?? 0,
  title,
  user: editor,
  comment,
  time,
  minor: Boolean(minor),
  scripts: new URL('.', api.url).href,
});

/** As much as one call can fetch. Edits in a row share a text. */
function nextBatch({ db, api }: Scoring): Batch {
  const pages = uncheckedPages(db, CHECKS_PER_CALL);
  const batch: Batch = { edits: [], pages, ids: new Set(pages.map(({ latest }) => latest)) };
  for (const edit of waitingEdits(db, IDS_PER_CALL)) {
    const ids = new Set([...batch.ids, ...idsOf(headerOf(edit, api))]);
    if (ids.size > IDS_PER_CALL) break;
    batch.ids = ids;
    batch.edits.unshift(edit);
  }
  return batch;
}

async function score(edit: EditRecord, { db, scorer, names, hasEntities }: Scoring): Promise<void> {
  const { score, reasons = [], changes = [] } = scorer.score(edit);
  const { oldText, newText, title } = edit;
  const findings: Findings = {
    reasons,
    ...(hasEntities ? keptChanges(changes, newText) : keptPassages(oldText, newText)),
  };
  const packed = await packTexts(edit);
  db.transaction(() => {
    const name = hasEntities
      ? names.learn(entityIdOf(title), oldText || newText, isEarliest(db, edit))
      : undefined;
    if (!saveScore(db, edit, name, score, findings)) return;
    saveTexts(db, edit.id, packed);
    // It is about to be shown, and by then its names should be there.
    if (score >= scorer.threshold) names.lookUp(idsIn(changes));
    if ((pageNamed(db, title)?.latest ?? 0) > edit.id) checkAt(db, title, now());
  });
}

async function scoreOrPassOver(
  row: EditRow,
  revisions: Map<number, ApiRevision>,
  scoring: Scoring,
): Promise<void> {
  const { db, api, note } = scoring;
  const passOver = (cause: string): void => {
    giveUp(db, row.id);
    note(`Revision ${row.id} of ${row.title} is not scored: ${cause}.`);
  };
  const edit = withTexts(headerOf(row, api), revisions);
  if (!edit && row.misses === 0) return fetchAgainAt(db, row.id, now() + REPLICA_LAG_MS / 1000);
  if (!edit) return passOver('it or its parent is deleted or hidden');
  try {
    await score(edit, scoring);
  } catch (error) {
    // One odd edit must not end the desk, and then end it again at each start.
    if (error instanceof RunError || !(error instanceof Error)) throw error;
    passOver(error instanceof Malformed ? `it ${error.message}` : error.message);
  }
}

/** Reads the text only when it is first needed. */
function fatesIn(text: string): (findings: Findings) => Fate[] {
  let inEntity: ReturnType<typeof fatesInEntity> | undefined;
  let inText: ReturnType<typeof fatesInText> | undefined;
  return (findings) => {
    if ('passages' in findings) {
      inText ??= fatesInText(text);
      return inText(findings);
    }
    inEntity ??= fatesInEntity(text);
    return inEntity(findings.changes);
  };
}

function check(db: Database, page: PageRow, text: string): void {
  const fatesOf = fatesIn(text);
  function statusNow(json: string): Status {
    const findings: Findings = JSON.parse(json);
    const told = statusOf(fatesOf(findings));
    // Of the changes that were not kept, nothing is known.
    return told === 'overwritten' && findings.unlisted > 0 ? 'partly' : told;
  }
  // Edits that prove to be gone do not count towards the limit: a desk that catches up has many.
  for (let [before, standing] = [page.latest, 0]; standing < CHECKED_PER_PAGE; ) {
    const edits = editsToCheck(db, page.title, before, 'there');
    for (const edit of edits) {
      const status = statusNow(edit.json);
      before = Math.min(before, edit.id);
      if (isThere(status)) {
        standing++;
        if (status !== edit.status) setStatus(db, [edit.id], status);
      } else setStatus(db, [edit.id], edit.session === page.session ? 'withdrawn' : status, page.latest);
    }
    if (edits.length < CHECKED_PER_PAGE) break;
  }
  // Second, since an edit that was just found reverted may have covered these.
  for (const { id, json } of editsToCheck(db, page.title, page.latest, 'gone')) {
    const status = statusNow(json);
    if (isThere(status)) setStatus(db, [id], status);
  }
}

function checkPage(db: Database, title: string, { ids }: Batch, revisions: Map<number, ApiRevision>): void {
  const page = pageNamed(db, title);
  // A revision that came meanwhile waits for the next call.
  if (!page || !ids.has(page.latest)) return;
  const latest = revisions.get(page.latest);
  db.transaction(() => {
    checkAt(db, title, latest || page.misses > 0 ? null : now() + REPLICA_LAG_MS / 1000, latest ? 0 : 1);
    try {
      if (latest) check(db, page, latest.text);
    } catch (error) {
      // Then the edits stay in the queue, which is the safe side.
      if (error instanceof RunError) throw error;
    }
  });
}

/** Works until the signal, with one call under way at a time. */
export async function scoreWaiting(scoring: Scoring, onRound: () => void): Promise<never> {
  const { db, api, signal } = scoring;
  for (;;) {
    const batch = nextBatch(scoring);
    const calledAt = performance.now();
    const revisions = await fetchRevisions(api.read, batch.ids);
    for (const row of batch.edits) await scoreOrPassOver(row, revisions, scoring);
    for (const title of new Set([...batch.edits, ...batch.pages].map(({ title }) => title))) {
      checkPage(db, title, batch, revisions);
      await breathe();
    }
    if (batch.ids.size > 0) onRound();
    const isFull = batch.ids.size >= IDS_PER_CALL - 1 || batch.pages.length === CHECKS_PER_CALL;
    const rest =
      batch.ids.size === 0 ? IDLE_MS : isFull ? 0 : calledAt + api.budget.restMs - performance.now();
    await sleep(Math.max(0, rest), undefined, { signal });
  }
}
