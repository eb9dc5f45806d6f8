// `--extra-features`: a researcher's own columns, joined by revision id.

import { mapRequests } from '../../../shared/base/concurrency.ts';
import { InputError } from '../../../shared/base/errors.ts';
import { excerpt } from '../../../shared/base/wording.ts';
import { ByteWindow, wholeFile } from '../../../shared/codecs/window.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import { type CsvHeader, type CsvSchema, readCsvHeader } from '../../../shared/formats/tables/csv-header.ts';
import { readCsv } from '../../../shared/formats/tables/csv-reader.ts';
import type { CsvRow } from '../../../shared/formats/tables/csv-row.ts';
import { parseBoolean, parseNumber } from '../../../shared/formats/tables/csv-values.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';
import { featureNamed } from '../features/table.ts';
import { REVISION_ID, type SideRow, sideRow } from '../inputs/side-files.ts';
import type { Frame } from '../learning/frame.ts';
import { type ExtraValues, isMissing } from './extra-values.ts';

export interface ExtraColumn {
  name: string;
  type: 'double' | 'boolean' | 'string';
}

export const EXTRA_SCHEMA: CsvSchema<string> = { columns: { REVISION_ID } };

const ROWS_TO_TELL_TYPES = 1000;
const MOST_COLUMNS = 1000;

/** The file's own columns. One with no name is the row number that pandas and R add. */
const placesIn = ({ names, columns }: CsvHeader): number[] =>
  [...names.keys()].filter((place) => place !== columns.REVISION_ID && names[place] !== '');

async function firstRows(file: FileInfo, header: CsvHeader): Promise<string[][]> {
  const window = new ByteWindow(await wholeFile(file));
  const rows: string[][] = [];
  // The task that reads the file reports what is amiss in it.
  const listener = { warn() {}, skip() {} };
  try {
    const keep = (row: CsvRow): number => rows.push(header.names.map((_, place) => row.text(place)));
    for await (const _ of readCsv(window, header, listener, keep))
      if (rows.length >= ROWS_TO_TELL_TYPES) break;
  } finally {
    await window.close();
  }
  return rows.slice(0, ROWS_TO_TELL_TYPES);
}

/** As accountants and spreadsheets write them: (0.5), 0.5- and 50%. */
const DRESSED_NUMBER = /^[(+-]?\d[\d.,]* ?[)%-]$/;

/** A column that is mostly numbers is one of numbers, so that a slip in it is reported and not learned. */
function typeOf(cells: string[], { decimalMark }: CsvHeader): ExtraColumn['type'] {
  const known = cells.filter((cell) => !isMissing(cell));
  const numbers = known.filter(
    (cell) => typeof parseNumber(cell, decimalMark ?? '.') === 'number' || DRESSED_NUMBER.test(cell),
  );
  if (numbers.length >= 0.9 * known.length) return 'double';
  return known.every((cell) => typeof parseBoolean(cell) === 'boolean') ? 'boolean' : 'string';
}

async function columnsIn(file: FileInfo): Promise<ExtraColumn[]> {
  const refuse = (cause: string): InputError =>
    new InputError(`${file.location} ${cause}`, { file: file.location });
  const header = await readCsvHeader(file, EXTRA_SCHEMA);
  const places = placesIn(header);
  if (places.length === 0) throw refuse('has no column besides REVISION_ID.');
  if (places.length > MOST_COLUMNS)
    throw refuse(`has more than the limit of ${MOST_COLUMNS} extra features.`);
  const rows = await firstRows(file, header);
  return places.map((place) => {
    const name = header.names[place];
    if (header.names.indexOf(name) < place)
      throw refuse(`has two columns named ${excerpt(name)}. Remove one.`);
    if (featureNamed(name))
      throw refuse(`has a column ${excerpt(name)}, as features/ has already. Rename it.`);
    return {
      name,
      type: typeOf(
        rows.map((row) => row[place]),
        header,
      ),
    };
  });
}

/** The columns of all files, each once. Files may share columns, rows or both. */
export async function extraColumnsOf(run: Run): Promise<ExtraColumn[]> {
  const byName = new Map<string, ExtraColumn>();
  for (const column of (await mapRequests(run.files('extraFeatures'), columnsIn)).flat()) {
    if ((byName.get(column.name)?.type ?? 'double') === 'double') byName.set(column.name, column);
  }
  return [...byName.values()];
}

/** Returns what reads the rows of one file. */
export function extraReader(columns: ExtraColumn[], header: CsvHeader): (row: CsvRow) => SideRow {
  const places = columns.map(({ name }) => header.names.indexOf(name));
  const valuesIn = (row: CsvRow): ExtraValues =>
    columns.map(({ type }, i) => {
      const text = row.text(places[i]);
      if (type === 'string') return text || null;
      if (isMissing(text)) return null;
      return type === 'boolean' ? Number(row.boolean(places[i])) : row.number(places[i]);
    });
  return (row) => sideRow(row.wholeNumber(header.columns.REVISION_ID), { extraFeatures: valuesIn(row) });
}

/** The columns for a frame, where each is called `extra:` and its name. */
export function extraFrame(columns: ExtraColumn[], rows: (ExtraValues | null)[]): Frame {
  const entries = columns.map(({ name, type }, i) => [
    `extra:${name}`,
    type === 'string'
      ? rows.map((row) => row?.[i] ?? null)
      : Float64Array.from(rows, (row) => Number(row?.[i] ?? Number.NaN)),
  ]);
  return Object.fromEntries(entries);
}
