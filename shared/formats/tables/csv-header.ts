import { isUtf8 } from 'node:buffer';
import { InputError } from '../../base/errors.ts';
import { excerpt } from '../../base/wording.ts';
import { readHead } from '../../codecs/window.ts';
import type { FileInfo } from '../../storage/store.ts';
import { CsvScanner } from './csv-scanner.ts';
import { type DecimalMark, decimalMarkOf } from './csv-values.ts';

/** The columns that a caller reads. Names match whatever their letter case, spaces and punctuation. */
export interface CsvSchema<Name extends string> {
  columns: Record<Name, { aliases?: string[]; optional?: boolean }>;
  /** Allows a file with no header, whose columns come in the order above, by telling a row of data. */
  isData?(cells: string[]): boolean;
}

/** How a file is laid out, as JSON that a plan can hand to its tasks. */
export interface CsvHeader<Name extends string = string> {
  separator: string;
  decimalMark: DecimalMark;
  /** Every column of the file, as the file spells it. */
  names: string[];
  /** The index of each of the schema's columns; -1 for an optional one that the file lacks. */
  columns: Record<Name, number>;
  /** How many cells it takes to reach every required column. */
  needed: number;
  headerless: boolean;
  /** The lines above the header or the first row, each as its cells joined by spaces. */
  titles: string[];
  /** The decoded offset of the line end before the first row, or -1. */
  end: number;
}

const SEPARATORS = [',', ';', '\t', '|'];
const HEAD_BYTES = 256 << 10;
const HEAD_ROWS = 100;
/** The first bytes of .xlsx and .ods, and of .xls. */
const WORKBOOK_MARKS = ['504b0304', 'd0cf11e0'];

interface HeadRow {
  /** Without the empty ones at its end. */
  cells: string[];
  start: number;
  end: number;
}

export const nameKey = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

/**
 * The text of a cell, trimmed, and with what only looks the same (a no-break space, a detached accent) made the
 * same. Bytes that are not UTF-8 are read as Windows-1252, and `onLegacy` hears what UTF-8 made of them.
 */
export function cellText(row: CsvScanner, cell: number, onLegacy?: (asUtf8: string) => void): string {
  const { bytes, starts, ends, quoted } = row;
  if (starts[cell] === ends[cell]) return '';
  let text = bytes.toString('utf8', starts[cell], ends[cell]);
  const isAscii = text.length === ends[cell] - starts[cell] && !text.includes('\ufffd');
  if (!isAscii && !isUtf8(bytes.subarray(starts[cell], ends[cell]))) {
    onLegacy?.(text);
    // Without `stream`, some releases of Node take this encoding for Latin-1 and lose € and curly quotes.
    text = new TextDecoder('windows-1252').decode(bytes.subarray(starts[cell], ends[cell]), { stream: true });
  }
  if (!isAscii) text = text.normalize().replace(/[\u00a0\u202f]/g, ' ');
  text = (quoted[cell] ? text.replaceAll('""', '"') : text).trim();
  // ="007" is how an export keeps a spreadsheet from dropping leading zeros.
  return text.startsWith('="') ? text.replace(/^="([^"]*)"$/, '$1') : text;
}

/** The cells of a row, without the empty ones at its end. */
export function filledCells(row: CsvScanner): string[] {
  const cells = Array.from({ length: row.count }, (_, cell) => cellText(row, cell));
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

function rowsOf(head: Buffer, separator: string): HeadRow[] {
  const scanner = new CsvScanner(separator.charCodeAt(0));
  scanner.bytes = head;
  const rows: HeadRow[] = [];
  for (let start = 0; start < head.length && rows.length < HEAD_ROWS; ) {
    const end = scanner.scan(start);
    if (end === HEAD_BYTES) break;
    const cells = filledCells(scanner);
    if (cells.length > 0) rows.push({ cells, start, end });
    start = end + 1;
  }
  return rows;
}

function indexesIn(cells: string[], { columns }: CsvSchema<string>): number[] {
  const keys = cells.map(nameKey);
  return Object.entries(columns).map(
    ([name, { aliases = [] }]) =>
      [name, ...aliases].map((alias) => keys.indexOf(nameKey(alias))).find((index) => index >= 0) ?? -1,
  );
}

/** The layout of the file if this is its separator, and if that shows a header or, where allowed, data. */
function layoutWith(separator: string, head: Buffer, schema: CsvSchema<string>): CsvHeader | undefined {
  const rows = rowsOf(head, separator);
  const names = Object.keys(schema.columns);
  const required = names.map((name) => !schema.columns[name].optional);
  const widths = rows.map(({ cells }) => cells.length).sort((a, b) => a - b);
  // With no name to look for, a header is told from a title by being as wide as most rows.
  const isHeader = ({ cells }: HeadRow): boolean =>
    required.includes(true)
      ? indexesIn(cells, schema).every((index, i) => index >= 0 || !required[i])
      : cells.length >= widths[widths.length >> 1];
  const isData = ({ cells }: HeadRow): boolean =>
    cells.length > required.lastIndexOf(true) && Boolean(schema.isData?.(cells));

  const headerless = !rows.some(isHeader);
  const first = rows.findIndex(headerless ? isData : isHeader);
  if (first < 0) return undefined;
  const { cells, start, end } = rows[first];
  const width = headerless ? widths[widths.length - 1] : cells.length;
  const indexes = headerless ? names.map((_, i) => (i < width ? i : -1)) : indexesIn(cells, schema);
  return {
    separator,
    decimalMark: decimalMarkOf(rows.slice(first).flatMap((row) => row.cells)),
    names: headerless ? Array.from({ length: width }, (_, i) => names[i] ?? `column ${i + 1}`) : cells,
    columns: Object.fromEntries(names.map((name, i) => [name, indexes[i]])),
    needed: 1 + Math.max(0, ...indexes.filter((_, i) => required[i])),
    headerless,
    titles: rows.slice(0, first).map((row) => row.cells.join(' ')),
    end: headerless ? start - 1 : end,
  };
}

const namedIn = ({ headerless, columns }: CsvHeader): number =>
  headerless ? -1 : Object.values(columns).filter((index) => index >= 0).length;

/** Finds the separator and the header in the first 100 rows of a file. */
export async function readCsvHeader<Name extends string>(
  file: FileInfo,
  schema: CsvSchema<Name>,
): Promise<CsvHeader<Name>> {
  const head = await readHead(file, HEAD_BYTES);
  const declared = /^(?:\ufeff)?"?sep=([\t -~])"?[,;\t|]*[\r\n]/i.exec(head.toString('utf8', 0, 1024));
  const separators = declared ? [declared[1]] : SEPARATORS;
  const [header] = separators
    .flatMap((separator) => layoutWith(separator, head, schema) ?? [])
    .sort((a, b) => namedIn(b) - namedIn(a) || b.names.length - a.names.length);
  const refusal = (cause: string): InputError =>
    new InputError(`${file.location} ${cause}`, { file: file.location, offset: 0 });
  if (!header) throw refusal(whyNoHeader(head, separators, schema));

  const keys = header.names.map(nameKey);
  const twice = Object.values<number>(header.columns).find((i) => i >= 0 && keys.lastIndexOf(keys[i]) > i);
  if (twice !== undefined)
    throw refusal(`has two columns named ${excerpt(header.names[twice])}. Remove one.`);
  return header as CsvHeader<Name>;
}

function whyNoHeader(head: Buffer, separators: string[], schema: CsvSchema<string>): string {
  if (WORKBOOK_MARKS.includes(head.toString('hex', 0, 4))) {
    return 'is a workbook or a zip archive, not CSV. Save the sheet as CSV.';
  }
  const lackedBy = ({ cells }: HeadRow): string[] => {
    const indexes = indexesIn(cells, schema);
    return Object.keys(schema.columns).filter((name, i) => indexes[i] < 0 && !schema.columns[name].optional);
  };
  const [nearest] = separators
    .flatMap((separator) => rowsOf(head, separator))
    .sort((a, b) => lackedBy(a).length - lackedBy(b).length);
  if (!nearest) return head.length < HEAD_BYTES ? 'is empty.' : 'is not CSV: it starts with no whole row.';
  const line = excerpt(head.toString('utf8', nearest.start, nearest.end), 80);
  return `has no column named ${lackedBy(nearest).join(' or ')} in ${line}. Add a header that names it.`;
}
