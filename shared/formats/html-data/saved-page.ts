// What a page on a disk tells of where and when it was fetched.
import type { PageText } from './charset.ts';
import type { Document } from './document.ts';

/** The notes that Chrome and Edge, SingleFile and HTTrack leave at the top. */
const SAVED_FROM = [
  /<!--\s*saved from url=\(\d{4}\)(https?:\S+?)\s*-->/i,
  /Page saved with SingleFile\s+url: (https?:\S+)/,
  /<!-- Mirrored from (\S+) by HTTrack/,
];
const SAVED_AT = /^ ?saved date: ([^(\r\n]{1,60})|by HTTrack [^\]]{1,60}\], ([^-]{1,40}) -->/m;
const HEAD_BYTES = 8192;

export function savedFrom({ utf8 }: PageText): string | undefined {
  const head = utf8.toString('utf8', 0, HEAD_BYTES);
  const url = SAVED_FROM.map((note) => note.exec(head)?.[1]).find(Boolean);
  return url && (/^https?:/i.test(url) ? url : `http://${url}`);
}

/** As ISO 8601. */
export function savedAt({ utf8 }: PageText): string | undefined {
  const [, bySingleFile, byHttrack] = SAVED_AT.exec(utf8.toString('utf8', 0, HEAD_BYTES)) ?? [];
  return new Date(bySingleFile ?? byHttrack ?? '').toJSON() ?? undefined;
}

/** The page's own word for its address: its canonical link, or else its `og:url`. */
export function declaredUrl({ elements }: Document): string | undefined {
  const links = elements.filter(
    (link) => link.name === 'link' && link.attribute('rel')?.toLowerCase() === 'canonical',
  );
  const tags = elements.filter(
    (tag) => tag.name === 'meta' && (tag.attribute('property') ?? tag.attribute('name')) === 'og:url',
  );
  return [...links.map((link) => link.attribute('href')), ...tags.map((tag) => tag.attribute('content'))]
    .map((url) => url?.trim().replace(/^\/\//, 'https://'))
    .find((url) => url && /^https?:\/\/./i.test(url));
}
