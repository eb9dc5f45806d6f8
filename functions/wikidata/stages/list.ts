import type { Run } from '../../../shared/engine/api/job.ts';
import { tasks } from '../../../shared/engine/api/sources/tasks.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { cellTable } from '../../../shared/engine/api/table.ts';
import { loadShard } from '../../../shared/storage/storage.ts';
import { loadRowKeys, UNLABELLED } from '../learning/row-keys.ts';
import { partOf, type Split } from '../learning/split.ts';
import { type Options, options } from '../options.ts';
import { readListed, revisionCells, revisionColumns } from '../revisions-table.ts';
import { assemble } from './assemble.ts';
import { encodedRows } from './encode.ts';

const from = tasks(async (run: Run<Options>) => {
  const split: Split = (await encodedRows(run))?.split ?? { by: 'none' };
  return (await run.receipts(assemble)).map(({ keys, listed }) => ({ keys, listed, split }));
});
const to = cellTable('revisions', (run: Run<Options>) => revisionColumns(run.options.withEntity));

/** Writes `revisions/`, which has had to wait until the labelled rows were split. */
export const list = stage('list', { options, from, to }, async ({ split, ...shards }, out, run) => {
  const keys = await loadRowKeys(shards.keys);
  // The scored revisions are among the listed ones, in the same order.
  let next = 0;
  await run.each(readListed(await loadShard(shards.listed)), (listed) => {
    const row = listed.isScored ? next++ : -1;
    const part = row < 0 || keys.labels[row] === UNLABELLED ? null : partOf(split, keys, row);
    out.add(revisionCells(listed, part, run.options.withEntity));
  });
});
