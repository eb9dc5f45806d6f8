import { type Cell, type CellFormat, keyOf, renderCell, textOf } from './cells.ts';
import { type Cut, cutNote } from './cuts.ts';
import { embedData, type Html, html } from './html.ts';
import { shortened } from './numbers.ts';

interface ColumnLook {
  label: string;
  /** Of the column's numbers. */
  format?: CellFormat;
  /** Holds long text. On a phone, a table with such a column shows each row as a block. */
  wide?: boolean;
}

export type SortKey = string | number | null;

export interface Column<Row> extends ColumnLook {
  cell(row: Row): Cell;
  /** Offers the column's values in a list to filter by. */
  filter?: boolean;
  /** In place of the first part of the cell. */
  sortBy?(row: Row): SortKey;
}

/** A list to filter by that is no column. A row is shown if any of its values is chosen. */
export interface Filter<Row> {
  label: string;
  values(row: Row): readonly string[];
}

export interface Table<Row> {
  /** In the order first shown. All are stored in the page, so keep to some thousands. */
  rows: readonly Row[];
  columns: Column<Row>[];
  filters?: Filter<Row>[];
  /** What a search finds a row by beside the text that it shows, such as another form of a name. */
  keywords?(row: Row): string;
  /** Give it whenever the rows may be only a part of their list. */
  cut?: Cut;
  pageSize?: number;
  /** Said in place of a table with no rows. */
  empty?: string;
}

/** A table as the browser gets it. Each list has an entry for every row. */
export interface TableData {
  columns: (ColumnLook & { numeric: boolean; keys?: SortKey[] })[];
  rows: Cell[][];
  filters: { label: string; values: string[][] }[];
  keywords?: string[];
  pageSize: number;
}

/** The choice for the rows that have no value. */
const NONE = '(none)';
const SEARCHABLE_ROWS = 10;

function classOf({ numeric, wide }: TableData['columns'][number]): string {
  return numeric ? 'numeric' : wide ? 'wide' : '';
}

export function renderRows(columns: TableData['columns'], rows: Cell[][]): Html {
  return html`${rows.map(
    (row) =>
      html`<tr>${columns.map(
        (column, i) =>
          html`<td class="${classOf(column)}" data-label="${column.label}">${renderCell(row[i], column.format)}</td>`,
      )}</tr>`,
  )}`;
}

function stored(cell: Cell): Cell {
  if (typeof cell !== 'number') return cell;
  return Number.isFinite(cell) ? shortened(cell) : null;
}

function choicesOf(values: readonly string[]): string[] {
  const named = values.map((value) => value.replace(/\s+/g, ' ').trim()).filter(Boolean);
  return named.length > 0 ? [...new Set(named)] : [NONE];
}

function filterList({ label, values }: TableData['filters'][number]): Html {
  const choices = [...new Set(values.flat())].sort(
    (a, b) => Number(a === NONE) - Number(b === NONE) || a.localeCompare(b, 'en', { numeric: true }),
  );
  return html`<select aria-label="${label}" autocomplete="off"><option value="">${label}: all</option>${choices.map(
    (value) => html`<option value="${value}">${value}</option>`,
  )}</select>`;
}

function dataOf<Row>({ rows, columns, filters = [], keywords, pageSize = 15 }: Table<Row>): TableData {
  const cells = rows.map((row) => columns.map((column) => stored(column.cell(row))));
  const ofColumns = columns.flatMap(({ label, filter, format }, i) =>
    filter ? { label, values: cells.map((row) => choicesOf([textOf(keyOf(row[i]), format)])) } : [],
  );
  return {
    columns: columns.map(({ label, format, wide, sortBy }, i) => ({
      label,
      format,
      wide,
      numeric: cells.some((row) => typeof keyOf(row[i]) === 'number'),
      keys: sortBy && rows.map((row) => sortBy(row)),
    })),
    rows: cells,
    filters: [
      ...ofColumns,
      ...filters.map(({ label, values }) => ({ label, values: rows.map((row) => choicesOf(values(row))) })),
    ],
    keywords: keywords && rows.map((row) => keywords(row)),
    pageSize,
  };
}

/** A table that can be sorted, searched, filtered and paged. Its first page shows without a script. */
export function table<Row>(spec: Table<Row>): Html {
  const { rows, columns, cut, empty = 'Nothing to show.' } = spec;
  if (rows.length === 0) return html`<p class="empty">${empty}</p>`;
  const data = dataOf(spec);
  const note = cut && cutNote(rows.length, cut);
  const controls = [
    rows.length > SEARCHABLE_ROWS &&
      html`<input type="search" placeholder="Search words, or a “phrase”" aria-label="Search" autocomplete="off">`,
    ...data.filters.map(filterList),
  ].filter(Boolean);
  const head = data.columns.map(
    (column) => html`<th scope="col" class="${classOf(column)}"><button>${column.label}</button></th>`,
  );
  return html`<div class="table ${columns.some(({ wide }) => wide) && 'stacks'}" data-widget="table">
    ${controls.length > 0 && html`<div class="controls">${controls}</div>`}
    <div class="scroll"><table><thead><tr>${head}</tr></thead>
      <tbody>${renderRows(data.columns, data.rows.slice(0, data.pageSize))}</tbody></table></div>
    <div class="pager" hidden><output></output><button>Previous</button><button>Next</button></div>
    ${note && html`<p class="note cut">${note}</p>`}
    ${embedData('table', data)}</div>`;
}
