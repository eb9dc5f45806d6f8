// Opens a desk, and keeps it open until the signal.
import { join } from 'node:path';
import { isDeskFolder } from '../runtime/desk-folder.ts';
import { namedScorer, starterScorer } from '../runtime/starters.ts';
import { TransientError } from '../shared/base/back-off.ts';
import { RunError, UsageError } from '../shared/base/errors.ts';
import { CALLS_PER_MINUTE } from '../shared/live/call-budget.ts';
import type { Service } from '../shared/live/retry-policy.ts';
import { type Addresses, isPolled, isWikidata } from '../shared/live/site.ts';
import { loadNames } from '../shared/names/files.ts';
import { findInputs } from '../shared/storage/inputs.ts';
import { type Credentials, logIn } from './account.ts';
import { type Connection, connect } from './connection.ts';
import type { Desk } from './desk.ts';
import { Following, NO_CONTACT } from './follow/following.ts';
import { settleStart } from './follow/listening.ts';
import { NameBook } from './names.ts';
import { LINES_AT_ONCE } from './protocol.ts';
import { importQueue, lookUpLatest, readRun } from './run-queue.ts';
import { deskApp } from './server/app.ts';
import { takePort } from './server/port.ts';
import { queueOf } from './server/views.ts';
import { now } from './store/database.ts';
import { type DeskFolder, openFolder, type Subject, settleSubject } from './store/folder.ts';

const USUAL_FOLDER = 'winnower-desk';
/** How far back EventStreams and the list of recent changes reach. */
const DAYS_REPLAYED = { streamed: 7, polled: 30 };

export interface PatrolRequest extends Addresses {
  /** A run's folder, whose queue is reviewed in place of new edits. */
  results?: string;
  desk?: string;
  model?: string;
  names?: string;
  language: string[];
  namespace?: number[];
  bots?: boolean;
  patrolled?: boolean;
  since?: number;
  keepDays: number;
  host?: string;
  port?: number;
  credentials?: Credentials;
  isSimulated?: boolean;
}

export const usualFolder = (name: string): string => join(USUAL_FOLDER, name.replace(/[^\w-]/g, '_'));

/** A refused login ends the command. One that the wiki did not answer is tried again while the desk is open. */
async function startLogin(
  desk: Desk,
  { api, isTrusted, failure }: Connection,
  credentials: Credentials,
  { troubles }: Following,
): Promise<void> {
  if (!isTrusted)
    throw new UsageError(
      `The desk sends your login only to Wikimedia or to an address that you name. If ${api.address} is right, pass it as --api.`,
    );
  const tryOnce = async (): Promise<void> => {
    desk.account = await logIn(api, credentials).catch((error) => {
      throw error instanceof TransientError ? new RunError(`Cannot log in: ${error.message}`) : error;
    });
  };
  if (failure) void troubles.keepRunning('login', tryOnce);
  else await tryOnce();
}

function noteLimits({ api, stream }: Connection, start: number, { note }: Service): void {
  const days = DAYS_REPLAYED[isPolled(stream) ? 'polled' : 'streamed'];
  if (now() - start > days * 86_400)
    note(`${stream.host} reaches back about ${days} days, so the edits before that are missed.`);
  if (api.budget.perMinute === CALLS_PER_MINUTE.withoutContact) note(NO_CONTACT);
}

/** `onOpen` gets the page's addresses. */
export async function patrol(
  request: PatrolRequest,
  outer: Service,
  onOpen: (desk: Desk, addresses: string[]) => void,
): Promise<void> {
  const { results, bots = false, patrolled = false, language, credentials } = request;
  const stop = new AbortController();
  outer.signal.addEventListener('abort', () => stop.abort());
  const service = { ...outer, signal: stop.signal };
  const following = new Following(service);
  const startedAt = now();

  const run = results === undefined ? undefined : await readRun(results);
  const model = await namedScorer(request.model);
  const given =
    request.names === undefined
      ? undefined
      : await loadNames(await findInputs([request.names]), language, { warn: service.note });
  const usualWiki = run?.subject.wiki ?? model?.wiki ?? 'wikidatawiki';
  const named =
    request.desk ??
    (run && usualFolder(run.key)) ??
    (request.api || request.stream ? undefined : usualFolder(request.wiki ?? usualWiki));
  let folder: DeskFolder | undefined = named && isDeskFolder(named) ? await openFolder(named) : undefined;
  const closers: (() => unknown)[] = [() => folder?.close()];
  try {
    const port = await takePort(request);
    closers.unshift(port.close);
    const known = folder?.db.setting<Subject>('subject');
    const isOffline = run && !(request.api || request.stream || request.wiki);
    const connection = isOffline ? undefined : await connect(request, known, usualWiki, following.apiService);
    // A desk that has edits is of use without its wiki.
    if (connection?.failure && !known)
      throw new RunError(`${connection.failure} Check the address and the network.`);
    const subject = (
      run
        ? { ...run.subject, ...(connection && { scripts: connection.subject.scripts }) }
        : connection?.subject
    ) as Subject;
    const scorer = model ?? (await starterScorer(subject.hasEntities));
    if (isWikidata(scorer.wiki) !== subject.hasEntities) {
      const job = subject.hasEntities ? 'wikidata' : 'edits';
      throw new UsageError(
        `--model: ${subject.wiki} needs a model of winnower ${job}, and ${request.model} is none.`,
      );
    }
    folder ??= await openFolder(named ?? usualFolder(subject.wiki));
    settleSubject(folder, subject);

    const { db, path } = folder;
    const desk: Desk = {
      path,
      db,
      subject,
      scorer,
      names: new NameBook(db, language, { get: (id) => given?.get(id) ?? run?.names.get(id) }),
      threshold: run?.threshold ?? scorer.threshold,
      // With a run's queue the wiki is followed only to see what becomes of those edits.
      filter: run
        ? { namespaces: [], bots: true, patrolled: true }
        : { namespaces: request.namespace ?? scorer.namespaces, bots, patrolled },
      isSimulated: request.isSimulated ?? false,
      api: connection?.api,
      health: () => following.health(desk),
    };
    if (run) importQueue(db, run);
    if (connection && credentials) await startLogin(desk, connection, credentials, following);
    if (connection) noteLimits(connection, settleStart(db, request.since, startedAt), service);
    // The first reading of the queue is the slowest, and also asks for its names.
    await queueOf(desk, {}, LINES_AT_ONCE);
    port.serve(deskApp(desk, port.access, service.note));
    folder.announce({ origin: port.origin, token: port.access.token });
    onOpen(desk, port.addresses);
    await Promise.all([
      following.run(desk, connection?.stream, request.keepDays),
      run && connection && following.troubles.keepRunning('latest', () => lookUpLatest(db, connection.api)),
    ]);
  } catch (error) {
    if (!outer.signal.aborted) throw error;
  } finally {
    stop.abort();
    for (const close of closers) await close();
  }
}
