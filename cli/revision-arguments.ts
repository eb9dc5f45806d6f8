// The revisions that `score` is given, and which wiki they are of.
import { InvalidArgumentError } from 'commander';
import { UsageError } from '../shared/base/errors.ts';
import { isWikimediaHost, wikimediaApi } from '../shared/live/site.ts';
import type { WikiFlags } from './wiki-flags.ts';

export interface NamedRevision {
  id: number;
  /** If it was given as an address. */
  host?: string;
}

/** An id, or the address of a diff as a patroller would paste it. */
export function addRevision(text: string, earlier: NamedRevision[] = []): NamedRevision[] {
  const [, id] =
    /(?:^|[?&]diff=|Diff\/(?:\d+\/)?)([1-9]\d{0,14})(?:$|[&#,])/i.exec(text) ??
    /diff=prev&oldid=(\d{1,15})\b/.exec(text) ??
    [];
  if (!id || /^\d+[&#,]./.test(text))
    throw new InvalidArgumentError('Expected the id of a revision, or the address of a diff.');
  const host = /^https?:/i.test(text) && URL.canParse(text) ? new URL(text).hostname : undefined;
  // The mobile sites are such as de.m.wikipedia.org and m.wikidata.org.
  return [...earlier, { id: Number(id), host: host?.replace(/^m\./, 'www.').replace('.m.', '.') }];
}

/** Every wiki counts its own revisions, so an address must not be looked up on another. */
export function apiFor(revisions: NamedRevision[], { api, wiki }: WikiFlags, usualWiki: string): URL {
  if (api) return api;
  const hosts = revisions.flatMap(({ host }) => host ?? []);
  const foreign = hosts.find((host) => !isWikimediaHost(host));
  if (foreign)
    throw new UsageError(`${foreign} is not one of Wikimedia's wikis. Name its api.php with --api.`);
  const chosen =
    wiki || hosts.length === 0 ? wikimediaApi(wiki ?? usualWiki) : new URL(`https://${hosts[0]}/w/api.php`);
  const other = hosts.find((host) => host !== chosen.hostname);
  if (other)
    throw new UsageError(`One address is of ${other}, not of ${chosen.hostname}. Score one wiki at a time.`);
  return chosen;
}
