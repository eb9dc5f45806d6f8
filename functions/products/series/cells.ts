// The cells of a `--series` file.
import { ByteWindow, wholeFile } from '../../../shared/codecs/window.ts';
import type { CsvHeader } from '../../../shared/formats/tables/csv-header.ts';
import { readCsv } from '../../../shared/formats/tables/csv-reader.ts';
import type { CsvRow } from '../../../shared/formats/tables/csv-row.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';

/** How R, pandas, spreadsheets and databases write a missing value. */
const GAP = /^(?:#?n\/?a|nan|null|none|-)$/i;
/** Also one that cannot be read, which must be refused with its row. */
const NUMBER = /^[^\p{L}]*\d(?:[^\p{L}]|e[-+]?\d)*$/iu;

export function valueIn(row: CsvRow, column: number, header: CsvHeader): number {
  const text = row.text(column);
  // Most cells are plain, and a file has millions.
  if (header.decimalMark !== ',' && /^\d{1,15}(?:\.\d+)?$/.test(text)) return Number(text);
  return GAP.test(text) ? Number.NaN : row.number(column);
}

/** Those of the columns that hold words and never a number, such as names or remarks. */
export async function columnsOfWords(
  file: FileInfo,
  header: CsvHeader,
  columns: number[],
): Promise<Set<number>> {
  const numberless = new Set(columns);
  const worded = new Set<number>();
  const onRow = (row: CsvRow): void => {
    for (const column of numberless) {
      const text = row.text(column);
      if (NUMBER.test(text)) {
        numberless.delete(column);
        worded.delete(column);
      } else if (text !== '' && !GAP.test(text)) worded.add(column);
    }
  };
  // What is amiss in the file is told when it is read for its values.
  const deaf = { warn() {}, skip() {} };
  const window = new ByteWindow(await wholeFile(file));
  try {
    for await (const _ of readCsv(window, header, deaf, onRow)) if (numberless.size === 0) break;
  } finally {
    await window.close();
  }
  return worded;
}
