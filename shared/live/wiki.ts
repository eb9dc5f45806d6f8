import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { RunError } from '../base/errors.ts';
import { countOf } from '../base/wording.ts';
import type { EditRecord } from '../formats/edit-lines.ts';
import { type ApiRevision, fetchRevisions, REVISIONS_PER_CALL } from './action-api.ts';
import { type RecentChange, recentChanges } from './recent-changes.ts';
import type { Service } from './retry-policy.ts';

export interface WikiSource {
  wiki: string;
  namespaces?: number[];
  stream: URL;
  /** Unless given, the one that the events name. */
  api?: URL;
}

type Waiting = RecentChange & { askedBefore?: boolean };

const EDITS_PER_CALL = REVISIONS_PER_CALL / 2;
/** Beyond this many the stream is not read, and Wikimedia holds the rest. */
const MOST_WAITING = 5000;
/** Calls go out one at a time, and this far apart unless edits are piling up. */
const CALL_INTERVAL_MS = 250;
/** An event can arrive before the API's replica has the revision, which then looks deleted. */
const REPLICA_LAG_MS = 3000;

function scriptAddress({ server_url, server_script_path }: RecentChange, script: string): string | null {
  return server_url ? `${server_url}${server_script_path}/${script}` : null;
}

function apiOf(change: RecentChange): URL {
  const address = scriptAddress(change, 'api.php');
  if (!address) throw new RunError('The events do not say where their wiki is. Name its API with --api.');
  return new URL(address);
}

function editOf(change: RecentChange, revisions: Map<number, ApiRevision>): EditRecord | undefined {
  const { old, new: id } = change.revision;
  const [revision, parent] = [revisions.get(id), revisions.get(old ?? 0)];
  if (!revision || (old && !parent)) return undefined;
  return {
    id,
    title: change.title,
    user: change.user || null,
    comment: change.comment ?? '',
    time: change.timestamp ?? Number.NaN,
    url: scriptAddress(change, `index.php?diff=${id}${old ? `&oldid=${old}` : ''}`),
    label: null,
    oldText: parent?.text ?? '',
    newText: revision.text,
    details: {
      minor: change.minor,
      user_id: revision.userid ?? null,
      content_model: revision.model ?? null,
      parent: parent
        ? {
            id: parent.revid,
            time: parent.timestamp ?? null,
            user: parent.user ?? null,
            user_id: parent.userid ?? null,
            comment: parent.comment ?? null,
          }
        : null,
    },
  };
}

async function enqueue(queue: PassThrough, source: WikiSource, service: Service): Promise<void> {
  for await (const change of recentChanges(source.stream, source.wiki, service)) {
    if (source.namespaces && !source.namespaces.includes(change.namespace)) continue;
    if (!queue.write(change)) await once(queue, 'drain', { signal: service.signal });
  }
}

/** A wiki's edits with their texts, as they happen. The stream is read on while the API is waited for. */
export async function* followWiki(source: WikiSource, service: Service): AsyncGenerator<EditRecord> {
  const queue = new PassThrough({ objectMode: true, highWaterMark: MOST_WAITING / 2 });
  let unanswered = 0;
  enqueue(queue, source, service).catch((error) => queue.destroy(error));
  try {
    for await (const first of queue) {
      const batch: Waiting[] = [first];
      while (batch.length < EDITS_PER_CALL && queue.readableLength > 0) batch.push(queue.read());
      const calledAt = performance.now();
      const ids = batch.flatMap(({ revision }) =>
        revision.old ? [revision.old, revision.new] : revision.new,
      );
      unanswered += batch.filter(({ askedBefore }) => !askedBefore).length;
      const revisions = await fetchRevisions(source.api ?? apiOf(first), ids, service);
      for (const change of batch) {
        const edit = editOf(change, revisions);
        if (edit || change.askedBefore) unanswered--;
        if (edit) yield edit;
        else if (change.askedBefore) {
          service.note(
            `Revision ${change.revision.new} of ${change.title} is not scored: it or its parent is deleted or hidden.`,
          );
        } else setTimeout(() => queue.write({ ...change, askedBefore: true }), REPLICA_LAG_MS).unref();
      }
      const rest = calledAt + CALL_INTERVAL_MS - performance.now();
      if (rest > 0 && queue.readableLength < EDITS_PER_CALL)
        await sleep(rest, undefined, { signal: service.signal });
    }
  } finally {
    const left = unanswered + queue.readableLength;
    if (left > 0) service.note(`Stopped with ${countOf(left, 'edit')} still waiting for text.`);
  }
}
