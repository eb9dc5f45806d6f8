// A wiki in memory, with as much of EventStreams and the Action API as a desk uses, on a loopback port.

import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text as readBody } from 'node:stream/consumers';
import type { Names } from '../../shared/names/languages.ts';

const WIKI = 'wikidatawiki';
const ACCOUNT = { user: 'Demo patroller', userId: 998, patrolled: true };
/** Of revisions and of events. Older ones are forgotten. */
const KEPT = 50_000;
const HEARTBEAT_MS = 15_000;

export interface Saving {
  /** One more than the last unless told. */
  id?: number;
  title: string;
  text: string;
  user: string;
  /** 0 for an IP address. */
  userId: number;
  comment: string;
  /** Seconds since 1970; now unless told. */
  time?: number;
  bot?: boolean;
  patrolled?: boolean;
}

type Revision = Saving & { id: number; parentId: number; time: number };

const refusal = (code: string, info: string): object => ({ error: { code, info } });

export class StandInWiki {
  /** What it takes to write. */
  readonly token = randomUUID();
  /** Is told of each call of the API, whose answer waits for it. */
  onCall?: (parameters: URLSearchParams) => Promise<void>;
  private readonly revisions = new Map<number, Revision>();
  private readonly latest = new Map<string, Revision>();
  /** `at` is in milliseconds and never repeats, so it is also the event's bookmark. */
  private readonly events: { at: number; message: string }[] = [];
  private readonly listeners = new Set<ServerResponse>();
  private readonly server = createServer((request, response) => this.answer(request, response));
  private readonly heartbeat = setInterval(() => this.broadcast(':\n\n'), HEARTBEAT_MS).unref();

  constructor(
    private readonly names: Names,
    private lastId = 0,
  ) {}

  private get origin(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  async listen(port = 0): Promise<{ api: URL; stream: URL }> {
    await once(this.server.listen(port, '127.0.0.1'), 'listening');
    return {
      api: new URL(`${this.origin}/w/api.php`),
      stream: new URL(`${this.origin}/v2/stream/recentchange`),
    };
  }

  close(): void {
    clearInterval(this.heartbeat);
    this.server.close().closeAllConnections();
  }

  latestOf(title: string): number | undefined {
    return this.latest.get(title)?.id;
  }

  /** Saves a revision that the stream does not tell of. */
  plant(saving: Saving): Revision {
    const { id = this.lastId + 1, time = Math.floor(Date.now() / 1000), title } = saving;
    const revision = { ...saving, id, time, parentId: this.latestOf(title) ?? 0 };
    this.lastId = Math.max(this.lastId, id);
    this.revisions.set(id, revision);
    this.latest.set(title, revision);
    for (const old of this.revisions.values()) {
      if (this.revisions.size <= KEPT) break;
      this.revisions.delete(old.id);
      if (this.latest.get(old.title) === old) this.latest.delete(old.title);
    }
    return revision;
  }

  /** `at` is when the stream tells of it, in milliseconds. */
  save(saving: Saving, at?: number): number {
    const { id, parentId, title, user, comment, time, bot = false, patrolled = false } = this.plant(saving);
    const revision = { ...(parentId && { old: parentId }), new: id };
    this.tell(
      {
        type: parentId ? 'edit' : 'new',
        title,
        user,
        comment,
        timestamp: time,
        bot,
        minor: false,
        patrolled,
        revision,
      },
      at,
    );
    return id;
  }

  tell(fields: object, time = Date.now()): void {
    const at = Math.max(Math.floor(time), (this.events.at(-1)?.at ?? 0) + 1);
    const meta = { id: randomUUID(), dt: new Date(at).toISOString(), domain: 'wikidata.example' };
    const event = {
      meta,
      namespace: 0,
      ...fields,
      server_url: this.origin,
      server_script_path: '/w',
      wiki: WIKI,
    };
    const message = `event: message\nid: [{"topic":"recentchange","timestamp":${at}}]\ndata: ${JSON.stringify(event)}\n\n`;
    if (this.events.push({ at, message }) > 2 * KEPT) this.events.splice(0, KEPT);
    this.broadcast(message);
  }

  private broadcast(message: string): void {
    for (const listener of this.listeners) listener.write(message);
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { pathname, searchParams } = new URL(request.url ?? '', this.origin);
    if (pathname.startsWith('/v2/stream/')) {
      const bookmark = /"timestamp":(\d+)/.exec(String(request.headers['last-event-id']))?.[1];
      const from = bookmark ? Number(bookmark) : Date.parse(searchParams.get('since') ?? '');
      response.writeHead(200, { 'Content-Type': 'text/event-stream' }).write(':ok\n\n');
      for (const { at, message } of this.events) if (at >= from) response.write(message);
      this.listeners.add(response.on('close', () => this.listeners.delete(response)));
    } else if (pathname === '/w/api.php') {
      const parameters =
        request.method === 'POST' ? new URLSearchParams(await readBody(request)) : searchParams;
      await this.onCall?.(parameters);
      const answer = this.call(
        Object.fromEntries(parameters),
        request.headers.authorization === `Bearer ${this.token}`,
      );
      response.writeHead(200, { 'Content-Type': 'application/json' }).end(JSON.stringify(answer));
    } else
      response
        .writeHead(404, { 'Content-Type': 'text/plain' })
        .end('This wiki is simulated, and has no pages to show.');
  }

  private call(parameters: Record<string, string>, isLoggedIn: boolean): object {
    const { action, ids = '', meta, type, revids = '' } = parameters;
    if (action === 'wbgetentities') {
      const labelsOf = (id: string): object =>
        this.names.get(id) ? { en: { language: 'en', value: this.names.get(id) } } : {};
      return { entities: Object.fromEntries(ids.split('|').map((id) => [id, { labels: labelsOf(id) }])) };
    }
    if (action !== 'query')
      return isLoggedIn ? this.write(parameters) : refusal('assertuserfailed', 'You are not logged in.');
    if (meta === 'siteinfo') return { query: { general: { wikiid: WIKI, sitename: 'Wikidata' } } };
    if (meta === 'userinfo')
      return {
        query: {
          userinfo: { name: ACCOUNT.user, anon: !isLoggedIn, rights: ['edit', 'rollback', 'patrol'] },
        },
      };
    return {
      query: { pages: this.pagesOf(revids.split('|').map(Number)), tokens: { [`${type}token`]: '+\\' } },
    };
  }

  /** A page goes by the id of its latest revision here, which is all that a write needs of it. */
  private pagesOf(ids: number[]): object[] {
    const found = ids.flatMap((id) => this.revisions.get(id) ?? []);
    return [...new Set(found.map(({ title }) => title))].map((title) => ({
      title,
      pageid: this.latestOf(title),
      lastrevid: this.latestOf(title),
      revisions: found
        .filter((revision) => revision.title === title)
        .map(({ id, parentId, user, userId, comment, time, text }) => ({
          revid: id,
          parentid: parentId,
          user,
          userid: userId,
          comment,
          timestamp: new Date(1000 * time).toISOString(),
          slots: { main: { contentmodel: 'wikibase-item', content: text } },
        })),
    }));
  }

  private write({ action, pageid, revid, undo, undoafter }: Record<string, string>): object {
    if (action === 'patrol') {
      this.tell({ type: 'log', log_type: 'patrol', log_action: 'patrol', log_params: { curid: revid } });
      return { patrol: {} };
    }
    const top = this.revisions.get(Number(pageid));
    if (!top || top.id !== this.latestOf(top.title)) return refusal('editconflict', 'The page has moved on.');
    if (undo && Number(undo) !== top.id)
      return refusal('undofailure', 'This wiki undoes only the latest edits.');
    let kept = this.revisions.get(Number(undoafter ?? top.parentId));
    while (!undo && kept?.user === top.user) kept = this.revisions.get(kept.parentId);
    if (!kept) return refusal('onlyauthor', 'There is nothing to go back to.');
    const comment = undo
      ? `/* undo:0||${undo}|${top.user} */`
      : `Reverted edits by [[Special:Contributions/${top.user}|${top.user}]]`;
    this.save({ ...ACCOUNT, title: top.title, text: kept.text, comment });
    return { rollback: { last_revid: kept.id }, edit: { result: 'Success' } };
  }
}
