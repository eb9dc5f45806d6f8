import { formatCount } from '../../base/wording.ts';
import { keyOf, textOf } from '../cells.ts';
import { searchable, termsOf } from '../search.ts';
import { renderRows, type SortKey, type TableData } from '../table.ts';
import { find, readData } from './dom.ts';
import { keepState, nameOf, type State } from './state.ts';

const collator = new Intl.Collator(undefined, { numeric: true });

/** Missing values come last in either direction. */
function compare(a: SortKey, b: SortKey, direction: number): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  if (typeof a === 'number' && typeof b === 'number') return direction * (a - b);
  return direction * collator.compare(String(a), String(b));
}

function searchTextsOf({ columns, rows, keywords }: TableData): string[] {
  return rows.map((row, i) =>
    searchable([...row.map((cell, column) => textOf(cell, columns[column].format)), keywords?.[i]].join(' ')),
  );
}

/** Its state is the `search`, the column to `sort` by and the `order`, the `page`, and a choice for each filter. */
export function startTable(root: HTMLElement): void {
  const data = readData<TableData>('table', root);
  const { columns, rows, filters, pageSize } = data;
  const search = root.querySelector<HTMLInputElement>(':scope > .controls input');
  const lists = Array.from(root.querySelectorAll<HTMLSelectElement>(':scope > .controls select'));
  const headers = Array.from(find('thead', root).querySelectorAll('th'));
  const pager = find(':scope > .pager', root);
  const [previous, next] = Array.from(pager.querySelectorAll('button'));
  let texts: string[] | undefined;
  let state: State = {};
  let page = 1;

  function matching(): number[] {
    const terms = termsOf(search?.value ?? '');
    if (terms.length > 0) texts ??= searchTextsOf(data);
    const chosen = lists.map(({ value }) => value);
    const found = [...rows.keys()].filter(
      (row) =>
        terms.every((term) => texts?.[row].includes(term)) &&
        chosen.every((value, i) => !value || filters[i].values[row].includes(value)),
    );
    const column = headers.findIndex(({ ariaSort }) => ariaSort);
    if (column < 0) return found;
    const keys = columns[column].keys ?? rows.map((row) => keyOf(row[column]));
    return found.sort((a, b) => compare(keys[a], keys[b], state.order === 'descending' ? -1 : 1));
  }

  function show(wanted: State): void {
    state = wanted;
    if (search && search.value !== (state.search ?? '')) search.value = state.search ?? '';
    for (const [i, list] of lists.entries()) {
      list.value = state[filters[i].label] ?? '';
      // An address from another run may name a choice that this one lacks.
      if (list.selectedIndex < 0) list.selectedIndex = 0;
    }
    const order = state.order === 'descending' ? 'descending' : 'ascending';
    for (const [i, header] of headers.entries())
      header.ariaSort = columns[i].label === state.sort ? order : null;

    const found = matching();
    const pages = Math.max(1, Math.ceil(found.length / pageSize));
    page = Math.min(pages, Math.max(1, Math.floor(Number(state.page)) || 1));
    const first = (page - 1) * pageSize;
    const shown = found.slice(first, first + pageSize).map((row) => rows[row]);
    find('tbody', root).innerHTML = renderRows(columns, shown).markup;
    const range = `${formatCount(first + 1)}–${formatCount(first + shown.length)}`;
    find('output', pager).textContent =
      shown.length > 0 ? `${range} of ${formatCount(found.length)}` : 'No row matches.';
    previous.disabled = page === 1;
    next.disabled = page === pages;
    pager.hidden = rows.length <= pageSize && shown.length > 0;
  }

  const save = keepState(nameOf(root), show);
  function change(changes: State): void {
    show({ ...state, page: undefined, ...changes });
    save(state);
  }
  function turn(by: number): void {
    change({ page: page + by > 1 ? String(page + by) : undefined });
    const covered = document.querySelector('nav')?.getBoundingClientRect().bottom ?? 0;
    if (root.getBoundingClientRect().top < Math.max(0, covered)) root.scrollIntoView();
  }

  headers.forEach((header, i) => {
    header.addEventListener('click', () => {
      const descending = header.ariaSort ? header.ariaSort === 'ascending' : columns[i].numeric;
      change({ sort: columns[i].label, order: descending ? 'descending' : undefined });
    });
  });
  search?.addEventListener('input', () => change({ search: search.value }));
  for (const [i, list] of lists.entries()) {
    list.addEventListener('input', () => change({ [filters[i].label]: list.value }));
  }
  previous.addEventListener('click', () => turn(-1));
  next.addEventListener('click', () => turn(1));
}
