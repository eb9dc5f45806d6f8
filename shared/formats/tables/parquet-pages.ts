import { Kernel } from '../../wasm/kernel.ts';
import { dictionaryOf } from './dictionary.ts';
import code from './parquet.as.ts?embed';
import type { Cell, Column, ColumnType } from './table.ts';

export interface Page {
  /** How many values it stands for. */
  count: number;
  snappy: Uint8Array;
  /** Before compression. */
  size: number;
}

/** One column of a row group. Valid until the next is encoded. */
export interface Pages {
  dictionary?: Page;
  data: Page;
  missing: number;
  /** The least and the greatest value as they are stored, unless there is none or one is a long string. */
  bounds?: Uint8Array[];
}

type Encoders = Kernel<{
  putLevels(out: number, codes: number, rows: number, missing: number, levels: number): number;
  putCodes(out: number, codes: number, present: number, count: number): number;
  putBooleans(out: number, codes: number, present: number, values: number): number;
  putFloats(out: number, values: number, count: number): number;
  putIntegers(out: number, values: number, count: number, scale: number): number;
  leastNumber(values: number, count: number, sign: number): number;
  leastString(values: number, end: number, sign: number): number;
  putSnappy(out: number, start: number, end: number): number;
}>;

/** Some bytes of the kernel's memory. */
type Stretch = [start: number, end: number];

const LONGEST_BOUND = 256;

let loaded: Encoders | undefined;

export function pagesOf(cells: ArrayLike<Cell>, column: Column): Pages {
  loaded ??= new Kernel(code);
  const kernel = loaded;
  kernel.clear();
  const rows = cells.length;
  const { count, missing, ...coded } = dictionaryOf(cells, column.type);
  const present = rows - missing;
  const codes = kernel.put(coded.codes);
  const values = kernel.put(coded.values);
  const size = coded.values.length;
  const room = 5 * rows + size + 64;
  const [levels, data, converted] = [kernel.reserve(4 * rows), kernel.reserve(room), kernel.reserve(size)];
  // Snappy grows what it cannot compress by a sixth at most.
  const [dictionaryOut, dataOut] = [kernel.reserve(1.2 * size), kernel.reserve(1.2 * room)];
  const pageOf = (valueCount: number, [start, end]: Stretch, out: number): Page => ({
    count: valueCount,
    snappy: kernel.bytes(out, kernel.call.putSnappy(out, start, end)),
    size: end - start,
  });

  const plain = toPlain(kernel, column, [values, values + size], converted);
  const pages: Omit<Pages, 'data'> = { missing };
  if (count > 0) pages.bounds = boundsOf(kernel, column.type, values, count, plain);
  let end = kernel.call.putLevels(data, codes, rows, missing, levels);
  if (column.type === 'boolean') end = kernel.call.putBooleans(end, codes, present, values);
  else if (count === present) {
    // No value repeats, so the dictionary is the column.
    kernel.bytes(end, data + room).set(kernel.bytes(...plain));
    end += plain[1] - plain[0];
  } else {
    pages.dictionary = pageOf(count, plain, dictionaryOut);
    end = kernel.call.putCodes(end, codes, present, count);
  }
  return { ...pages, data: pageOf(rows, [data, end], dataOut) };
}

/** The distinct values in the PLAIN encoding. Strings and doubles are in it already. */
function toPlain(kernel: Encoders, { name, type }: Column, [start, end]: Stretch, out: number): Stretch {
  const count = (end - start) / 8;
  if (type === 'float') return [out, kernel.call.putFloats(out, start, count)];
  if (type !== 'int' && type !== 'timestamp') return [start, end];
  const outEnd = kernel.call.putIntegers(out, start, count, type === 'int' ? 1 : 1000);
  if (outEnd === 0) throw new RangeError(`The column ${name} holds a number that is no 64-bit integer.`);
  return [out, outEnd];
}

function boundsOf(
  kernel: Encoders,
  type: ColumnType,
  values: number,
  count: number,
  [start, end]: Stretch,
): Uint8Array[] | undefined {
  const bounds = [1, -1].map((sign) => {
    if (type === 'string') {
      const at = kernel.call.leastString(start, end, sign);
      return kernel.bytes(at + 4, at + 4 + new DataView(kernel.bytes(at, at).buffer).getUint32(at, true));
    }
    const index = kernel.call.leastNumber(values, count, sign);
    if (type === 'boolean') return Uint8Array.of(Number(kernel.numbers(values, count)[index] !== 0));
    const width = (end - start) / count;
    return kernel.bytes(start + index * width, start + (index + 1) * width);
  });
  return bounds.every(({ length }) => length <= LONGEST_BOUND) ? bounds : undefined;
}
