// Which wiki a desk is of, and how it is reached.
import { setTimeout as sleep } from 'node:timers/promises';
import { TransientError } from '../shared/base/back-off.ts';
import { RunError, UsageError } from '../shared/base/errors.ts';
import { ActionApi, Refusal } from '../shared/live/action-api.ts';
import { CHANGES_AND_TAGS, streamedNews } from '../shared/live/event-stream.ts';
import type { Service } from '../shared/live/retry-policy.ts';
import {
  type Addresses,
  apiAmong,
  chooseStream,
  fetchSite,
  isPolled,
  isWikidata,
  isWikimediaHost,
  type Site,
  wikimediaApi,
} from '../shared/live/site.ts';
import { apiNamedBy } from '../shared/live/wiki.ts';
import type { Subject } from './store/folder.ts';

/** A rollback takes two calls. */
const CALLS_RESERVED = 2;
/** A first call that fails at once is tried again, and one that takes long is worth a word. */
const [RETRY_MS, RETRYING_MS, PATIENCE_MS] = [500, 900, 5000];

export interface Connection {
  subject: Subject;
  api: ActionApi;
  stream: URL;
  /** Whether the address is the user's own word or Wikimedia's, and not one that a stream or a folder gave. */
  isTrusted: boolean;
  /** Why the wiki did not answer, if it did not. */
  failure?: string;
}

async function apiNamedIn(stream: URL, wiki: string, service: Service): Promise<URL> {
  service.note(`Waiting for an edit of ${wiki}, which will name its API.`);
  for await (const { events } of streamedNews(stream, wiki, undefined, service)) {
    for (const event of events) if (event.kind === 'edit') return apiNamedBy(event.edit);
  }
  throw new RunError(`${stream} has ended.`);
}

async function askSite(api: ActionApi, { note }: Service): Promise<{ site?: Site; failure?: string }> {
  const startedAt = performance.now();
  const timer = setTimeout(note, PATIENCE_MS, `Waiting for ${api.address} to answer.`);
  try {
    for (;;) {
      try {
        return { site: await fetchSite(api.readNow) };
      } catch (error) {
        if (error instanceof Refusal && error.code !== 'readapidenied') return {};
        if (!(error instanceof TransientError)) throw error;
        if (performance.now() - startedAt > RETRYING_MS) return { failure: error.message };
        await sleep(RETRY_MS);
      }
    }
  } finally {
    clearTimeout(timer);
  }
}

/** `known` is what the desk's folder says, and `usualWiki` the wiki to take if nothing says. */
export async function connect(
  given: Addresses,
  known: Subject | undefined,
  usualWiki: string,
  service: Service,
): Promise<Connection> {
  const expected = given.wiki ?? known?.wiki ?? usualWiki;
  const remembered = known?.wiki === expected ? known : undefined;
  const address =
    apiAmong(given) ??
    (remembered?.scripts
      ? new URL('api.php', remembered.scripts)
      : given.stream && !isWikimediaHost(given.stream.hostname)
        ? await apiNamedIn(given.stream, expected, service)
        : wikimediaApi(expected));
  const api = new ActionApi(address, service);
  api.budget.reserve = CALLS_RESERVED;
  const { site = remembered, failure } = await askSite(api, service);
  const isWikimedia = site?.isWikimedia ?? isWikimediaHost(address.hostname);
  const wiki = given.wiki ?? site?.wiki ?? expected;
  const subject: Subject = {
    wiki,
    name: site && (isWikidata(wiki) || !isWikimedia) ? site.name : wiki,
    language: site?.language ?? 'en',
    hasEntities: site?.hasEntities || isWikidata(wiki),
    isWikimedia,
    scripts: new URL('.', address).href,
  };
  const stream = chooseStream(given.stream, CHANGES_AND_TAGS, api, subject);
  // The stream's ids would be looked up on another wiki, where they stand for other edits.
  if (site && site.wiki !== wiki && !isPolled(stream))
    throw new UsageError(
      `${api.address} is the API of ${site.wiki}, not of ${wiki}. Check --wiki and --api.`,
    );
  const isTrusted = apiAmong(given) !== undefined || isWikimediaHost(address.hostname);
  return { subject, api, stream, isTrusted, failure };
}
