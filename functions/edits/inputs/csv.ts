import { InputError } from '../../../shared/base/errors.ts';
import type { ByteWindow } from '../../../shared/codecs/window.ts';
import type { RowWriter } from '../../../shared/engine/api/exchange.ts';
import type { StageRun } from '../../../shared/engine/api/stage.ts';
import { editFrom, FIELD_NAMES, type FieldName } from '../../../shared/formats/edit-lines.ts';
import { Malformed } from '../../../shared/formats/mediawiki/revision.ts';
import { type CsvHeader, type CsvSchema, readCsvHeader } from '../../../shared/formats/tables/csv-header.ts';
import { readCsv } from '../../../shared/formats/tables/csv-reader.ts';
import type { CsvRow } from '../../../shared/formats/tables/csv-row.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';
import { type Edit, editOf } from '../edit.ts';

const TEXTS = ['text_old', 'text_new', 'added', 'deleted'];
const NUMBERS = ['id', 'revision_id', 'old_size'];

function schemaWith(...required: FieldName[]): CsvSchema<string> {
  const columns = Object.entries(FIELD_NAMES).map(([name, aliases]) => [
    name,
    { aliases, optional: !required.includes(name as FieldName) },
  ]);
  return { columns: Object.fromEntries(columns) };
}

/** Undefined for a file that has no header of edits and is not named as CSV, which is then read as JSON lines. */
export async function editsHeaderOf(file: FileInfo): Promise<CsvHeader | undefined> {
  const refusals: InputError[] = [];
  for (const schema of [schemaWith('text_old', 'text_new'), schemaWith('added', 'deleted')]) {
    try {
      return await readCsvHeader(file, schema);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(error);
    }
  }
  if (/\.[ct]sv(?:\.\w+)?$/i.test(file.location)) throw refusals[0];
  return undefined;
}

/** An id in one spelling: a spreadsheet may have written a number as 1,234,567 or 1234567.0. */
export function idIn(row: CsvRow, column: number): string {
  const text = row.text(column);
  return /^\d{1,3}(?:[,. '’]\d{3})+(?:[.,]0+)?$|^\d+(?:[.,]0+|[.,]\d+E\+?\d+)$/i.test(text)
    ? String(row.wholeNumber(column))
    : text;
}

function cellOf(row: CsvRow, name: string, column: number): string {
  // A wiki ends its lines in LF alone, whatever the file does.
  if (TEXTS.includes(name)) return row.verbatim(column).replace(/\r\n?/g, '\n');
  return NUMBERS.includes(name) ? idIn(row, column) : row.text(column);
}

export function readEditRows(
  window: ByteWindow,
  header: CsvHeader,
  run: StageRun,
  edits: RowWriter<Edit>,
): Promise<void> {
  const columns = Object.entries(header.columns).filter(([, column]) => column >= 0);
  const onRow = (row: CsvRow): void => {
    try {
      const fields = Object.fromEntries(columns.map(([name, column]) => [name, cellOf(row, name, column)]));
      edits.add(editOf(editFrom(fields, window.file)));
    } catch (error) {
      throw error instanceof Malformed ? row.error(`${error.message}.`) : error;
    }
  };
  return run.follow(readCsv(window, header, run, onRow));
}
