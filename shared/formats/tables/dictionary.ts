import { Kernel } from '../../wasm/kernel.ts';
import code from './dictionary.as.ts?embed';
import { type Cell, type ColumnType, isMissing } from './table.ts';

/**
 * A column as its distinct values and a code per cell, which is where both table writers start. Most columns
 * have few values, so whatever is costly is then done once per value. Valid until the next column is coded.
 */
export interface Dictionary {
  count: number;
  /** Doubles, or UTF-8 strings that each have their size in front as 32 bits. */
  values: Uint8Array;
  /** 32 bits per cell: 0 for a missing one, and otherwise its value's place, from 1. */
  codes: Uint8Array;
  missing: number;
}

type Coder = (
  cells: number,
  rows: number,
  table: number,
  bits: number,
  values: number,
  codes: number,
) => number;

type Coders = Kernel<{ codeNumbers: Coder; codeStrings: Coder; valuesEnd(): number; missingCells(): number }>;

/** What the kernel takes in place of a string's length. */
const [MISSING, REPEATED] = [-1, -2];

let loaded: Coders | undefined;

export function dictionaryOf(cells: ArrayLike<Cell>, type: ColumnType): Dictionary {
  loaded ??= new Kernel(code);
  const kernel = loaded;
  kernel.clear();
  const rows = cells.length;
  const bits = 33 - Math.clz32(rows + 1);
  const table = kernel.reserve(8 << bits);
  const codes = kernel.reserve(4 * rows);
  const [start, end] = type === 'string' ? putStrings(kernel, cells, codes) : putNumbers(kernel, cells);
  const values = kernel.reserve(end - start + 4 * rows);
  const coder = type === 'string' ? kernel.call.codeStrings : kernel.call.codeNumbers;
  return {
    count: coder(start, rows, table, bits, values, codes),
    values: kernel.bytes(values, kernel.call.valuesEnd()),
    codes: kernel.bytes(codes, codes + 4 * rows),
    missing: kernel.call.missingCells(),
  };
}

function putNumbers(kernel: Coders, cells: ArrayLike<Cell>): [start: number, end: number] {
  const start = kernel.reserve(8 * cells.length);
  const numbers = kernel.numbers(start, cells.length);
  if (ArrayBuffer.isView(cells)) numbers.set(cells as ArrayLike<number>);
  else for (let row = 0; row < cells.length; row++) numbers[row] = Number(cells[row] ?? Number.NaN);
  return [start, start + numbers.byteLength];
}

/** One join and one call into Node cost far less than encoding each string. */
function putStrings(kernel: Coders, cells: ArrayLike<Cell>, codes: number): [start: number, end: number] {
  const lengths = new Int32Array(kernel.bytes(codes, codes).buffer, codes, cells.length).fill(MISSING);
  const texts: string[] = [];
  for (let row = 0, latest: Cell = null; row < cells.length; row++) {
    const cell = cells[row];
    if (typeof cell !== 'string' && isMissing(cell)) continue;
    if (cell === latest) lengths[row] = REPEATED;
    else {
      const text = typeof cell === 'string' ? cell : String(cell);
      lengths[row] = text.length;
      texts.push(text);
      latest = cell;
    }
  }
  const joined = texts.join(' ');
  const start = kernel.reserve(3 * joined.length);
  return [start, kernel.write(start, joined)];
}
