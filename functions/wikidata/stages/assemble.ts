import { joined } from '../../../shared/engine/api/exchange.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { cellTable } from '../../../shared/engine/api/table.ts';
import { packArrays } from '../../../shared/formats/arrays.ts';
import { ByteWriter } from '../../../shared/formats/bytes.ts';
import { CHANGE_COLUMNS, changeRows } from '../changes-table.ts';
import { linked, memberships, placedRows, totals } from '../exchanges.ts';
import { EditReader } from '../features/edit.ts';
import { FEATURES, featureColumns } from '../features/table.ts';
import { isScored } from '../inputs/extracted.ts';
import { mergeSideRows, sideRow, type Verdict } from '../inputs/side-files.ts';
import { rightsByUser } from '../inputs/user-groups.ts';
import { type Frame, packFrame, stackRows } from '../learning/frame.ts';
import { detailsOf, type JudgedEdit, type RowKeys, rowKeysOf, shownOf } from '../learning/row-keys.ts';
import { orderSlice } from '../linking/linked.ts';
import { Tallies } from '../linking/tallies.ts';
import { options } from '../options.ts';
import { type ExtraColumn, extraColumnsOf, extraFrame } from '../research/extra-features.ts';
import { listedLayout } from '../revisions-table.ts';

const ROWS_PER_BATCH = 2048;
const NO_SIDE_ROW = sideRow(Number.NaN);

type Counts = Record<'revisions' | 'vandalism' | 'inTruth' | 'inMeta' | 'inExtra', number>;

/** A slice of the history, in time order. */
export interface Slice extends Counts {
  /** These are of items and properties only. */
  positives: number;
  negatives: number;
  since: number | null;
  until: number | null;
  /** Shards: the `RowKeys`, a frame of the features and of what the queue shows, and the rows of `revisions/`. */
  keys: string;
  frame: string;
  listed: string;
}

const changes = cellTable('changes', CHANGE_COLUMNS);

/** Edits in columns, where they take a fraction of the memory that they do as objects. */
function measure(judged: JudgedEdit[], extra: ExtraColumn[]): { keys: RowKeys; frame: Frame } {
  const edits = judged.map(({ edit }) => edit);
  return {
    keys: rowKeysOf(judged),
    frame: {
      ...featureColumns(edits, FEATURES),
      ...detailsOf(edits),
      ...shownOf(judged),
      ...extraFrame(
        extra,
        judged.map(({ side }) => side.extraFeatures),
      ),
    },
  };
}

/** Brings together all that is known of each revision in a slice, and writes `features/` and `changes/`. */
export const assemble = stage(
  'assemble',
  { options, from: joined({ linked, totals, placedRows }) },
  async (input, _out, run): Promise<Slice> => {
    const { label, users, truth: truthFile } = run.options;
    const rows = orderSlice(await input.linked.all());
    const sideRows = mergeSideRows(
      (await input.placedRows.all()).map(({ side }) => side),
      run,
    );
    const tallies = new Tallies();
    await input.totals.each(({ key, tally }) => tallies.byKey.set(key, tally));
    const rights = users ? rightsByUser(await memberships.load(run)) : null;

    const extra = await extraColumnsOf(run);

    const counts: Counts = { revisions: 0, vandalism: 0, inTruth: 0, inMeta: 0, inExtra: 0 };
    const batches = [];
    const listed = new ByteWriter(1 << 16);
    const changesOut = run.options.changes === 'none' ? undefined : await run.writer(changes);
    do {
      // A reader keeps every comment that it has read, so each batch has its own.
      const reader = new EditReader(tallies, rights);
      const judged: JudgedEdit[] = [];
      for (const row of rows.splice(0, ROWS_PER_BATCH)) {
        const { revision, sessionId, fate } = row;
        const side = sideRows.get(revision.id) ?? NO_SIDE_ROW;
        const { truth, meta, json } = side;
        const edit = isScored(revision) ? reader.next(row, meta) : undefined;
        if (revision.isPast) continue;

        const verdict: Verdict | null = truthFile ? truth : fate;
        const vandalism =
          side.reviewed ?? (verdict && (verdict.rolledBack || (label === 'reverted' && verdict.undone)));
        listedLayout.write(listed, {
          revision,
          isScored: edit !== undefined,
          vandalism,
          json,
          sessionId,
          fate,
        });
        if (edit && changesOut) for (const cells of changeRows(row, edit.changed)) changesOut.add(cells);
        counts.revisions++;
        if (vandalism) counts.vandalism++;
        if (truth) counts.inTruth++;
        if (meta) counts.inMeta++;
        if (side.extraFeatures) counts.inExtra++;
        const reverted = fate.rolledBack || fate.undone || Boolean(truth?.rolledBack || truth?.undone);
        if (edit) judged.push({ edit, row, vandalism, reverted, side });
      }
      batches.push(measure(judged, extra));
      await changesOut?.drain();
    } while (rows.length > 0);

    const keys = stackRows(batches.map((batch) => batch.keys));
    const frame = stackRows(batches.map((batch) => batch.frame));
    const features = await run.writer(
      cellTable('features', [{ name: 'revision_id', type: 'int' }, ...FEATURES, ...extra]),
    );
    await features.write([
      keys.ids,
      ...FEATURES.map(({ name }) => frame[name]),
      ...extra.map(({ name }) => frame[`extra:${name}`]),
    ]);
    return {
      ...counts,
      positives: keys.labels.filter((label) => label === 1).length,
      negatives: keys.labels.filter((label) => label === 0).length,
      since: keys.times.at(0) ?? null,
      until: keys.times.at(-1) ?? null,
      keys: await saveShard(run, 'keys', packArrays(keys)),
      frame: await saveShard(run, 'frame', packFrame(frame)),
      listed: await saveShard(run, 'listed', listed.bytes),
    };
  },
);
