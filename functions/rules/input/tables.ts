// Facts in CSV or Parquet: three named columns, or the table that the rdf job writes.
import { InputError } from '../../../shared/base/errors.ts';
import { iriTerm, literalTerm, typedTerm } from '../../../shared/formats/rdf/terms.ts';
import {
  type CsvHeader,
  type CsvSchema,
  nameKey,
  readCsvHeader,
} from '../../../shared/formats/tables/csv-header.ts';
import type { CsvRow } from '../../../shared/formats/tables/csv-row.ts';
import { readRange } from '../../../shared/storage/storage.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';
import { COLUMN_NAMES, type OnFact } from './tsv.ts';

const COLUMNS = {
  subject: { aliases: COLUMN_NAMES.subject },
  predicate: { aliases: COLUMN_NAMES.relation },
  object: { aliases: COLUMN_NAMES.object },
  object_kind: { optional: true },
  datatype: { optional: true },
  language: { optional: true },
};
type Name = keyof typeof COLUMNS;
const NAMES = Object.keys(COLUMNS) as Name[];

export interface CsvSource extends CsvHeader<Name> {
  syntax: 'CSV';
}

/** Takes the cells in the order of `COLUMNS`, and tells whether they are a whole fact. */
function tellFact([subject, predicate, object, kind, datatype, language]: string[], onFact: OnFact): boolean {
  if (!subject || !predicate || (!object && kind !== 'literal')) return false;
  const node = (cell: string): string => (cell.startsWith('_:') ? cell : iriTerm(cell));
  const name = (cell: string): string => cell.replace(/[\t\r\n]+/g, ' ');
  if (!kind) onFact(name(subject), name(predicate), name(object));
  else if (kind !== 'literal') onFact(node(subject), node(predicate), node(object));
  else
    onFact(
      node(subject),
      node(predicate),
      language ? literalTerm(object, language) : typedTerm(object, iriTerm(datatype)),
    );
  return true;
}

const INCOMPLETE = 'lacks its subject, relation or object.';

/** Undefined unless the first line is a header of facts, or the file's name says that it is CSV. */
export async function describeCsv(file: FileInfo, firstLine: string): Promise<CsvSource | undefined> {
  const keys = firstLine.split(/[,;|]/).map(nameKey);
  const isHeader = Object.values(COLUMN_NAMES).every((all) =>
    all.some((name) => keys.includes(nameKey(name))),
  );
  if (!isHeader && !/\.csv(\.\w+)?$/i.test(file.location)) return undefined;
  const schema: CsvSchema<Name> = { columns: COLUMNS, isData: (cells) => cells.length === 3 };
  return { ...(await readCsvHeader(file, schema)), syntax: 'CSV' };
}

export function tellRow(row: CsvRow, { columns }: CsvSource, onFact: OnFact): void {
  // The apostrophe keeps a spreadsheet from running the cell, and is no part of the text.
  const cells = NAMES.map((name) => row.text(columns[name]).replace(/^'(?='*[=+\-@])/, ''));
  if (!tellFact(cells, onFact)) throw row.error(`this row ${INCOMPLETE}`);
}

/** Yields after each row group. */
export async function* readParquet(
  file: FileInfo,
  onFact: OnFact,
  skip: (error: InputError) => void,
): AsyncGenerator<void> {
  const { parquetMetadataAsync, parquetReadObjects } = await import('hyparquet');
  const fault = (cause: string): InputError =>
    new InputError(`${file.location} ${cause}`, { file: file.location });
  const unreadable = (error: Error): never => {
    throw error.message.startsWith('parquet') ? fault(`cannot be read: ${error.message}.`) : error;
  };
  const slice = async (start: number, end = file.size): Promise<ArrayBuffer> =>
    new Uint8Array(await readRange({ ...file, start, end })).buffer;
  const buffer = { byteLength: file.size, slice };
  const metadata = await parquetMetadataAsync(buffer).catch(unreadable);
  const present = metadata.schema.slice(1).map(({ name }) => name);
  const named = (alias: string): string[] => present.filter((name) => nameKey(name) === nameKey(alias));
  const own = NAMES.map((name) =>
    [name, ...((COLUMNS[name] as { aliases?: string[] }).aliases ?? [])].flatMap(named).at(0),
  );
  if (!own.slice(0, 3).every(Boolean)) throw fault('has no columns named subject, predicate and object.');
  const columns = own.filter((name) => name !== undefined);
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const rowEnd = rowStart + Number(group.num_rows);
    for (const row of await parquetReadObjects({ file: buffer, metadata, columns, rowStart, rowEnd }).catch(
      unreadable,
    )) {
      rowStart++;
      if (
        !tellFact(
          own.map((name) => String(row[name ?? ''] ?? '')),
          onFact,
        )
      )
        skip(fault(`has a row ${rowStart} that ${INCOMPLETE}`));
    }
    yield;
  }
}
