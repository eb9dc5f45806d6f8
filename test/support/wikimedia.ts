// Wikimedia's event stream and Action API on a loopback port, for tests and benchmarks.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

export interface Wiki {
  /** The data of the stream's events. */
  events: unknown[];
  /** As the API gives it, less its id. Undefined for a deleted revision. */
  revision(id: number): object | undefined;
  /** Each connection is cut inside an event after so many, and the next repeats the last two. */
  cutEvery?: number;
  perSecond?: number;
  /** How the API answers its first calls. */
  troubles?: ('maxlag' | 'reset' | 'continue' | number)[];
  latencyMs?: number;
  /** Whether every call that sets `maxlag` is turned away, as while Wikidata's query service lags. */
  isLagging?: boolean;
}

export interface Served {
  /** The flags that point `winnower watch` here. */
  flags: string[];
  lastEventIds: (string | undefined)[];
  /** The `since` of each connection. */
  starts: (string | null)[];
  calls: { at: number; parameters: URLSearchParams }[];
  close(): void;
}

export function editEvent(id: number, fields: object = {}): object {
  return {
    meta: { id: `event-${id}`, domain: 'wiki.example' },
    type: 'edit',
    wiki: 'enwiki',
    namespace: 0,
    title: `Page ${id}`,
    revision: { old: id - 1, new: id },
    server_url: 'http://127.0.0.1:9',
    server_script_path: '/w',
    ...fields,
  };
}

export const withText = (content: string): object => ({ slots: { main: { content } } });

async function stream(wiki: Wiki, lastEventId: string | undefined, response: ServerResponse): Promise<void> {
  const first = lastEventId ? Math.max(0, JSON.parse(lastEventId)[0].offset - 1) : 0;
  const startedAt = performance.now();
  response.writeHead(200, { 'Content-Type': 'text/event-stream; charset=utf-8' }).write(':ok\n\n');
  for (let offset = first; offset < wiki.events.length && !response.destroyed; offset++) {
    const event = `event: message\nid: [{"topic":"recentchange","offset":${offset}}]\ndata: ${JSON.stringify(wiki.events[offset])}\n\n`;
    if (offset - first === wiki.cutEvery) {
      response.write(event.slice(0, 90), () => response.destroy());
      return;
    }
    const early = startedAt + (1000 * (offset - first)) / (wiki.perSecond ?? Infinity) - performance.now();
    if (early > 0) await sleep(early);
    response.write(event);
  }
}

function query(wiki: Wiki, parameters: URLSearchParams, cutShort: boolean): object {
  const asked = (parameters.get('revids') ?? '').split('|').map(Number);
  if (asked.length > 50) return { error: { code: 'toomanyvalues', info: 'The limit is 50.' } };
  const ids = asked.slice(Number(parameters.get('rvcontinue')), cutShort ? 1 : undefined);
  const found = ids.map((revid) => ({ revid, fields: wiki.revision(revid) }));
  return {
    ...(cutShort ? { continue: { rvcontinue: '1', continue: '||' } } : { batchcomplete: true }),
    query: {
      badrevids: Object.fromEntries(
        found.filter(({ fields }) => !fields).map(({ revid }) => [revid, { revid, missing: true }]),
      ),
      pages: found
        .filter(({ fields }) => fields)
        .map(({ revid, fields }) => ({ revisions: [{ revid, ...fields }] })),
    },
  };
}

export async function serveWiki(wiki: Wiki): Promise<Served> {
  const lastEventIds: Served['lastEventIds'] = [];
  const starts: Served['starts'] = [];
  const calls: Served['calls'] = [];

  async function answer({ url = '', headers }: IncomingMessage, response: ServerResponse): Promise<unknown> {
    const { pathname, searchParams: parameters } = new URL(url, 'http://127.0.0.1');
    if (!/\w\/\d.*\(.+\)/.test(headers['user-agent'] ?? '')) return response.writeHead(403).end();
    if (pathname === '/stream') {
      lastEventIds.push(headers['last-event-id']?.toString());
      starts.push(parameters.get('since'));
      return stream(wiki, lastEventIds.at(-1), response);
    }
    const trouble = wiki.troubles?.[calls.length];
    calls.push({ at: performance.now(), parameters });
    await sleep(wiki.latencyMs ?? 0);
    if (trouble === 'reset') return response.destroy();
    if (typeof trouble === 'number') return response.writeHead(trouble, { 'Retry-After': '1' }).end();
    const body =
      trouble === 'maxlag' || (wiki.isLagging && parameters.has('maxlag'))
        ? { error: { code: 'maxlag', info: 'Waiting for a replica.' } }
        : query(wiki, parameters, trouble === 'continue');
    return response.writeHead(200, { 'Content-Type': 'application/json' }).end(JSON.stringify(body));
  }

  const server = createServer(answer).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    flags: ['--stream', `${origin}/stream`, '--api', `${origin}/w/api.php`],
    lastEventIds,
    starts,
    calls,
    close: () => server.close().closeAllConnections(),
  };
}
