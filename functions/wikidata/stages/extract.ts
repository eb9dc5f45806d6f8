import { mapRequests } from '../../../shared/base/concurrency.ts';
import { hashNumber, hashString } from '../../../shared/base/random.ts';
import type { Partition } from '../../../shared/codecs/codec.ts';
import { codecNamed } from '../../../shared/codecs/codecs.ts';
import { wholeFile } from '../../../shared/codecs/window.ts';
import type { Run, Stage, TaskRun } from '../../../shared/engine/api/job.ts';
import { planPartitions } from '../../../shared/engine/schedule/partitions.ts';
import type { Spread } from '../../../shared/engine/shuffle/bands.ts';
import { type Exchanged, ExchangeWriter } from '../../../shared/engine/shuffle/buckets.ts';
import { readDump } from '../../../shared/formats/mediawiki/dump.ts';
import { decodeText } from '../../../shared/formats/mediawiki/escapes.ts';
import type { Page, Revision } from '../../../shared/formats/mediawiki/revision.ts';
import { readSiteInfo } from '../../../shared/formats/mediawiki/site-info.ts';
import type { CsvHeader } from '../../../shared/formats/tables/csv-header.ts';
import { readCsv } from '../../../shared/formats/tables/csv-reader.ts';
import { EntityScanner } from '../../../shared/formats/wikibase/scan.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';
import { extractedLayout, extractRevision } from '../inputs/extracted.ts';
import { historyParts, readHistoryPart } from '../inputs/history.ts';
import { readSideHeader, type SideFile, sideLayout, sideRowOf } from '../inputs/side-files.ts';
import { type Membership, readUserGroups } from '../inputs/user-groups.ts';
import { loadGivenModel } from '../learning/stored-model.ts';
import { type TimeSample, TimeSampler } from '../linking/slices.ts';
import type { Options } from '../options.ts';
import { bucketsFor } from '../sizes.ts';

type Source =
  | { kind: 'dump'; partition: Partition }
  | { kind: SideFile; partition: Partition; header: CsvHeader }
  | { kind: 'users'; whole: Partition }
  | { kind: 'history'; file: FileInfo; parts: number };

interface Receipt {
  buckets: number;
  byPage?: Exchanged;
  byId?: Exchanged;
  /** Revisions of a page that began in an earlier partition. They are all in bucket 0. */
  ofEarlierPage?: Exchanged;
  lastTitle?: string;
  times?: TimeSample[];
  earliest?: number;
  memberships?: Membership[];
}

type Work = Omit<Receipt, 'buckets'>;

export const pageBucket = (title: string, buckets: number): number => hashString(title) % buckets;
export const idBucket = (id: number, buckets: number): number => hashNumber(id) % buckets;

async function planSideFiles(run: Run<Options>, kind: SideFile): Promise<Source[]> {
  const files = run.files(kind);
  const headers = await mapRequests(files, (file) =>
    readSideHeader(kind, file, run.options.label === 'reverted'),
  );
  const headerOf = new Map(files.map(({ location }, i) => [location, headers[i]]));
  return (await planPartitions(run, files)).flatMap((partition) => {
    const header = headerOf.get(partition.file.location);
    return header ? { kind, partition, header } : [];
  });
}

function decodedBytes(source: Source): number {
  if (source.kind === 'history') return source.file.size;
  const { codec, start, end } = source.kind === 'users' ? source.whole : source.partition;
  return (end - start) * codecNamed(codec).expansion;
}

/** One for each thread: its memory takes far longer to set up than a small partition takes to read. */
let scanner: EntityScanner | undefined;

async function extractDump(partition: Partition, spread: Spread, run: TaskRun<Options>): Promise<Work> {
  const byPage = new ExchangeWriter(run, 'by-page', extractedLayout, spread);
  const ofEarlierPage = new ExchangeWriter(run, 'of-earlier-page', extractedLayout);
  const byId = new ExchangeWriter(run, 'by-id', sideLayout, spread);
  const sampler = new TimeSampler(run);
  let title: string | undefined;
  let bucket = 0;
  let earliest: number | undefined;

  const onPage = (page: Page): void => {
    title = page.title;
    bucket = pageBucket(title, spread.buckets);
  };
  const onRevision = (revision: Revision): void => {
    scanner ??= new EntityScanner();
    const row = extractRevision(revision, title ?? '', scanner);
    (title === undefined ? ofEarlierPage : byPage).add(bucket, row);
    const text = run.options.withEntity && row.entity ? revision.escapedText : null;
    if (text)
      byId.add(idBucket(row.id, spread.buckets), {
        id: row.id,
        truth: null,
        meta: null,
        json: decodeText(text).trim(),
      });
    sampler.add(row.id, row.timestamp, text?.length ?? 0);
    earliest = Math.min(earliest ?? row.timestamp, row.timestamp);
  };
  for await (const _ of readDump(run.open(partition), { onPage, onRevision, skip: run.skip })) {
    for (const writer of [byPage, ofEarlierPage, byId]) await writer.drain();
  }
  return {
    byPage: await byPage.close(),
    ofEarlierPage: await ofEarlierPage.close(),
    byId: await byId.close(),
    lastTitle: title,
    times: sampler.samples,
    earliest,
  };
}

async function extractSideFile(
  source: Source & { kind: SideFile },
  spread: Spread,
  run: TaskRun,
): Promise<Work> {
  const { kind, partition, header } = source;
  const byId = new ExchangeWriter(run, 'by-id', sideLayout, spread);
  const batches = readCsv(run.open(partition), header, run, (cells) => {
    const row = sideRowOf(kind, cells, header);
    byId.add(idBucket(row.id, spread.buckets), row);
  });
  for await (const _ of batches) await byId.drain();
  return { byId: await byId.close() };
}

async function extractHistory(file: FileInfo, parts: number, spread: Spread, run: TaskRun): Promise<Work> {
  const byPage = new ExchangeWriter(run, 'by-page', extractedLayout, spread);
  for (const row of await readHistoryPart(file, parts))
    byPage.add(pageBucket(row.title, spread.buckets), row);
  return { byPage: await byPage.close() };
}

function read(source: Source, spread: Spread, run: TaskRun<Options>): Promise<Work> {
  switch (source.kind) {
    case 'dump':
      return extractDump(source.partition, spread, run);
    case 'history':
      return extractHistory(source.file, source.parts, spread, run);
    case 'users':
      return readUserGroups(source.whole, run).then((memberships) => ({ memberships }));
    default:
      return extractSideFile(source, spread, run);
  }
}

/** Reads every input once: revisions go out by page, and the rows of side files by revision id. */
export const extract: Stage<Options, Source & { spread: Spread }, Receipt> = {
  name: 'extract',

  async plan(run) {
    // A wrong file should fail now, and not after the hours that the dump takes.
    await mapRequests(run.inputs, readSiteInfo);
    await loadGivenModel(run);
    const history = historyParts(run.files('history'));
    const sources: Source[] = [
      ...(await mapRequests(run.files('users'), wholeFile)).map((whole) => ({
        kind: 'users' as const,
        whole,
      })),
      ...history.map((file) => ({ kind: 'history' as const, file, parts: history.length })),
      ...(await planSideFiles(run, 'truth')),
      ...(await planSideFiles(run, 'meta')),
      ...(await planPartitions(run, run.inputs)).map((partition) => ({ kind: 'dump' as const, partition })),
    ];
    const buckets = bucketsFor(sources.reduce((sum, source) => sum + decodedBytes(source), 0));
    return sources.map((source) => ({ ...source, spread: { writers: sources.length, buckets } }));
  },

  work: async (task, run) => ({ buckets: task.spread.buckets, ...(await read(task, task.spread, run)) }),
};
