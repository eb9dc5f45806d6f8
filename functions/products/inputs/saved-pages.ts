import { parse } from 'tldts';
import type { ByteWindow } from '../../../shared/codecs/window.ts';
import type { StageRun } from '../../../shared/engine/api/stage.ts';
import { decodeHtml } from '../../../shared/formats/html-data/charset.ts';
import { extractMarkup } from '../../../shared/formats/html-data/extract.ts';
import { absoluteTerm } from '../../../shared/formats/html-data/page-graph.ts';
import { parseDocument } from '../../../shared/formats/html-data/parse.ts';
import { declaredUrl, savedAt, savedFrom } from '../../../shared/formats/html-data/saved-page.ts';
import { encodeIri } from '../../../shared/formats/rdf/iri.ts';
import { oversizedPage } from '../../../shared/formats/warc/http.ts';
import { MAX_BLOCK_BYTES } from '../../../shared/formats/warc/records.ts';
import { isWeb } from '../../../shared/storage/locations.ts';
import type { Calendar } from '../snapshots.ts';
import { type Page, type PageVisitor, pageOf, scopeOf } from './page.ts';

function isHost(name: string): boolean {
  const { hostname, domain, isIcann, publicSuffix } = parse(name);
  return (
    hostname === name.replace(/:\d+$/, '') &&
    domain !== null &&
    (isIcann || /^(example|test)$/.test(publicSuffix ?? ''))
  );
}

/** `wget -r` keeps each site in a folder of its host's name. */
function mirroredUrl(location: string): string | undefined {
  if (isWeb(location)) return location;
  const names = location.replace(/^s3:\/\/[^/]*/, '').split(/[/\\]/);
  const host = names.slice(0, -1).findLastIndex(isHost);
  return host < 0
    ? undefined
    : `https://${names
        .slice(host)
        .join('/')
        .replace(/\/index\.html$/, '/')}`;
}

/** The one page of an HTML file. */
export async function readSavedPage(
  window: ByteWindow,
  calendar: Calendar,
  visitor: PageVisitor,
  run: StageRun,
): Promise<void> {
  while (window.bytes.length <= MAX_BLOCK_BYTES && (await window.more(0)));
  const { bytes, file, partition } = window;
  // The codec has dealt with a byte order mark or an XML declaration, which outrank the page's `<meta>`.
  const html = decodeHtml(bytes, partition.codec.includes(', ') ? 'charset=utf-8' : '');
  const read = (): Page => {
    if (bytes.length > MAX_BLOCK_BYTES) throw oversizedPage();
    const document = parseDocument(html);
    const found = [savedFrom(html), declaredUrl(document), mirroredUrl(file)].find(
      (url) => url && absoluteTerm(url),
    );
    if (!found)
      run.warn(
        'Some saved pages do not tell their address, and so have no company. Keep each in a folder named as its host.',
      );
    const url = found ?? `file:///${encodeURIComponent(file.split(/[/\\]/).at(-1) ?? '')}`;
    return pageOf(document, extractMarkup(document, encodeIri(url), scopeOf(bytes)), url);
  };
  visitor.onRecord('saved page');
  visitor.onPage(calendar.undated(file, savedAt(html)), read);
}
