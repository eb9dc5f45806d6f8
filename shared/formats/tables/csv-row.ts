import { isUtf8 } from 'node:buffer';
import type { InputError } from '../../base/errors.ts';
import { excerpt, printable } from '../../base/wording.ts';
import type { ByteWindow } from '../../codecs/window.ts';
import { type CsvHeader, cellText } from './csv-header.ts';
import type { CsvScanner } from './csv-scanner.ts';
import { parseBoolean, parseNumber, parseWholeNumber } from './csv-values.ts';

const ZERO = 0x30;
const UPPER_T = 0x54;
const UPPER_F = 0x46;
const SAFE_DIGITS = 15;

/**
 * The row being read, valid until the next. A column is an index from `header.columns`, and one that the file
 * lacks reads as empty. A cell that does not hold what was asked for throws, and the reader skips its row.
 */
export class CsvRow {
  constructor(
    private readonly scanner: CsvScanner,
    private readonly window: ByteWindow,
    private readonly header: CsvHeader,
    private readonly onLegacy: (asUtf8: string) => void,
  ) {}

  /** As written, less padding: "NA" and "007" stay what they are. */
  text(column: number): string {
    return this.sizeOf(column) === 0 ? '' : cellText(this.scanner, column, this.onLegacy);
  }

  /** With its padding and its spaces of any kind, for a cell that holds a document. */
  verbatim(column: number): string {
    if (this.sizeOf(column) === 0) return '';
    const { bytes, starts, ends, quoted } = this.scanner;
    const written = bytes.subarray(starts[column], ends[column]);
    if (!isUtf8(written)) return this.text(column);
    return quoted[column] ? written.toString().replaceAll('""', '"') : written.toString();
  }

  isEmpty(column: number): boolean {
    const size = this.sizeOf(column);
    if (size === 0) return true;
    const first = this.scanner.bytes[this.scanner.starts[column]];
    return (first < ZERO || first > 0x7f) && this.text(column) === '';
  }

  /** T or F, TRUE or FALSE, 1 or 0, yes or no. */
  boolean(column: number): boolean {
    if (this.sizeOf(column) === 1) {
      const letter = this.scanner.bytes[this.scanner.starts[column]];
      if (letter === UPPER_T || letter === UPPER_F) return letter === UPPER_T;
    }
    return this.checked(column, parseBoolean(this.text(column)));
  }

  /** 1234567, also as 1,234,567 or 1234567.0 or 1.234567E+06. */
  wholeNumber(column: number): number {
    const value = this.digits(column);
    if (value >= 0) return value;
    return this.checked(column, parseWholeNumber(this.text(column), this.header.decimalMark));
  }

  /** With a decimal point or comma. NaN for an empty cell. */
  number(column: number): number {
    const text = this.text(column);
    return text === '' ? Number.NaN : this.checked(column, parseNumber(text, this.header.decimalMark));
  }

  /** An error to throw about this row, with file and place in front of the cause. */
  error(cause: string): InputError {
    return this.window.error(this.scanner.start, cause);
  }

  private sizeOf(column: number): number {
    const { count, starts, ends } = this.scanner;
    return column < 0 || column >= count ? 0 : ends[column] - starts[column];
  }

  /** The value of a cell of plain digits, and otherwise -1. */
  private digits(column: number): number {
    const size = this.sizeOf(column);
    if (size === 0 || size > SAFE_DIGITS) return -1;
    const { bytes, starts, ends } = this.scanner;
    let value = 0;
    for (let at = starts[column], end = ends[column]; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) return -1;
      value = value * 10 + digit;
    }
    return value;
  }

  private checked<Value extends number | boolean>(column: number, parsed: Value | string): Value {
    if (typeof parsed !== 'string') return parsed;
    const name = printable(this.header.names[column] ?? 'a cell');
    const text = this.text(column);
    throw this.error(text === '' ? `${name} is empty in this row.` : `${name} ${excerpt(text)} ${parsed}`);
  }
}
