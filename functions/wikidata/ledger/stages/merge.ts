import type { Run } from '../../../../shared/engine/api/job.ts';
import { tasks } from '../../../../shared/engine/api/sources/tasks.ts';
import { stage } from '../../../../shared/engine/api/stage.ts';
import type { LedgerOptions } from '../options.ts';
import { firstToMerge, LayerReader, stretchesOf, type TableKind } from '../store/layers.ts';
import type { Layer, Segment } from '../store/manifest.ts';
import { writeSegments } from '../store/segment.ts';
import type { TablePart } from '../table.ts';
import { GROWING_TABLES } from '../tables.ts';
import { ledgerOf } from './open.ts';

/** Of records in a task's memory. */
const MERGED_AT_ONCE = 48 << 20;

interface Task extends TablePart {
  table: string;
  kind: TableKind;
  path: string;
}

async function planMerges(run: Run<LedgerOptions>): Promise<Task[]> {
  const opened = await ledgerOf(run);
  if (!opened?.writer) return [];
  const { ledger, before, writer } = opened;
  return GROWING_TABLES.flatMap(({ name, kind }) => {
    const layers = before.tables[name] ?? [];
    return stretchesOf(layers.slice(firstToMerge(layers)), MERGED_AT_ONCE).map((part, i) => ({
      ...part,
      ledger,
      table: name,
      kind,
      path: `${writer}/${name}-merged-${i}`,
    }));
  });
}

/** Makes one layer of a table's newest, where it is time. The run's own layer stays apart, for a repeat. */
export const mergeLedger = stage(
  'merge-ledger',
  { from: tasks(planMerges) },
  async ({ ledger, table, kind, path, stretch, layers }): Promise<{ table: string; segments: Segment[] }> => {
    const records = await new LayerReader(ledger, kind, layers).scan(stretch);
    return { table, segments: await writeSegments(ledger, path, records, kind.isDeflated) };
  },
);

/** A table's layers after that stage. */
export async function afterMerging(run: Run, name: string, layers: Layer[]): Promise<Layer[]> {
  const first = firstToMerge(layers);
  const merged = (await run.receipts(mergeLedger)).flatMap(({ table, segments }) =>
    table === name ? segments : [],
  );
  return first === layers.length ? layers : [...layers.slice(0, first), merged];
}
