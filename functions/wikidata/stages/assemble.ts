import { InputError } from '../../../shared/base/errors.ts';
import type { Stage, TaskRun } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { TableWriter } from '../../../shared/engine/api/table.ts';
import { type Delivery, loadDelivery, planDeliveries } from '../../../shared/engine/shuffle/buckets.ts';
import { regrouping } from '../../../shared/engine/shuffle/regroup.ts';
import { packArrays } from '../../../shared/formats/arrays.ts';
import { EditReader } from '../features/edit.ts';
import { FEATURES, featureColumns } from '../features/table.ts';
import { isScored } from '../inputs/extracted.ts';
import { type SideRow, sideLayout, type Verdict } from '../inputs/side-files.ts';
import { rightsByUser } from '../inputs/user-groups.ts';
import { type Frame, packFrame, stackRows } from '../learning/frame.ts';
import { detailsOf, type JudgedEdit, type RowKeys, rowKeysOf } from '../learning/row-keys.ts';
import { linkedLayout, orderSlice } from '../linking/linked.ts';
import { sliceTallyLayout, Tallies } from '../linking/tallies.ts';
import type { Options } from '../options.ts';
import { entityCells, revisionCells, revisionColumns } from '../revisions-table.ts';
import { join } from './join.ts';
import { link } from './link.ts';
import { surveyed } from './survey.ts';
import { tally } from './tally.ts';

interface Task {
  rows: Delivery;
  totals: Delivery;
  sideRows: Delivery;
}

const ROWS_PER_BATCH = 2048;

type Counts = Record<'revisions' | 'vandalism' | 'inTruth' | 'inMeta', number>;

/** A slice of the history, in time order. */
export interface Slice extends Counts {
  /** These are of items and properties only. */
  positives: number;
  negatives: number;
  since: number | null;
  until: number | null;
  /** Shards: the `RowKeys`, and a frame of the features and of what the review queue shows. */
  keys: string;
  frame: string;
}

/** One row per revision. Side files may repeat a row, as overlapping ones do, but not contradict it. */
async function loadSideRows(delivery: Delivery, run: TaskRun): Promise<Map<number, SideRow>> {
  const byId = new Map<number, SideRow>();
  for (const row of await loadDelivery(delivery, sideLayout)) {
    const known = byId.get(row.id) ?? row;
    for (const kind of ['truth', 'meta'] as const) {
      if (
        known === row ||
        !known[kind] ||
        !row[kind] ||
        JSON.stringify(known[kind]) === JSON.stringify(row[kind])
      )
        continue;
      const file = run
        .files(kind)
        .map(({ location }) => location)
        .join(', ');
      run.skip(
        new InputError(`${file} has two different rows for revision ${row.id}. Keep one of them.`, { file }),
      );
    }
    known.truth ??= row.truth;
    known.meta ??= row.meta;
    known.json ??= row.json;
    byId.set(row.id, known);
  }
  return byId;
}

/** Edits in columns, where they take a fraction of the memory that they do as objects. */
interface Measured {
  keys: RowKeys;
  frame: Frame;
}

function measure(judged: JudgedEdit[]): Measured {
  const edits = judged.map(({ edit }) => edit);
  return { keys: rowKeysOf(judged), frame: { ...featureColumns(edits, FEATURES), ...detailsOf(edits) } };
}

async function writeFeatures(batches: Measured[], run: TaskRun): Promise<Omit<Slice, keyof Counts>> {
  const keys = stackRows(batches.map((batch) => batch.keys));
  const frame = stackRows(batches.map((batch) => batch.frame));
  const table = new TableWriter(run, 'features', [{ name: 'revision_id', type: 'int' }, ...FEATURES]);
  await table.write([keys.ids, ...FEATURES.map(({ name }) => frame[name])]);
  await table.close();
  return {
    positives: keys.labels.filter((label) => label === 1).length,
    negatives: keys.labels.filter((label) => label === 0).length,
    since: keys.times.at(0) ?? null,
    until: keys.times.at(-1) ?? null,
    keys: await saveShard(run, 'keys', packArrays(keys)),
    frame: await saveShard(run, 'frame', packFrame(frame)),
  };
}

export const regroupSlices = regrouping('regroup-slices', {
  rows: async (run) => (await run.receipts(link)).map(({ bySlice }) => bySlice),
  totals: (run) => run.receipts(tally),
  sideRows: (run) => run.receipts(join),
});

/** Brings together all that is known of each revision in a slice, and writes `revisions/` and `features/`. */
export const assemble: Stage<Options, Task, Slice> = {
  name: 'assemble',

  async plan(run) {
    const slices = [...(await surveyed(run)).sliceStarts.keys()];
    const rows = planDeliveries(await regroupSlices.written(run, 'rows'), slices);
    const totals = planDeliveries(await regroupSlices.written(run, 'totals'), slices);
    const sideRows = planDeliveries(await regroupSlices.written(run, 'sideRows'), slices);
    return slices.map((i) => ({ rows: rows[i], totals: totals[i], sideRows: sideRows[i] }));
  },

  async work(task, run) {
    const { withEntity, label } = run.options;
    const hasTruth = run.files('truth').length > 0;
    const rows = orderSlice(await loadDelivery(task.rows, linkedLayout));
    const sideRows = await loadSideRows(task.sideRows, run);
    const tallies = new Tallies();
    for (const total of await loadDelivery(task.totals, sliceTallyLayout))
      tallies.byKey.set(total.key, total.tally);

    const { memberships } = await surveyed(run);
    const rights = memberships && rightsByUser(memberships);
    const table = new TableWriter(run, 'revisions', revisionColumns(withEntity));
    const counts: Counts = { revisions: 0, vandalism: 0, inTruth: 0, inMeta: 0 };
    const batches: Measured[] = [];
    do {
      // A reader keeps every comment that it has read, so each batch has its own.
      const reader = new EditReader(tallies, rights);
      const judged: JudgedEdit[] = [];
      for (const row of rows.splice(0, ROWS_PER_BATCH)) {
        const { revision } = row;
        const { truth = null, meta = null, json = null } = sideRows.get(revision.id) ?? {};
        const edit = isScored(revision) ? reader.next(row, meta) : undefined;
        if (revision.isPast) continue;

        const verdict: Verdict | null = hasTruth ? truth : row;
        const vandalism = verdict && (verdict.rolledBack || (label === 'reverted' && verdict.undone));
        const cells = revisionCells(revision, vandalism);
        table.add(withEntity ? [...cells, ...entityCells(json)] : cells);
        counts.revisions++;
        if (vandalism) counts.vandalism++;
        if (truth) counts.inTruth++;
        if (meta) counts.inMeta++;
        const reverted = row.rolledBack || row.undone || Boolean(truth?.rolledBack || truth?.undone);
        if (edit) judged.push({ edit, row, vandalism, reverted });
      }
      batches.push(measure(judged));
    } while (rows.length > 0);
    await table.close();
    return { ...counts, ...(await writeFeatures(batches, run)) };
  },
};
