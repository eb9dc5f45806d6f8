import { stage } from '../../../shared/engine/api/stage.ts';
import { partPath, table } from '../../../shared/engine/api/table.ts';
import { BrokenPage } from '../../../shared/formats/html-data/broken-page.ts';
import { absoluteTerm } from '../../../shared/formats/html-data/page-graph.ts';
import { formatQuad } from '../../../shared/formats/rdf/terms.ts';
import { companyOf } from '../companies/directory.ts';
import { count, emptyCounts, notePage, noteRecord } from '../crawl-counts.ts';
import { listings, listingsOf } from '../graph/matching.ts';
import type { Page } from '../inputs/page.ts';
import { pages } from '../inputs/source.ts';
import { options } from '../options.ts';
import type { Snapshot } from '../snapshots.ts';
import { textFile } from '../text-output.ts';
import { owners } from './companies.ts';

const offers = table('offers', {
  snapshot: 'string',
  url: 'string',
  company: 'string',
  name: 'string',
  brand: 'string',
  sku: 'string',
  gtin: 'string',
  mpn: 'string',
  same_as: 'string',
  price: 'double',
  currency: 'string',
  availability: 'string',
  is_main: 'boolean',
  seller: 'string',
  is_sold: 'boolean',
});
const triples = textFile((run) => partPath(run, 'triples', 'nq'));

/** Reads the pages, and writes `triples/` and `offers/`. */
export const extract = stage(
  'extract',
  { options, from: pages, to: { triples, offers, listings } },
  async (input, out, run) => {
    const [directory] = (await owners.load(run)).map((entries) => new Map(entries));
    const found = emptyCounts();
    const snapshots = new Map<number, Snapshot>();

    const write = (page: Page, snapshot: Snapshot): void => {
      const { url } = page;
      const graph = absoluteTerm(url) ?? '';
      const lines = new Set(page.triples.map((triple) => formatQuad({ ...triple, graph })));
      notePage(found, page);
      found.totals.triples += lines.size;
      for (const line of lines) out.triples.add(line);
      if (page.offers.length === 0) return;
      const company = companyOf(url, directory);
      for (const { sameAs: same_as, isMain: is_main, isSold: is_sold, ...offer } of page.offers) {
        out.offers.add({ ...offer, snapshot: snapshot.name, url, company, same_as, is_main, is_sold });
      }
      if (company === null) found.totals.unlinkedOffers += page.offers.length;
      for (const listing of company === null ? [] : listingsOf(page.offers, company, url)) {
        out.listings.add({ ...listing, snapshot: snapshot.order });
      }
    };

    await input.each({
      onRecord: (type) => noteRecord(found, type),
      onPage(snapshot, read) {
        found.totals.pages++;
        snapshots.set(snapshot.order, snapshot);
        try {
          write(read(), snapshot);
        } catch (error) {
          if (!(error instanceof BrokenPage)) throw error;
          count(found.brokenPages, error.message);
        }
      },
    });
    return { found, snapshots: [...snapshots.values()] };
  },
);
