import { groupOf } from '../../../shared/base/sorted.ts';
import type { Run, Stage, TaskRun } from '../../../shared/engine/api/job.ts';
import { type Delivery, type Exchanged, loadDelivery } from '../../../shared/engine/shuffle/buckets.ts';
import { inheritedPages } from '../../../shared/formats/mediawiki/dump.ts';
import { loadShard } from '../../../shared/storage/storage.ts';
import { bucketOf, INHERITED, type RevisionRow, revisionLayout, type WikiPage } from '../inputs/dump.ts';
import { errorOf, type Fault } from '../inputs/lines.ts';
import { editsOfPage } from '../inputs/page-history.ts';
import type { Options } from '../options.ts';
import { EditWriter, type StoredEdits, shareOut } from '../store.ts';
import { type Read, read } from './read.ts';

interface Pages {
  delivery: Delivery;
  /** By the index of the task that inherited them. */
  inherited: Record<number, WikiPage>;
}

interface Faults {
  shards: { location: string; linesBefore: number }[];
}

const NO_PAGE: WikiPage = { wiki: '', id: 0, title: '' };

function planPages(receipts: Read[], workers: number): Pages[] {
  const open = inheritedPages(receipts.map(({ lastPage }) => lastPage)).map((page) => page ?? NO_PAGE);
  const written = receipts.map(
    ({ revisions }, task): Exchanged => ({
      ...revisions,
      stretches: revisions.stretches.map(([bucket, ...size]) => [
        bucket === INHERITED ? bucketOf(open[task]) : bucket,
        ...size,
      ]),
    }),
  );
  const { firsts, deliveries } = shareOut(written, workers);
  const tasks = deliveries.map((delivery): Pages => ({ delivery, inherited: {} }));
  receipts.forEach(({ revisions }, task) => {
    if (revisions.stretches[0]?.[0] !== INHERITED) return;
    tasks[groupOf(firsts, bucketOf(open[task]))].inherited[task] = open[task];
  });
  return tasks.filter(({ delivery }) => delivery.rows > 0);
}

function planFaults(receipts: Read[]): Faults[] {
  const shards: Faults['shards'] = [];
  let linesBefore = 0;
  for (const { startsFile, lines, faults } of receipts) {
    if (startsFile) linesBefore = 0;
    if (faults) shards.push({ location: faults, linesBefore });
    linesBefore += lines;
  }
  return shards.length > 0 ? [{ shards }] : [];
}

async function reportFaults({ shards }: Faults, run: TaskRun): Promise<void> {
  for (const { location, linesBefore } of shards) {
    const faults: Fault[] = JSON.parse((await loadShard(location)).toString());
    for (const fault of faults) run.skip(errorOf(fault, linesBefore));
  }
}

/** A moved page keeps its id. Without a wiki and an id, only the title tells pages apart. */
function keyOf({ wiki, id, title }: WikiPage): string {
  return `${String(id || 0).padStart(16)} ${wiki} ${wiki && id ? '' : title}`;
}

/** Returns how many revisions it left out. */
async function labelPages({ delivery, inherited }: Pages, out: EditWriter): Promise<number> {
  const pages = new Map<string, { page: WikiPage; newest: number; rows: RevisionRow[] }>();
  for (const row of await loadDelivery(delivery, revisionLayout)) {
    const page = row.page ?? inherited[row.task];
    const key = keyOf(page);
    const entry = pages.get(key) ?? { page, newest: row.id, rows: [] };
    pages.set(key, entry);
    // A move is itself a revision, so the newest one comes with the newest title.
    if (row.id > entry.newest) [entry.page, entry.newest] = [page, row.id];
    entry.rows.push(row);
  }
  let leftOut = 0;
  for (const [, { page, rows }] of [...pages].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const result = editsOfPage(page, rows);
    for (const edit of result.edits) out.add(edit);
    leftOut += result.leftOut;
    await out.drain();
  }
  return leftOut;
}

/** Settles what no partition knows alone: a page's labels and its differences across cuts, and a bad line's number. */
export const join: Stage<Options, Pages | Faults, StoredEdits & { leftOut: number }> = {
  name: 'join',

  async plan(run) {
    const receipts = await run.receipts(read);
    return [...planFaults(receipts), ...planPages(receipts, run.workers)];
  },

  async work(task, run) {
    const edits = new EditWriter(run);
    if ('shards' in task) await reportFaults(task, run);
    const leftOut = 'delivery' in task ? await labelPages(task, edits) : 0;
    return { ...(await edits.close()), leftOut };
  },
};

/** Every edit of the run: those of JSON lines as they stand in the inputs, then those of dumps by page and time. */
export async function storedEdits(run: Run<Options>): Promise<StoredEdits[]> {
  return [...(await run.receipts(read)), ...(await run.receipts(join))];
}
