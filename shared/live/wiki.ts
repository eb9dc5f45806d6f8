import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { RunError } from '../base/errors.ts';
import { countOf } from '../base/wording.ts';
import type { EditRecord } from '../formats/edit-lines.ts';
import { ActionApi, IDS_PER_CALL } from './action-api.ts';
import { type EditFilter, type Place, passes, type RecentChange } from './events.ts';
import type { Service } from './retry-policy.ts';
import { fetchRevisions, idsOf, REPLICA_LAG_MS, withTexts } from './revisions.ts';
import { type NewsSource, newsOf } from './site.ts';

/** Without an `api`, the one that the events name is asked. */
export interface WikiSource extends NewsSource {
  filter: EditFilter;
  from?: Place;
}

type Waiting = RecentChange & { askedBefore?: boolean };

const EDITS_PER_CALL = IDS_PER_CALL / 2;
/** Beyond this many the stream is not read, and Wikimedia holds the rest. */
const MOST_WAITING = 5000;
/** Repeats come from the seconds before a reconnection. This many are hours of the busiest wiki. */
const REMEMBERED = 100_000;

export function apiNamedBy({ scripts }: RecentChange): URL {
  if (!scripts) throw new RunError('The events do not say where their wiki is. Name its API with --api.');
  return new URL('api.php', scripts);
}

async function enqueue(queue: PassThrough, source: WikiSource, service: Service): Promise<void> {
  // By revision, which also catches a repeat that comes under a new `meta.id`.
  let [recent, older] = [new Set<number>(), new Set<number>()];
  for await (const { events } of newsOf(source, source.from, service)) {
    for (const event of events) {
      if (event.kind !== 'edit' || !passes(event.edit, source.filter)) continue;
      const { id } = event.edit;
      if (recent.has(id) || older.has(id)) continue;
      if (recent.size >= REMEMBERED) [recent, older] = [new Set(), recent];
      recent.add(id);
      if (!queue.write(event.edit)) await once(queue, 'drain', { signal: service.signal });
    }
  }
}

/** A wiki's edits with their texts, each once, as they happen. The stream is read on while the API is waited for. */
export async function* followWiki(source: WikiSource, service: Service): AsyncGenerator<EditRecord> {
  const queue = new PassThrough({ objectMode: true, highWaterMark: MOST_WAITING / 2 });
  let { api } = source;
  let unanswered = 0;
  enqueue(queue, source, service).catch((error) => queue.destroy(error));
  try {
    for await (const first of queue) {
      api ??= new ActionApi(apiNamedBy(first), service);
      const batch: Waiting[] = [first];
      while (batch.length < EDITS_PER_CALL && queue.readableLength > 0) batch.push(queue.read());
      const calledAt = performance.now();
      unanswered += batch.filter(({ askedBefore }) => !askedBefore).length;
      const revisions = await fetchRevisions(api.read, batch.flatMap(idsOf));
      for (const change of batch) {
        const edit = withTexts(change, revisions);
        if (edit || change.askedBefore) unanswered--;
        if (edit) yield edit;
        else if (change.askedBefore) {
          service.note(
            `Revision ${change.id} of ${change.title} is not scored: it or its parent is deleted or hidden.`,
          );
        } else setTimeout(() => queue.write({ ...change, askedBefore: true }), REPLICA_LAG_MS).unref();
      }
      const rest = calledAt + api.budget.restMs - performance.now();
      if (rest > 0 && queue.readableLength < EDITS_PER_CALL)
        await sleep(rest, undefined, { signal: service.signal });
    }
  } finally {
    const left = unanswered + queue.readableLength;
    if (left > 0) service.note(`Stopped with ${countOf(left, 'edit')} still waiting for text.`);
  }
}
