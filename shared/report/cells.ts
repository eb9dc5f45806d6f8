import { type Content, Html, html, link } from './html.ts';
import { formatNumber, type NumberFormat } from './numbers.ts';

export type Tone = 'good' | 'warn' | 'bad' | 'plain';

/** What a table can show. The parts of a list stand one below the other, and the first is what sorts. */
export type Cell =
  | string
  | number
  | null
  | { text: string; href?: string | null; style?: 'note' | 'code' }
  | { badge: string; tone?: Tone }
  | { added: string; removed: string }
  | Html
  | Cell[];

/** `score` draws a bar beside a number between 0 and 1. */
export type CellFormat = NumberFormat | 'score';

export function renderCell(cell: Cell, format?: CellFormat): Content {
  if (cell === null) return formatNumber(cell);
  if (typeof cell === 'string') return html`<bdi>${cell}</bdi>`;
  if (typeof cell === 'number') {
    if (format !== 'score') return formatNumber(cell, format);
    return html`<span class="score" style="--share:${cell}">${formatNumber(cell, 'decimal')}</span>`;
  }
  if (Array.isArray(cell)) return cell.map((part) => html`<div>${renderCell(part, format)}</div>`);
  // In the browser it comes from JSON, which has no classes.
  if ('markup' in cell) return new Html(cell.markup);
  if ('badge' in cell) return html`<span class="badge ${cell.tone}">${cell.badge}</span>`;
  if ('text' in cell) return link(html`<bdi class="${cell.style}">${cell.text}</bdi>`, cell.href);
  return [
    cell.removed && html`<del dir="auto">${cell.removed}</del>`,
    cell.added && html`<ins dir="auto">${cell.added}</ins>`,
  ];
}

const BLOCK_TAG = /<\/?(?:br|d[dlt]|details|div|li|p|summary|t[dhr])\b[^>]*>/g;

function textIn(markup: string): string {
  return markup
    .replace(BLOCK_TAG, ' ')
    .replace(/<[^>]*>/g, '')
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(Number(code)));
}

/** The text that a cell shows. */
export function textOf(cell: Cell, format?: CellFormat): string {
  if (cell === null || typeof cell === 'string') return cell ?? '';
  if (typeof cell === 'number') return formatNumber(cell, format === 'score' ? 'decimal' : format);
  if (Array.isArray(cell)) return cell.map((part) => textOf(part, format)).join(' ');
  if ('markup' in cell) return textIn(cell.markup);
  if ('badge' in cell) return cell.badge;
  return 'text' in cell ? cell.text : `${cell.removed} ${cell.added}`;
}

/** What a cell is sorted by. One that shows nothing has no key. */
export function keyOf(cell: Cell): string | number | null {
  if (Array.isArray(cell)) return keyOf(cell[0] ?? null);
  return cell === null || typeof cell === 'number' ? cell : textOf(cell).trim() || null;
}
