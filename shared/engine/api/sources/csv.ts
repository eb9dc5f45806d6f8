import { type CsvHeader, type CsvSchema, readCsvHeader } from '../../../formats/tables/csv-header.ts';
import { readCsv } from '../../../formats/tables/csv-reader.ts';
import type { CsvRow } from '../../../formats/tables/csv-row.ts';
import type { Run } from '../contract.ts';
import type { Source } from '../stage.ts';
import { files } from './files.ts';

export interface CsvRows<Name extends string> {
  /** Its `columns` have the index of each of the schema's columns. */
  header: CsvHeader<Name>;
  each(visit: (row: CsvRow) => void): Promise<void>;
}

/** The rows of CSV files, whatever their separator. `option` is a `fileOption` to read in place of the inputs. */
export function csv<Name extends string, Options = unknown>(
  schema: CsvSchema<Name> | ((run: Run<Options>) => CsvSchema<Name>),
  option?: string,
): Source<CsvRows<Name>, Options> {
  return files<CsvHeader<Name>, CsvRows<Name>, Options>({
    option,
    describe: (file, _index, run) => readCsvHeader(file, typeof schema === 'function' ? schema(run) : schema),
    read: (window, header, run) => ({
      header,
      each: (visit) => run.follow(readCsv(window, header, run, visit)),
    }),
  });
}
