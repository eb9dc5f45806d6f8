import { InputError } from '../../base/errors.ts';
import { countOf, excerpt } from '../../base/wording.ts';
import { ByteWindow, wholeFile } from '../../codecs/window.ts';
import type { FileInfo } from '../../storage/store.ts';
import { type CsvHeader, type CsvSchema, filledCells, nameKey, readCsvHeader } from './csv-header.ts';
import { CsvRow } from './csv-row.ts';
import { CsvScanner, isLineEnd } from './csv-scanner.ts';

/** Hears of what is amiss in a file. A `Run` or a `TaskRun` is one. */
export interface CsvListener {
  warn(message: string): void;
  /** Without it, the first bad row is thrown. */
  skip?(error: InputError): void;
}

/**
 * Calls `onRow` for each row of data in a partition, and yields whenever the window is used up. An `InputError`
 * from `onRow` skips the row. As in `readLines`, a row belongs to the partition that holds the line end before it.
 */
export async function* readCsv(
  window: ByteWindow,
  header: CsvHeader,
  listener: CsvListener,
  onRow: (row: CsvRow) => void,
): AsyncGenerator<void> {
  let feed = await firstLineEnd(window, header);
  if (feed === undefined) return;
  const rows = new RowReader(window, header, listener, onRow);
  for (;;) {
    feed = rows.readFrom(feed);
    if (window.ended || (feed >= 0 && !window.owns(feed))) break;
    yield;
    await window.more(Math.max(0, feed));
    feed = Math.min(0, feed);
  }
  window.finish(feed);
  yield;
}

/** A small file whole: what `toRow` makes of each of its rows. */
export async function loadCsv<Name extends string, Row>(
  file: FileInfo,
  schema: CsvSchema<Name>,
  listener: CsvListener,
  toRow: (row: CsvRow, header: CsvHeader<Name>) => Row,
): Promise<Row[]> {
  const header = await readCsvHeader(file, schema);
  const window = new ByteWindow(await wholeFile(file));
  const rows: Row[] = [];
  try {
    for await (const _ of readCsv(window, header, listener, (row) => rows.push(toRow(row, header))));
  } finally {
    await window.close();
  }
  return rows;
}

/** The index of the line end before the partition's first row, or undefined if it has none. */
async function firstLineEnd(window: ByteWindow, header: CsvHeader): Promise<number | undefined> {
  await window.more(0);
  if (window.first) {
    while (window.bytes.length <= header.end && (await window.more(0)));
    return header.end;
  }
  if (!window.guessing) return 0;
  let feed = window.bytes.findIndex(isLineEnd);
  while (feed < 0 && window.bytes.length > 0 && window.owns(window.bytes.length - 1)) {
    await window.more(window.bytes.length);
    feed = window.bytes.findIndex(isLineEnd);
  }
  if (feed < 0 || !window.owns(feed)) return undefined;
  window.begin(feed);
  return feed;
}

/** Tells rows of data from blank rows, repeated headers and broken rows. */
class RowReader {
  private readonly scanner: CsvScanner;
  private readonly row: CsvRow;
  private readonly keys: string[];
  /** The schema's first column. Where it starts with a digit, the row is data without a closer look. */
  private readonly telltale: number;

  constructor(
    private readonly window: ByteWindow,
    private readonly header: CsvHeader,
    private readonly listener: CsvListener,
    private readonly onRow: (row: CsvRow) => void,
  ) {
    this.scanner = new CsvScanner(header.separator.charCodeAt(0));
    this.row = new CsvRow(this.scanner, window, header, (asUtf8) => this.noteLegacy(asUtf8));
    this.keys = header.headerless ? [] : header.names.map(nameKey);
    this.telltale = Math.max(0, Object.values(header.columns)[0] ?? 0);
    const title = header.titles.findLast((line) => !/^sep=/i.test(line));
    if (header.headerless && title) this.warn(`is read from the line after ${excerpt(title)}, by position.`);
  }

  /** Reads the whole rows that the window holds and owns. Returns the line end at which it stopped. */
  readFrom(first: number): number {
    const { scanner, window } = this;
    const { bytes, ended } = window;
    const ownsAll = bytes.length === 0 || window.owns(bytes.length - 1);
    scanner.bytes = bytes;
    let feed = first;
    while (feed < bytes.length && (ownsAll || feed < 0 || window.owns(feed))) {
      const end = scanner.scan(feed + 1);
      if (end === bytes.length && !ended) break;
      if (end > feed + 1) this.take(end);
      feed = end;
    }
    return feed;
  }

  private take(end: number): void {
    const { scanner, telltale } = this;
    const first = scanner.bytes[scanner.starts[telltale]];
    const regular = scanner.count === this.header.names.length && !scanner.fault;
    if (!(regular && first >= 0x30 && first <= 0x39) && !this.holdsData()) return;
    try {
      if (!regular) this.checkShape(end);
      this.onRow(this.row);
    } catch (error) {
      if (!(error instanceof InputError && this.listener.skip)) throw error;
      this.listener.skip(error);
    }
  }

  /** False of a blank row, and of the header and titles of a second file that was joined to the first. */
  private holdsData(): boolean {
    const cells = filledCells(this.scanner);
    if (cells.length === 0) return Boolean(this.scanner.fault);
    if (this.header.titles.includes(cells.join(' '))) return false;
    const { keys } = this;
    if (cells.length !== keys.length || !keys.includes(nameKey(cells[0]))) return true;
    const found = cells.map(nameKey);
    if (found.every((key, i) => key === keys[i])) return false;
    if (String(found.sort()) !== String([...keys].sort())) return true;
    // Not a row to skip: every row after it would be misread.
    throw this.row.error('a second header puts the columns in another order. Pass the files one by one.');
  }

  private checkShape(end: number): void {
    const { bytes, start, count, fault } = this.scanner;
    const { names, needed } = this.header;
    if (fault) throw this.row.error(fault);
    const misfit = (advice: string): InputError => {
      const line = excerpt(bytes.toString('utf8', start, end));
      return this.row.error(`the row ${line} has ${countOf(count, 'cell')}, not ${names.length}. ${advice}`);
    };
    if (count > names.length) {
      for (let cell = names.length; cell < count; cell++) {
        if (!this.row.isEmpty(cell)) throw misfit('Put quotes round a cell that holds the separator.');
      }
    } else if (end === bytes.length) throw misfit('The file looks cut short.');
    else if (count < needed) throw misfit('Complete the row or remove it.');
    else this.warn('has rows that end before its last column. Their missing cells were read as empty.');
  }

  private noteLegacy(asUtf8: string): void {
    if (/[^\p{ASCII}\ufffd]/u.test(asUtf8)) {
      throw this.row.error(`the cell ${excerpt(asUtf8)} is only partly UTF-8. Save the file as CSV UTF-8.`);
    }
    this.warn('is not UTF-8, and was read as Windows-1252. If that is wrong, save it as CSV UTF-8.');
  }

  private warn(predicate: string): void {
    this.listener.warn(`${this.window.file} ${predicate}`);
  }
}
