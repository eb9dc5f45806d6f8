import { Kernel } from '../../wasm/kernel.ts';
import code from './csv.as.ts?embed';
import { dictionaryOf } from './dictionary.ts';
import type { Batch, Column, ColumnType, TableEncoder } from './table.ts';

const FORMULA = /^'*[=+\-@\t\r]/;
const NUMBER = /^[+-]\d+(\.\d+)?$/;

/** A text cell. What a spreadsheet would run as a formula gets an apostrophe in front. */
export function csvText(text: string): string {
  const inert = FORMULA.test(text) && !NUMBER.test(text) ? `'${text}` : text;
  return inert === '' || /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

const POWERS_OF_TEN = Array.from({ length: 13 }, (_, power) => Number(`1e${power}`));

/** As `toPrecision` rounds, and much faster: a single-precision number times one of those powers is exact. */
function rounded(single: number, digits: number): number {
  const size = Math.abs(single);
  const scale = POWERS_OF_TEN[digits - 1 - Math.floor(Math.log10(size))];
  return scale ? (Math.sign(single) * Math.round(size * scale)) / scale : Number(single.toPrecision(digits));
}

/** The shortest decimal that reads back as the same single-precision number. */
export function formatFloat(value: number): string {
  const single = Math.fround(value);
  if (Number.isInteger(single) || !Number.isFinite(single)) return String(single);
  for (let digits = 6; ; digits++) {
    const short = rounded(single, digits);
    if (Math.fround(short) === single) return String(short);
  }
}

export function formatTimestamp(seconds: number): string {
  return new Date(Math.round(seconds * 1000)).toISOString().replace('.000Z', 'Z');
}

/** The kernel knows a type by its index here. */
const NUMBER_TYPES: ColumnType[] = ['boolean', 'int', 'double', 'float', 'timestamp'];
const FORMATTERS: Partial<Record<ColumnType, (value: number) => string>> = {
  float: formatFloat,
  timestamp: formatTimestamp,
};

type Formatter = Kernel<{
  formatValues(
    out: number,
    bounds: number,
    type: number,
    values: number,
    count: number,
    guarded: number,
  ): void;
  sizeOfCells(codes: number, rows: number, bounds: number): number;
  putLines(out: number, columns: number, count: number, rows: number): number;
}>;

let loaded: Formatter | undefined;

function load(): Formatter {
  const putOther = (at: number, type: number, value: number): number =>
    kernel.write(at, (FORMATTERS[NUMBER_TYPES[type]] ?? String)(value));
  const kernel: Formatter = new Kernel(code, { 'csv.as': { putOther } });
  return kernel;
}

/** Formats each distinct value of a column once, and puts the lines together from those. */
function linesOf(columns: readonly Column[], batch: Batch, guarded: boolean): Uint8Array {
  loaded ??= load();
  const kernel = loaded;
  kernel.clear();
  const rows = batch[0].length;
  const addresses = new Uint32Array(2 * columns.length);
  let size = 0;
  for (const [i, { type }] of columns.entries()) {
    const { count, values, codes } = dictionaryOf(batch[i], type);
    // Quoting at most doubles a string, and no number takes over four times its eight bytes.
    const texts = kernel.reserve((type === 'string' ? 2 : 4) * values.length);
    const [ownCodes, bounds] = [kernel.put(codes), kernel.reserve(4 * count)];
    kernel.call.formatValues(
      texts,
      bounds,
      NUMBER_TYPES.indexOf(type),
      kernel.put(values),
      count,
      Number(guarded),
    );
    size += kernel.call.sizeOfCells(ownCodes, rows, bounds);
    addresses.set([ownCodes, bounds], 2 * i);
  }
  const [table, out] = [kernel.put(new Uint8Array(addresses.buffer)), kernel.reserve(size)];
  return kernel.bytes(out, kernel.call.putLines(out, table, columns.length, rows));
}

/** Unless it is `guarded`, a text that looks like a formula stays as it is. */
export function csvEncoder(columns: readonly Column[], guarded = true): TableEncoder {
  let header = `${columns.map(({ name }) => csvText(name)).join(',')}\n`;
  return {
    encode(batch) {
      const bytes = Buffer.concat([Buffer.from(header), linesOf(columns, batch, guarded)]);
      header = '';
      return bytes;
    },
    finish: () => header,
  };
}
