import { mapRequests } from '../../../shared/base/concurrency.ts';
import { InputError } from '../../../shared/base/errors.ts';
import { excerpt } from '../../../shared/base/wording.ts';
import type { Partition } from '../../../shared/codecs/codec.ts';
import { readHead } from '../../../shared/codecs/window.ts';
import type { Stage, TaskRun } from '../../../shared/engine/api/job.ts';
import { partPath, TableWriter } from '../../../shared/engine/api/table.ts';
import { planPartitions } from '../../../shared/engine/schedule/partitions.ts';
import { type Exchanged, ExchangeWriter } from '../../../shared/engine/shuffle/buckets.ts';
import { BrokenPage } from '../../../shared/formats/html-data/broken-page.ts';
import { absoluteTerm } from '../../../shared/formats/html-data/page-graph.ts';
import { formatQuad } from '../../../shared/formats/rdf/terms.ts';
import type { Column } from '../../../shared/formats/tables/table.ts';
import { type Capture, captureOf, holdsHtml } from '../../../shared/formats/warc/http.ts';
import { readWarc, startsRecord, type WarcRecord } from '../../../shared/formats/warc/records.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';
import { companyOf, type Directory } from '../companies/directory.ts';
import { count, type Findings, noFindings, notePage, noteRecord } from '../findings.ts';
import { LISTING, listingOf } from '../graph/matching.ts';
import type { PageOffer } from '../offers/offer.ts';
import type { Options } from '../options.ts';
import { readPage } from '../pages.ts';
import { type Snapshot, snapshotAt, snapshotsOfFolders } from '../snapshots.ts';
import { TextOutput } from '../text-output.ts';
import { loadDirectory } from './companies.ts';

const OFFER_COLUMNS: Column[] = [
  ...['snapshot', 'url', 'company', 'name', 'brand', 'sku', 'gtin', 'mpn', 'same_as'].map(
    (name): Column => ({ name, type: 'string' }),
  ),
  { name: 'price', type: 'double' },
  { name: 'currency', type: 'string' },
  { name: 'availability', type: 'string' },
  { name: 'is_main', type: 'boolean' },
];

interface Task {
  partition: Partition;
  /** With `--snapshot-by folder`, that of all its pages. */
  snapshot?: Snapshot;
}

interface Extracted {
  findings: Findings;
  snapshots: Snapshot[];
  /** The offers of companies, with their snapshot's `order` as the bucket. */
  listings: Exchanged;
}

/** Writes what one task's pages say. */
class Extraction {
  readonly findings = noFindings();
  private readonly snapshots = new Map<number, Snapshot>();
  private readonly offers: TableWriter;
  private readonly listings;
  private readonly triples: TextOutput;

  constructor(
    private readonly run: TaskRun<Options>,
    private readonly directory: Directory | undefined,
  ) {
    this.offers = new TableWriter(run, 'offers', OFFER_COLUMNS);
    this.triples = new TextOutput(run, partPath(run, 'triples', 'nq'));
    this.listings = new ExchangeWriter(run, 'listings', LISTING);
  }

  async add(record: WarcRecord, capture: Capture, snapshot: Snapshot | undefined): Promise<void> {
    const graph = absoluteTerm(record.target);
    if (!graph)
      return this.run.skip(record.error(`the page's WARC-Target-URI, ${excerpt(record.target)}, is no URL.`));
    if (!snapshot) {
      const date = excerpt(record.fields.get('warc-date') ?? '');
      return this.run.skip(
        record.error(`the page's WARC-Date, ${date}, is no date. Try --snapshot-by folder.`),
      );
    }
    this.findings.totals.pages++;
    this.snapshots.set(snapshot.order, snapshot);
    try {
      const page = readPage(record, capture);
      notePage(this.findings, page);
      const lines = new Set(page.triples.map((triple) => formatQuad({ ...triple, graph })));
      this.findings.totals.triples += lines.size;
      await this.triples.add(lines);
      if (page.offers.length > 0) await this.addOffers(page.offers, record.target, snapshot);
    } catch (error) {
      if (!(error instanceof BrokenPage)) throw error;
      count(this.findings.brokenPages, error.message);
    }
  }

  async close(): Promise<Extracted> {
    if (this.findings.totals.triples > 0 || this.run.index === 0) await this.triples.close();
    await this.offers.close();
    return {
      findings: this.findings,
      snapshots: [...this.snapshots.values()],
      listings: await this.listings.close(),
    };
  }

  private async addOffers(offers: PageOffer[], url: string, snapshot: Snapshot): Promise<void> {
    const company = companyOf(url, this.directory);
    for (const offer of offers) {
      const { name, brand, sku, gtin, mpn, sameAs, price, currency, availability, isMain } = offer;
      this.offers.add([
        snapshot.name,
        url,
        company,
        name,
        brand,
        sku,
        gtin,
        mpn,
        sameAs,
        price,
        currency,
        availability,
        isMain,
      ]);
      if (company === null) this.findings.totals.unlinkedOffers++;
      else this.listings.add(snapshot.order, listingOf(offer, company, url));
    }
    await this.offers.drain();
    await this.listings.drain();
  }
}

/** Reads WARC files by byte range, and writes `triples/` and `offers/`. */
export const extract: Stage<Options, Task, Extracted> = {
  name: 'extract',

  async plan(run) {
    await mapRequests(run.inputs, async (file: FileInfo) => {
      const head = (await readHead(file, 64, 'WARC/1.0\r\n')).toString().replace(/^[\r\n]+/, '');
      if (head === '') run.warn(`${file.location} is empty.`);
      else if (!startsRecord(Buffer.from(head))) {
        const cause = `is not a WARC file: it starts with ${excerpt(head)}.`;
        throw new InputError(`${file.location} ${cause} Name the crawl's files alone.`, {
          file: file.location,
          offset: 0,
        });
      }
    });
    const byFolder = run.options.snapshotBy === 'folder' && run.inputs.length > 0;
    const snapshots = byFolder ? snapshotsOfFolders(run) : undefined;
    const partitions = await planPartitions(run, run.inputs);
    return partitions.map((partition) => ({ partition, snapshot: snapshots?.get(partition.file.location) }));
  },

  async work({ partition, snapshot }, run) {
    const extraction = new Extraction(run, await loadDirectory(run));
    for await (const record of readWarc(run.open(partition), run.skip)) {
      noteRecord(extraction.findings, record.type);
      if (record.damage) run.skip(record.damage);
      const capture = record.damage ? undefined : captureOf(record);
      if (!capture || !holdsHtml(capture, record)) continue;
      const date = record.fields.get('warc-date') ?? '';
      await extraction.add(record, capture, snapshot ?? snapshotAt(date, run.options.snapshotBy));
    }
    return extraction.close();
  },
};
