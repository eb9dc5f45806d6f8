// The numbers of fields and of enums here are those of parquet.thrift, in Apache's parquet-format.
import { type Page, type Pages, pagesOf } from './parquet-pages.ts';
import type { Column, ColumnType, TableEncoder } from './table.ts';
import { ThriftWriter } from './thrift.ts';

const MAGIC = Buffer.from('PAR1');
const [DATA_PAGE, DICTIONARY_PAGE] = [0, 2];
const [PLAIN, RLE, RLE_DICTIONARY] = [0, 3, 8];
const [UTF8, TIMESTAMP_MILLIS] = [0, 9];
const SNAPPY = 1;
const OPTIONAL = 1;

const PHYSICAL_TYPES: Record<ColumnType, number> = {
  boolean: 0,
  int: 2,
  timestamp: 2,
  float: 4,
  double: 5,
  string: 6,
};
const CONVERTED_TYPES: Partial<Record<ColumnType, number>> = { string: UTF8, timestamp: TIMESTAMP_MILLIS };

/** Each batch becomes a row group, with one page of data per column. */
export function parquetEncoder(columns: readonly Column[]): TableEncoder {
  const out = new ThriftWriter().raw(MAGIC);
  // The footer's list of row groups, written as each is.
  const groups = new ThriftWriter();
  const totals = { groups: 0, rows: 0, bytes: 0 };
  return {
    encode(batch) {
      const rows = batch[0].length;
      let size = 0;
      groups.open().list(1, 'struct', columns.length);
      for (const [i, column] of columns.entries()) {
        const pages = pagesOf(batch[i], column);
        const chunk = writePages(out, pages, totals.bytes);
        describeChunk(groups, column, pages, chunk);
        size += chunk.size;
      }
      groups.i64(2, size).i64(3, rows).close();
      totals.groups++;
      totals.rows += rows;
      totals.bytes += out.length;
      return out.take();
    },
    finish() {
      const start = out.length;
      describeSchema(out.open().i32(1, 2), columns);
      out.i64(3, totals.rows).list(4, 'struct', totals.groups).raw(groups.take());
      out.binary(6, Buffer.from('winnower')).list(7, 'struct', columns.length);
      // Readers trust bounds only where a column's order is declared.
      for (const _ of columns) out.open().struct(1).close().close();
      out.close();
      const footerSize = Buffer.alloc(4);
      footerSize.writeUInt32LE(out.length - start);
      return out.raw(footerSize).raw(MAGIC).take();
    },
  };
}

/** Where a column of a row group lies in the file, and its size were it not compressed. */
interface Chunk {
  start: number;
  dataStart: number;
  end: number;
  size: number;
}

function writePages(out: ThriftWriter, { dictionary, data }: Pages, offset: number): Chunk {
  const openHeader = (type: number, { size, snappy }: Page): ThriftWriter =>
    out.open().i32(1, type).i32(2, size).i32(3, snappy.length);
  const start = offset + out.length;
  if (dictionary) {
    openHeader(DICTIONARY_PAGE, dictionary).struct(7).i32(1, dictionary.count).i32(2, PLAIN);
    out.close().close().raw(dictionary.snappy);
  }
  const dataStart = offset + out.length;
  openHeader(DATA_PAGE, data).struct(5).i32(1, data.count);
  out.i32(2, dictionary ? RLE_DICTIONARY : PLAIN);
  out.i32(3, RLE).i32(4, RLE).close().close().raw(data.snappy);
  const end = offset + out.length;
  const saved = (page?: Page): number => (page ? page.size - page.snappy.length : 0);
  return { start, dataStart, end, size: end - start + saved(dictionary) + saved(data) };
}

function describeChunk(out: ThriftWriter, { name, type }: Column, pages: Pages, chunk: Chunk): void {
  const { dictionary, data, missing, bounds } = pages;
  const encodings = dictionary ? [PLAIN, RLE, RLE_DICTIONARY] : [PLAIN, RLE];
  out.open().i64(2, 0).struct(3).i32(1, PHYSICAL_TYPES[type]).list(2, 'i32', encodings.length);
  for (const encoding of encodings) out.integer(encoding);
  out.list(3, 'binary', 1).sized(Buffer.from(name)).i32(4, SNAPPY).i64(5, data.count).i64(6, chunk.size);
  out.i64(7, chunk.end - chunk.start).i64(9, chunk.dataStart);
  if (dictionary) out.i64(11, chunk.start);
  out.struct(12).i64(3, missing);
  if (bounds) out.binary(5, bounds[1]).binary(6, bounds[0]);
  out.close().close().close();
}

function describeSchema(out: ThriftWriter, columns: readonly Column[]): void {
  out.list(2, 'struct', columns.length + 1);
  out.open().binary(4, Buffer.from('root')).i32(5, columns.length).close();
  for (const { name, type } of columns) {
    out.open().i32(1, PHYSICAL_TYPES[type]).i32(3, OPTIONAL).binary(4, Buffer.from(name));
    const converted = CONVERTED_TYPES[type];
    if (converted !== undefined) out.i32(6, converted);
    // The logical type: a timestamp, adjusted to UTC, in milliseconds. Readers take it for local time otherwise.
    if (type === 'timestamp')
      out.struct(10).struct(8).boolean(1, true).struct(2).struct(1).close().close().close().close();
    out.close();
  }
}
