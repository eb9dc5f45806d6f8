import { mapRequests } from '../../../shared/base/concurrency.ts';
import { InputError, UsageError } from '../../../shared/base/errors.ts';
import type { Partition } from '../../../shared/codecs/codec.ts';
import { readHead } from '../../../shared/codecs/window.ts';
import type { Run, Stage } from '../../../shared/engine/api/job.ts';
import { planPartitions } from '../../../shared/engine/schedule/partitions.ts';
import type { Spread } from '../../../shared/engine/shuffle/bands.ts';
import { type Exchanged, ExchangeWriter } from '../../../shared/engine/shuffle/buckets.ts';
import { readDump } from '../../../shared/formats/mediawiki/dump.ts';
import { decodeText } from '../../../shared/formats/mediawiki/escapes.ts';
import type { Revision } from '../../../shared/formats/mediawiki/revision.ts';
import { readSiteInfo, type SiteInfo } from '../../../shared/formats/mediawiki/site-info.ts';
import { layout, type ValueOf } from '../../../shared/formats/rows.ts';
import { detectVectorFormat } from '../../../shared/formats/vectors/read.ts';
import { type Scan, WikitextScanner } from '../../../shared/formats/wikitext/scanner.ts';
import { Titles } from '../../../shared/formats/wikitext/titles.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';
import { BUCKETS, bucketOf } from '../buckets.ts';
import type { Options } from '../options.ts';
import { StretchWriter } from '../revision-run.ts';

const pageName = layout.row({ title: layout.string, isArticle: layout.boolean });
export type PageName = ValueOf<typeof pageName>;

export const stretchRow = layout.row({
  /** `null` before a partition's first page header: the page is the one that `task` inherits. */
  page: layout.orNull(pageName),
  task: layout.number,
  revisions: layout.bytes,
});

interface Task {
  partition: Partition;
  site: SiteInfo;
  spread: Spread;
}

interface Extracted {
  byPage: Exchanged;
  /** The revisions before the partition's first page header, whose bucket is not yet known. */
  ofEarlierPage: Exchanged;
  lastPage: PageName | null;
}

const STRETCH_BYTES = 2 << 20;
const STUB_HEAD_BYTES = 64 << 10;
const STUB_TEXT = /<text\b(?![^<>]*deleted)[^<>]*\s(?:id="|location="|bytes="[1-9])[^<>]*(?:\/>|><\/text>)/;
const NO_WIKITEXT: Scan = { redirect: undefined, infobox: undefined, passages: [] };

async function readHeader(file: FileInfo): Promise<SiteInfo> {
  const site = await readSiteInfo(file);
  const head = (await readHead(file, STUB_HEAD_BYTES, '')).toString('latin1');
  if (STUB_TEXT.test(head) && !/<text\b[^<>]*[^/]>[^<\s]/.test(head)) {
    throw new InputError(
      `${file.location} is a stub dump: it lists revisions without their text, so it has no links. ` +
        'Fetch a pages-meta-history or pages-articles dump, or use Special:Export.',
      { file: file.location },
    );
  }
  return site;
}

/** The file is not needed until the dump has been read, which may take hours. */
async function checkVectorFile(run: Run): Promise<void> {
  const files = run.files('vectors');
  if (files.length > 1) throw new UsageError(`--vectors names ${files.length} files. Name one.`);
  if (files.length > 0) await detectVectorFormat(files[0]);
}

/** Scans every revision, and regroups what it finds by page. */
export const extract: Stage<Options, Task, Extracted> = {
  name: 'extract',

  async plan(run) {
    await checkVectorFile(run);
    const sites = await mapRequests(run.inputs, readHeader);
    const wikis = new Set(sites.flatMap(({ base }) => /\/\/([^/]+)/.exec(base ?? '')?.[1] ?? []));
    if (wikis.size > 1) {
      const names = [...wikis].sort().join(', ');
      run.warn(`The inputs come from several wikis (${names}). Pages of the same title are taken for one.`);
    }
    const siteOf = new Map(run.inputs.map(({ location }, i) => [location, sites[i]]));
    const partitions = await planPartitions(run, run.inputs);
    return partitions.map((partition) => ({
      partition,
      site: siteOf.get(partition.file.location) ?? sites[0],
      spread: { writers: partitions.length, buckets: BUCKETS },
    }));
  },

  async work({ partition, site, spread }, run) {
    const titles = new Titles(site);
    const scanner = new WikitextScanner(titles, decodeText);
    const byPage = new ExchangeWriter(run, 'by-page', stretchRow, spread);
    const ofEarlierPage = new ExchangeWriter(run, 'of-earlier-page', stretchRow);
    let page: PageName | null = null;
    let stretch = new StretchWriter();

    const endStretch = (): void => {
      if (stretch.size === 0) return;
      const row = { page, task: run.index, revisions: stretch.finish() };
      if (page) byPage.add(bucketOf(page.title), row);
      else ofEarlierPage.add(0, row);
      stretch = new StretchWriter();
    };
    const scan = ({ escapedText, model }: Revision): Scan | null =>
      escapedText && ((model ?? 'wikitext') === 'wikitext' ? scanner.scan(escapedText) : NO_WIKITEXT);

    const reading = readDump(run.open(partition), {
      onPage({ title, namespace }) {
        endStretch();
        scanner.forget();
        page = { title, isArticle: Number.isNaN(namespace) ? titles.isArticle(title) : namespace === 0 };
      },
      onRevision(revision) {
        stretch.add(revision.id, revision.timestamp, scan(revision));
        if (stretch.size > STRETCH_BYTES) endStretch();
      },
      skip: run.skip,
    });
    for await (const _ of reading) for (const writer of [byPage, ofEarlierPage]) await writer.drain();
    endStretch();
    return { byPage: await byPage.close(), ofEarlierPage: await ofEarlierPage.close(), lastPage: page };
  },
};
