import { formatCount } from '../../base/wording.ts';
import { type Cell, keyOf, textOf } from '../cells.ts';
import { renderRows, type TableData } from '../table.ts';
import { find, readData } from './dom.ts';

const collator = new Intl.Collator(undefined, { numeric: true });

/** Missing values come last in either direction. */
function compare(first: Cell, second: Cell, direction: number): number {
  const [a, b] = [keyOf(first), keyOf(second)];
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  if (typeof a === 'number' && typeof b === 'number') return direction * (a - b);
  return direction * collator.compare(String(a), String(b));
}

export function startTable(root: HTMLElement): void {
  const { columns, rows, pageSize } = readData<TableData>('table', root);
  const search = root.querySelector('input');
  const lists = Array.from(root.querySelectorAll('select'));
  const headers = Array.from(root.querySelectorAll('th'));
  const pager = find('.pager', root);
  const [previous, next] = Array.from(pager.querySelectorAll('button'));
  let matching = rows;
  let first = 0;

  function showFrom(row: number): void {
    first = row;
    const page = matching.slice(first, first + pageSize);
    find('tbody', root).innerHTML = renderRows(columns, page).markup;
    const range = `${formatCount(first + 1)}–${formatCount(first + page.length)}`;
    find('output', pager).textContent =
      page.length > 0 ? `${range} of ${formatCount(matching.length)}` : 'No row matches.';
    previous.disabled = first === 0;
    next.disabled = first + pageSize >= matching.length;
    pager.hidden = rows.length <= pageSize && page.length > 0;
  }

  function filter(): void {
    const words = search?.value.toLowerCase().match(/\S+/g) ?? [];
    matching = rows.filter((row) => {
      const text = words.length > 0 ? textOf(row).toLowerCase() : '';
      return (
        words.every((word) => text.includes(word)) &&
        lists.every(({ value, dataset }) => !value || String(keyOf(row[Number(dataset.column)])) === value)
      );
    });
    showFrom(0);
  }

  headers.forEach((header, column) => {
    header.addEventListener('click', () => {
      const descending = header.ariaSort ? header.ariaSort === 'ascending' : columns[column].numeric;
      for (const other of headers) other.ariaSort = null;
      header.ariaSort = descending ? 'descending' : 'ascending';
      rows.sort((a, b) => compare(a[column], b[column], descending ? -1 : 1));
      filter();
    });
  });
  root.addEventListener('input', filter);
  previous.addEventListener('click', () => showFrom(first - pageSize));
  next.addEventListener('click', () => showFrom(first + pageSize));
  showFrom(0);
}
