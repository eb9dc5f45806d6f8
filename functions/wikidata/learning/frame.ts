import { deserialize, serialize } from 'node:v8';
import { packArrays, type TypedArray, unpackArrays } from '../../../shared/formats/arrays.ts';
import { gather } from '../../../shared/learn/matrix.ts';

export type Numbers = Float32Array | Float64Array;
export type Strings = (string | null)[];

/** Columns of equal length, by name. NaN and `null` are missing values. */
export type Frame = Record<string, Numbers | Strings>;

/** Most columns have few values. Each is stored once, and so is in memory once when it is read back. */
function packStrings(column: Strings): Buffer {
  const codeOf = new Map<string | null, number>();
  const codes = new Uint32Array(column.length);
  for (let row = 0; row < column.length; row++) {
    const value = column[row];
    let code = row > 0 && value === column[row - 1] ? codes[row - 1] : codeOf.get(value);
    if (code === undefined) {
      code = codeOf.size;
      codeOf.set(value, code);
    }
    codes[row] = code;
  }
  return serialize([[...codeOf.keys()], codes]);
}

function unpackStrings(packed: Uint8Array): Strings {
  const [values, codes]: [Strings, Uint32Array] = deserialize(packed);
  return gatherStrings(values, codes);
}

function gatherStrings(values: Strings, indices: ArrayLike<number>): Strings {
  const picked: Strings = new Array(indices.length);
  for (let i = 0; i < picked.length; i++) picked[i] = values[indices[i]];
  return picked;
}

/** Numbers are stored in single precision, which is what the learners take. */
export function packFrame(frame: Frame): Buffer {
  const arrays: Record<string, TypedArray> = {};
  for (const [name, column] of Object.entries(frame)) {
    arrays[name] = Array.isArray(column) ? packStrings(column) : new Float32Array(column);
  }
  return packArrays(arrays);
}

export function unpackFrame(shard: Buffer): Frame {
  const frame: Frame = {};
  for (const [name, array] of Object.entries(
    unpackArrays<Record<string, Float32Array | Uint8Array>>(shard),
  )) {
    frame[name] = array instanceof Uint8Array ? unpackStrings(array) : array;
  }
  return frame;
}

type Column = TypedArray | Strings;

const emptyLike = <C extends Column>(column: C, length: number): C =>
  new (column.constructor as new (length: number) => C)(length);

function mapColumns<Columns extends Record<keyof Columns, Column>>(
  columns: Columns,
  change: (column: Column, name: keyof Columns) => Column,
): Columns {
  const entries = Object.entries<Column>(columns).map(([name, column]) => [
    name,
    change(column, name as keyof Columns),
  ]);
  return Object.fromEntries(entries);
}

/** Some rows of any set of columns. */
export function takeRows<Columns extends Record<keyof Columns, Column>>(
  columns: Columns,
  rows: number[],
): Columns {
  return mapColumns(columns, (column) => {
    // A loop that sees one kind of array is ten times as fast, and nearly all columns are of these two.
    if (column instanceof Float32Array) return gather(column, rows);
    if (Array.isArray(column)) return gatherStrings(column, rows);
    const taken = emptyLike(column, rows.length);
    for (let i = 0; i < rows.length; i++) taken[i] = column[rows[i]];
    return taken;
  });
}

export function firstRows(frame: Frame, rows: number): Frame {
  return mapColumns(frame, (column) =>
    Array.isArray(column) ? column.slice(0, rows) : column.subarray(0, rows),
  );
}

/** Sets of the same columns, one below the other. */
export function stackRows<Columns extends Record<keyof Columns, Column>>(parts: Columns[]): Columns {
  return mapColumns(parts[0], (first, name) => {
    const columns = parts.map((part) => part[name] as Column);
    // `flat` is far slower.
    if (Array.isArray(first)) return first.concat(...(columns.slice(1) as Strings[]));
    const stacked = emptyLike(
      first,
      columns.reduce((rows, column) => rows + column.length, 0),
    );
    let row = 0;
    for (const column of columns as TypedArray[]) {
      stacked.set(column, row);
      row += column.length;
    }
    return stacked;
  });
}
