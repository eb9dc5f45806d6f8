import { createHash } from 'node:crypto';
import type { PageText } from '../../../shared/formats/html-data/charset.ts';
import type { Document } from '../../../shared/formats/html-data/document.ts';
import { extractMarkup, type Markup, mayHoldMarkup } from '../../../shared/formats/html-data/extract.ts';
import { parseDocument } from '../../../shared/formats/html-data/parse.ts';
import { encodeIri } from '../../../shared/formats/rdf/iri.ts';
import type { PageOffer } from '../offers/offer.ts';
import { mayShowOffer, offersOf } from '../offers/offers.ts';
import type { Snapshot } from '../snapshots.ts';

export interface Page extends Markup {
  url: string;
  offers: PageOffer[];
}

/** Hears what a task's files hold, whatever their form. */
export interface PageVisitor {
  onRecord(type: string): void;
  /** `read` throws `BrokenPage`. */
  onPage(snapshot: Snapshot, read: () => Page): void;
}

/** From the page alone, so that blank nodes are the same however the file is cut or packed. */
export const scopeOf = (identity: string | Buffer): string =>
  `p${createHash('sha256').update(identity).digest('hex').slice(0, 16)}`;

/** A string that was cut from the page would keep all of it in memory until its row is written. */
export function pageOf(document: Document, markup: Markup, url: string): Page {
  return { ...markup, url, offers: structuredClone(offersOf(document, markup.triples, encodeIri(url))) };
}

/** What an error page or a redirect shows is not on offer at its address, so it is not `isLive`. */
export function readHtml(html: PageText, url: string, scope: string, isLive: boolean): Page {
  if (!mayHoldMarkup(html) && !(isLive && mayShowOffer(html)))
    return { url, triples: [], brokenBlocks: 0, offers: [] };
  const document = parseDocument(html);
  const markup = extractMarkup(document, encodeIri(url), scope);
  return isLive ? pageOf(document, markup, url) : { ...markup, url, offers: [] };
}
