import { joined } from '../../../shared/engine/api/exchange.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { cellTable } from '../../../shared/engine/api/table.ts';
import { packArrays } from '../../../shared/formats/arrays.ts';
import { Assembly, type Counts } from '../assembly.ts';
import { CHANGE_COLUMNS, changeRows } from '../changes-table.ts';
import { linked, memberships, placedRows, totals } from '../exchanges.ts';
import { EditReader } from '../features/edit.ts';
import { FEATURES } from '../features/table.ts';
import { mergeSideRows } from '../inputs/side-files.ts';
import { rightsByUser } from '../inputs/user-groups.ts';
import { packFrame } from '../learning/frame.ts';
import { batchesOf, packRows } from '../linking/slice.ts';
import { Tallies } from '../linking/tallies.ts';
import { options } from '../options.ts';
import { extraColumnsOf } from '../research/extra-features.ts';

/** A slice of the history, in time order. */
export interface Slice extends Counts {
  /** These are of items and properties only. */
  positives: number;
  negatives: number;
  since: number | null;
  until: number | null;
  /** Shards: the `RowKeys`, a frame of the features, the same rows as `Linked`, and the rows of `revisions/`. */
  keys: string;
  frame: string;
  rows: string;
  listed: string;
}

const changesTable = cellTable('changes', CHANGE_COLUMNS);

/** Brings together all that is known of each revision in a slice, and writes `features/` and `changes/`. */
export const assemble = stage(
  'assemble',
  { options, from: joined({ linked, totals, placedRows }) },
  async (input, _out, run): Promise<Slice> => {
    const sideRows = mergeSideRows(
      (await input.placedRows.all()).map(({ side }) => side),
      run,
    );
    const tallies = new Tallies();
    await input.totals.each(({ key, tally }) => tallies.byKey.set(key, tally));
    const reader = new EditReader(
      tallies,
      run.options.users ? rightsByUser(await memberships.load(run)) : null,
    );
    const extra = await extraColumnsOf(run);

    const assembly = new Assembly({ reader, sideRows, extra, options: run.options }, input.linked.count);
    const changes = run.options.changes === 'none' ? undefined : await run.writer(changesTable);
    await run.each(batchesOf(await input.linked.all()), (batch) => {
      const judged = assembly.add(batch);
      if (!changes) return;
      for (const { row, edit } of judged)
        for (const cells of changeRows(row, edit.changed)) changes.add(cells);
    });

    const { keys, frame } = assembly.finish();
    const features = await run.writer(
      cellTable('features', [{ name: 'revision_id', type: 'int' }, ...FEATURES, ...extra]),
    );
    await features.write([
      keys.ids,
      ...FEATURES.map(({ name }) => frame[name]),
      ...extra.map(({ name }) => frame[`extra:${name}`]),
    ]);
    return {
      ...assembly.counts,
      positives: keys.labels.filter((label) => label === 1).length,
      negatives: keys.labels.filter((label) => label === 0).length,
      since: keys.times.at(0) ?? null,
      until: keys.times.at(-1) ?? null,
      keys: await saveShard(run, 'keys', packArrays(keys)),
      frame: await saveShard(run, 'frame', packFrame(frame)),
      rows: await saveShard(run, 'rows', packRows(assembly.rows, input.linked.bytes)),
      listed: await saveShard(run, 'listed', assembly.listed.bytes),
    };
  },
);
