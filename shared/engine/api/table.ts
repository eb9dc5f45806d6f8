import { csvEncoder } from '../../formats/tables/csv.ts';
import { parquetEncoder } from '../../formats/tables/parquet.ts';
import type {
  Batch,
  Cell,
  Column,
  ColumnType,
  TableEncoder,
  TableFormat,
} from '../../formats/tables/table.ts';
import { fill } from '../../storage/storage.ts';
import type { Sink } from '../../storage/store.ts';
import type { Run, TaskRun } from './contract.ts';
import type { Target } from './stage.ts';

/** Cells held before they are written as a row group. */
const BATCH_CELLS = 1 << 20;
/** Likewise for the characters in them, which bound a table of long texts. */
const BATCH_CHARACTERS = 16 << 20;
/** A larger batch is cut, since the encoders' memory grows with it and is never given back. */
const GROUP_CELLS = 4 << 20;

function sliceOf(cells: ArrayLike<Cell>, start: number, end: number): ArrayLike<Cell> {
  return cells instanceof Float32Array || cells instanceof Float64Array
    ? cells.subarray(start, end)
    : Array.prototype.slice.call(cells, start, end);
}

const LAST_SHORT_PART = 99_999;

/**
 * `features/part-00007.parquet` for the eighth task. A sixth digit would sort before `part-99999`, so later parts
 * put their number after that one: `part-99999100000`.
 */
export function partPath({ index }: TaskRun, table: string, extension: string): string {
  const number = index > LAST_SHORT_PART ? `${LAST_SHORT_PART}${index}` : String(index).padStart(5, '0');
  return `${table}/part-${number}.${extension}`;
}

/** A task's part of a table. Only a stage's first task writes an empty part, so that the table has its columns. */
export class TableWriter {
  private batch: Cell[][];
  private characters = 0;
  private sink: Sink | undefined;
  private readonly format: TableFormat;
  private readonly encoder: TableEncoder;

  constructor(
    private readonly run: TaskRun,
    private readonly table: string,
    columns: readonly Column[],
  ) {
    this.format = run.options.format ?? 'parquet';
    this.encoder = this.format === 'csv' ? csvEncoder(columns, !run.options.rawCsv) : parquetEncoder(columns);
    this.batch = columns.map(() => []);
  }

  add(row: readonly Cell[]): void {
    for (let i = 0; i < row.length; i++) {
      const cell = row[i];
      if (typeof cell === 'string') this.characters += cell.length;
      this.batch[i].push(cell);
    }
  }

  /** Whether `drain` has anything to do, for loops in which an `await` at every turn would show. */
  get full(): boolean {
    return this.batch[0].length * this.batch.length >= BATCH_CELLS || this.characters >= BATCH_CHARACTERS;
  }

  /** Call between batches of `add`, to keep memory bounded. */
  async drain(): Promise<void> {
    if (this.full) await this.flush();
  }

  /** Writes rows that are already in columns. */
  async write(batch: Batch): Promise<void> {
    await this.flush();
    const rows = Math.ceil(GROUP_CELLS / batch.length);
    for (let start = 0; start < batch[0].length; start += rows) {
      const group =
        batch[0].length <= rows ? batch : batch.map((cells) => sliceOf(cells, start, start + rows));
      await (await this.open()).write(this.encoder.encode(group));
    }
  }

  async close(): Promise<void> {
    await this.flush();
    if (this.sink || this.run.index === 0) await fill(await this.open(), this.encoder.finish());
  }

  private async flush(): Promise<void> {
    const { batch } = this;
    if (batch[0].length === 0) return;
    this.batch = batch.map(() => []);
    this.characters = 0;
    await this.write(batch);
  }

  private async open(): Promise<Sink> {
    this.sink ??= await this.run.createOutput(partPath(this.run, this.table, this.format));
    return this.sink;
  }
}

/** A table whose rows are given as lists of cells, or as batches of columns. */
export function cellTable<Options>(
  name: string,
  columns: readonly Column[] | ((run: Run<Options>) => readonly Column[]),
): Target<TableWriter> {
  return {
    async open(run) {
      const own = typeof columns === 'function' ? columns(run as Run as Run<Options>) : columns;
      const writer = new TableWriter(run, name, own);
      return { writer, buffer: writer, close: () => writer.close() };
    },
  };
}

type CellOf<Type> = (Type extends 'string' ? string : Type extends 'boolean' ? boolean : number) | null;

/** A folder of the results, with a part for each task: `table('words', { word: 'string', count: 'int' })`. */
export function table<const Types extends Record<string, ColumnType>>(
  name: string,
  types: Types,
): Target<{ add(row: { [Name in keyof Types]: CellOf<Types[Name]> }): void }> {
  const columns = Object.entries(types).map(([name, type]) => ({ name, type }));
  return {
    async open(run) {
      const cells = await cellTable(name, columns).open(run);
      return { ...cells, writer: { add: (row) => cells.writer.add(columns.map(({ name }) => row[name])) } };
    },
  };
}
