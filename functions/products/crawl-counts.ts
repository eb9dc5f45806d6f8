import { SCHEMA } from '../../shared/formats/html-data/page-graph.ts';
import { RDF_TYPE } from '../../shared/formats/rdf/terms.ts';
import type { Page } from './inputs/page.ts';

type CountsByName = Record<string, number>;

/** What was met in a crawl, as counts that can be added up across tasks. */
export type CrawlCounts = Record<
  | 'totals'
  | 'recordsByType'
  | 'brokenPages'
  | 'pagesBySyntax'
  | 'triplesBySyntax'
  | 'pagesByType'
  | 'offersWith',
  CountsByName
>;

const RECORD_TYPES =
  /^(warcinfo|response|resource|request|metadata|revisit|conversion|continuation|saved page|page of quads)$/;
const SCHEMA_TYPE = new RegExp(`^<${SCHEMA}([A-Z][A-Za-z]{2,40})>$`);
const OFFER_FIELDS = ['price', 'availability', 'brand', 'sku', 'gtin', 'mpn', 'sameAs'] as const;

export function emptyCounts(): CrawlCounts {
  return {
    totals: {
      records: 0,
      pages: 0,
      pagesWithMarkup: 0,
      triples: 0,
      brokenBlocks: 0,
      offers: 0,
      mainOffers: 0,
      unlinkedOffers: 0,
    },
    recordsByType: {},
    brokenPages: {},
    pagesBySyntax: {},
    triplesBySyntax: {},
    pagesByType: {},
    offersWith: {},
  };
}

export function count(counts: CountsByName, key: string, amount = 1): void {
  counts[key] = (counts[key] ?? 0) + amount;
}

export function noteRecord({ totals, recordsByType }: CrawlCounts, type: string): void {
  totals.records++;
  count(recordsByType, RECORD_TYPES.test(type) ? type : 'other');
}

export function notePage(found: CrawlCounts, { triples, brokenBlocks, offers }: Page): void {
  const { totals } = found;
  totals.pagesWithMarkup += Number(triples.length > 0);
  totals.brokenBlocks += brokenBlocks;
  totals.offers += offers.length;
  totals.mainOffers += Number(offers.some(({ isMain }) => isMain));
  const syntaxes = new Set<string>();
  const types = new Set<string>();
  for (const { predicate, object, syntax } of triples) {
    count(found.triplesBySyntax, syntax);
    syntaxes.add(syntax);
    const type = predicate === RDF_TYPE && SCHEMA_TYPE.exec(object)?.[1];
    if (type) types.add(type);
  }
  for (const syntax of syntaxes) count(found.pagesBySyntax, syntax);
  for (const type of types) count(found.pagesByType, type);
  for (const field of OFFER_FIELDS)
    count(found.offersWith, field, offers.filter((offer) => offer[field] !== null).length);
}

export function addUp(parts: CrawlCounts[]): CrawlCounts {
  const total = emptyCounts();
  for (const part of parts) {
    for (const name of Object.keys(total) as (keyof CrawlCounts)[]) {
      for (const [key, amount] of Object.entries(part[name])) count(total[name], key, amount);
    }
  }
  return total;
}
