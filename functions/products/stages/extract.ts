import { excerpt } from '../../../shared/base/wording.ts';
import { warc } from '../../../shared/engine/api/sources/warc.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { partPath, table } from '../../../shared/engine/api/table.ts';
import { BrokenPage } from '../../../shared/formats/html-data/broken-page.ts';
import { absoluteTerm } from '../../../shared/formats/html-data/page-graph.ts';
import { formatQuad } from '../../../shared/formats/rdf/terms.ts';
import { captureOf, holdsHtml } from '../../../shared/formats/warc/http.ts';
import { companyOf } from '../companies/directory.ts';
import { count, emptyCounts, notePage, noteRecord } from '../crawl-counts.ts';
import { listingOf, listings } from '../graph/matching.ts';
import { options } from '../options.ts';
import { type Page, readPage } from '../pages.ts';
import { type Snapshot, snapshotAt, snapshotOfFolder } from '../snapshots.ts';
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
});
const triples = textFile((run) => partPath(run, 'triples', 'nq'));

/** Reads the pages of WARC files, and writes `triples/` and `offers/`. */
export const extract = stage(
  'extract',
  { options, from: warc(), to: { triples, offers, listings } },
  async (crawl, out, run) => {
    const [directory] = (await owners.load(run)).map((entries) => new Map(entries));
    const ofFile = run.options.snapshotBy === 'folder' ? snapshotOfFolder(run, crawl.file) : undefined;
    const found = emptyCounts();
    const snapshots = new Map<number, Snapshot>();

    const write = (page: Page, url: string, graph: string, snapshot: Snapshot): void => {
      notePage(found, page);
      const lines = new Set(page.triples.map((triple) => formatQuad({ ...triple, graph })));
      found.totals.triples += lines.size;
      for (const line of lines) out.triples.add(line);
      const company = page.offers.length > 0 ? companyOf(url, directory) : null;
      for (const offer of page.offers) {
        const { sameAs, isMain } = offer;
        out.offers.add({ ...offer, snapshot: snapshot.name, url, company, same_as: sameAs, is_main: isMain });
        if (company === null) found.totals.unlinkedOffers++;
        else out.listings.add({ ...listingOf(offer, company, url), snapshot: snapshot.order });
      }
    };

    await crawl.each((record) => {
      noteRecord(found, record.type);
      const capture = record.damage ? undefined : captureOf(record);
      if (!capture || !holdsHtml(capture, record)) return;
      const refuse = (cause: string): void => run.skip(record.error(`the page's ${cause}`));
      const graph = absoluteTerm(record.target);
      if (!graph) return refuse(`WARC-Target-URI, ${excerpt(record.target)}, is no URL.`);
      const date = record.fields.get('warc-date') ?? '';
      const snapshot = ofFile ?? snapshotAt(date, run.options.snapshotBy);
      if (!snapshot) return refuse(`WARC-Date, ${excerpt(date)}, is no date. Try --snapshot-by folder.`);
      found.totals.pages++;
      snapshots.set(snapshot.order, snapshot);
      try {
        write(readPage(record, capture), record.target, graph, snapshot);
      } catch (error) {
        if (!(error instanceof BrokenPage)) throw error;
        count(found.brokenPages, error.message);
      }
    });
    return { found, snapshots: [...snapshots.values()] };
  },
);
