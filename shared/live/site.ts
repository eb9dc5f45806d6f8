// Where a wiki is, and how it is followed.
import * as z from 'zod';
import { UsageError } from '../base/errors.ts';
import type { ActionApi, Call } from './action-api.ts';
import { CALLS_PER_MINUTE } from './call-budget.ts';
import { streamedNews } from './event-stream.ts';
import type { News, Place } from './events.ts';
import { polledNews } from './recent-changes.ts';
import type { Service } from './retry-policy.ts';

const OWN_HOSTS: Record<string, string> = {
  wikidatawiki: 'www.wikidata.org',
  testwikidatawiki: 'test.wikidata.org',
  mediawikiwiki: 'www.mediawiki.org',
  commonswiki: 'commons.wikimedia.org',
  metawiki: 'meta.wikimedia.org',
  specieswiki: 'species.wikimedia.org',
  be_x_oldwiki: 'be-tarask.wikipedia.org',
};
const BY_LANGUAGE = /^([a-z][a-z\d_]*?)(wiki|wiktionary|wiki(?:books|news|quote|source|versity|voyage))$/;
const WIKIMEDIA_HOST =
  /(^|\.)(wiki(pedia|data|media|books|news|quote|source|versity|voyage|functions)|wiktionary|mediawiki)\.org$/;

export const isWikimediaHost = (hostname: string): boolean => WIKIMEDIA_HOST.test(hostname);

export const isWikidata = (wiki: string): boolean => wiki.endsWith('wikidatawiki');

/** The api.php of one of Wikimedia's wikis, by its database name. */
export function wikimediaApi(wiki: string): URL {
  const [, language, project] = BY_LANGUAGE.exec(wiki) ?? [];
  if (!language)
    throw new UsageError(`No address is known for the wiki ${wiki}. Name its api.php with --api.`);
  const host = `${language.replaceAll('_', '-')}.${project === 'wiki' ? 'wikipedia' : project}.org`;
  return new URL(`https://${Object.hasOwn(OWN_HOSTS, wiki) ? OWN_HOSTS[wiki] : host}/w/api.php`);
}

/** What a wiki says of itself. */
export interface Site {
  /** Its database name, such as `dewiki`. */
  wiki: string;
  name: string;
  language: string;
  /** Whether its articles are Wikibase entities. */
  hasEntities: boolean;
  isWikimedia: boolean;
}

const siteInfo = z.object({
  query: z
    .object({
      general: z
        .object({
          wikiid: z.string(),
          sitename: z.string().optional(),
          lang: z.string().default('en'),
          servername: z.string().default(''),
          'wikibase-conceptbaseuri': z.string().optional(),
        })
        .optional(),
    })
    .optional(),
});

/** Undefined from an API that does not say. */
export async function fetchSite(call: Call): Promise<Site | undefined> {
  const general = (await call({ action: 'query', meta: 'siteinfo' }, siteInfo)).query?.general;
  if (!general) return undefined;
  const { wikiid: wiki, sitename: name = wiki, lang: language, servername } = general;
  const isWikimedia = isWikimediaHost(servername);
  // Wikimedia's other wikis show Wikidata's statements, and so have a Wikibase address too.
  const hasEntities = isWikidata(wiki) || (!isWikimedia && 'wikibase-conceptbaseuri' in general);
  return { wiki, name, language, hasEntities, isWikimedia };
}

/** An api.php in place of a stream stands for that wiki's list of recent changes. */
export const isPolled = (stream: URL): boolean => stream.pathname.endsWith('/api.php');

export interface NewsSource {
  wiki: string;
  stream: URL;
  /** What is asked when `stream` is an api.php. */
  api?: ActionApi;
}

/** What happens on a wiki, from a place or else from now. */
export function newsOf(
  { wiki, stream, api }: NewsSource,
  from: Place | undefined,
  service: Service,
): AsyncGenerator<News> {
  return api && isPolled(stream) ? polledNews(api, from, service) : streamedNews(stream, wiki, from, service);
}

/** What the user said of a wiki's whereabouts. */
export interface Addresses {
  wiki?: string;
  api?: URL;
  stream?: URL;
}

/** The api.php that was named, if one was. */
export const apiAmong = ({ api, stream }: Addresses): URL | undefined =>
  api ?? (stream && isPolled(stream) ? stream : undefined);

/**
 * Only Wikimedia's wikis are in its stream, so any other is followed through its own API. Such a wiki has
 * not asked for a way to reach the user either, and gets the higher limit without one.
 */
export function chooseStream(given: URL | undefined, usual: string, api?: ActionApi, site?: Site): URL {
  const isOwn = api && site && !site.isWikimedia;
  const stream = given ?? (isOwn ? api.url : new URL(usual));
  if (isOwn && isPolled(stream)) api.budget.perMinute = CALLS_PER_MINUTE.withContact;
  return stream;
}
