import { setTimeout as sleep } from 'node:timers/promises';
import { createParser, type EventSourceMessage } from 'eventsource-parser';
import * as z from 'zod';
import { TransientError } from '../base/back-off.ts';
import { RunError } from '../base/errors.ts';
import { excerpt, formatCount } from '../base/wording.ts';
import { eventsInLog, type News, type Place, REVERTED_TAG, type WikiEvent } from './events.ts';
import { deadline, pauseAfter, request, type Service } from './retry-policy.ts';

export const RECENT_CHANGES = 'https://stream.wikimedia.org/v2/stream/recentchange';
/** The second stream tells when an edit is marked as reverted. */
export const CHANGES_AND_TAGS = `${RECENT_CHANGES},mediawiki.revision-tags-change`;

/** The stream carries every wiki's changes, tens a second, so a silent connection is a dead one. */
const SILENT_SECONDS = 60;
const RECONNECT_MS = 100;
const LONGEST_EVENT = 1 << 20;

/** About ten seconds of Wikimedia's stream. */
const EVENTS_BEFORE_WARNING = 300;
const WIKIS_NAMED = 5;

const envelope = z.object({
  meta: z.object({ domain: z.string().optional(), dt: z.string().optional() }).optional(),
  /** A recent change names its wiki in the first of these, and a change of tags in the second. */
  wiki: z.string().optional(),
  database: z.string().optional(),
  type: z.string().optional(),
});

const change = z.object({
  namespace: z.int().default(0),
  title: z.string(),
  user: z.string().nullish(),
  comment: z.string().nullish(),
  timestamp: z.number().min(0).max(1e12).optional(),
  minor: z.boolean().default(false),
  bot: z.boolean().default(false),
  patrolled: z.boolean().default(false),
  revision: z.object({ old: z.int().nullish(), new: z.int() }),
  server_url: z.url({ protocol: /^https?$/ }).optional(),
  server_script_path: z.string().default('/w'),
});

const logEntry = z.object({
  title: z.string().default(''),
  timestamp: z.number().optional(),
  log_type: z.string().optional(),
  log_action: z.string().optional(),
  log_params: z.unknown().optional(),
});

const tagChange = z.object({ rev_id: z.int(), tags: z.array(z.string()) });

function eventsIn(event: unknown, type: string | undefined): WikiEvent[] {
  if (type === 'edit' || type === 'new') {
    const { revision, user, comment, timestamp, server_url, server_script_path, ...rest } =
      change.parse(event);
    const edit = {
      ...rest,
      id: revision.new,
      parentId: revision.old ?? 0,
      user: user || null,
      comment: comment ?? '',
      time: timestamp ?? Number.NaN,
      scripts: server_url ? `${server_url}${server_script_path}/` : null,
    };
    return [{ kind: 'edit', edit }];
  }
  if (type === 'log') {
    const { log_type, log_action, title, log_params, timestamp } = logEntry.parse(event);
    return eventsInLog(`${log_type}/${log_action}`, title, log_params, timestamp);
  }
  const tagged = tagChange.safeParse(event).data;
  return tagged?.tags.includes(REVERTED_TAG) ? [{ kind: 'reverted', revisions: [tagged.rev_id] }] : [];
}

/** The wiki and time of a message, and its events if it is of the `wanted` wiki. */
function readMessage(
  data: string,
  wanted: string,
  { note }: Service,
): { wiki?: string; time?: number; events: WikiEvent[] } {
  try {
    const event: unknown = JSON.parse(data);
    const { meta, type, database, wiki = database } = envelope.parse(event);
    if (meta?.domain === 'canary') return { events: [] };
    return {
      wiki,
      time: Date.parse(meta?.dt ?? '') / 1000,
      events: wiki === wanted ? eventsIn(event, type) : [],
    };
  } catch {
    note(`Passed over an event that is not a recent change: ${excerpt(data, 80)}`);
    return { events: [] };
  }
}

/** The messages of one connection, as many at a time as arrive together. */
async function* connect(
  stream: URL,
  from: Place | undefined,
  service: Service,
): AsyncGenerator<EventSourceMessage[]> {
  const { signal, renew, end } = deadline(service.signal, SILENT_SECONDS);
  try {
    const url = new URL(stream);
    if (from && !from.eventId) url.searchParams.set('since', new Date(1000 * from.time).toISOString());
    const headers = { Accept: 'text/event-stream', ...(from?.eventId && { 'Last-Event-ID': from.eventId }) };
    const { body, headers: answered } = await request(url, { ...service, signal }, { headers });
    if (!body || answered.get('content-type')?.startsWith('text/html')) {
      throw new RunError(`${stream} is not a stream of server-sent events. Check --stream.`);
    }
    const messages: EventSourceMessage[] = [];
    const parser = createParser({
      onEvent: (message) => messages.push(message),
      maxBufferSize: LONGEST_EVENT,
    });
    const decoder = new TextDecoder();
    for await (const bytes of body) {
      renew();
      parser.feed(decoder.decode(bytes, { stream: true }));
      yield messages.splice(0);
    }
  } finally {
    end();
  }
}

/** The stream lists no wikis, so a mistyped name cannot be told from a quiet wiki, and is not refused. */
function silenceWarning(wanted: string, heard: string[]): string {
  const counts = new Map<string, number>();
  for (const wiki of heard) counts.set(wiki, (counts.get(wiki) ?? 0) + 1);
  const busiest = [...counts].sort(([, a], [, b]) => b - a).slice(0, WIKIS_NAMED);
  return (
    `None of the stream's first ${formatCount(heard.length)} events is of ${wanted}. ` +
    `Check --wiki, which takes names such as ${busiest.map(([wiki]) => wiki).join(', ')}. ` +
    'Still waiting, since a small wiki can be quiet for hours.'
  );
}

/**
 * A wiki's news from EventStreams, from a place or else from now. Wikimedia cuts each connection after
 * 15 minutes, and the next goes on from there.
 */
export async function* streamedNews(
  stream: URL,
  wiki: string,
  from: Place | undefined,
  service: Service,
): AsyncGenerator<News> {
  const firstHeard: string[] = [];
  const hear = (source: string | undefined): void => {
    if (!source || firstHeard.length >= EVENTS_BEFORE_WARNING) return;
    if (firstHeard.push(source) === EVENTS_BEFORE_WARNING && !firstHeard.includes(wiki))
      service.note(silenceWarning(wiki, firstHeard));
  };
  let place = from;
  for (let failures = 0; ; ) {
    const before = place;
    let cause: unknown = new TransientError('the stream ended with no event');
    try {
      for await (const messages of connect(stream, place, service)) {
        const events: WikiEvent[] = [];
        for (const { id, event = 'message', data } of messages) {
          if (event === 'error') service.note(`${stream.host} reports an error: ${excerpt(data, 200)}`);
          if (event !== 'message') continue;
          const read = readMessage(data, wiki, service);
          hear(read.wiki);
          events.push(...read.events);
          place = { time: read.time || Date.now() / 1000, eventId: id ?? place?.eventId };
        }
        yield { events, place: place ?? { time: Date.now() / 1000 } };
      }
    } catch (error) {
      cause = error;
    }
    if (place === before) await pauseAfter(cause, failures++, stream, service);
    else {
      failures = 0;
      await sleep(RECONNECT_MS, undefined, { signal: service.signal });
    }
  }
}
