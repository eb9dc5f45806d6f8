import { sum } from '../base/sums.ts';
import { type Content, type Html, html } from './html.ts';
import { formatNumber, type NumberFormat } from './numbers.ts';

export interface Figure {
  label: string;
  value: number | string | null;
  format?: NumberFormat;
  /** A small line below, such as an interval or a baseline. */
  note?: string;
}

/** A row of large numbers. */
export function keyFigures(figures: Figure[]): Html {
  return html`<dl class="figures">${figures.map(
    ({ label, value, format, note }) =>
      html`<div><dt>${label}</dt><dd>${typeof value === 'string' ? value : formatNumber(value, format)}</dd>${
        note && html`<dd class="note">${note}</dd>`
      }</div>`,
  )}</dl>`;
}

export interface Heading {
  title: string;
  /** A sentence on how to read what follows. */
  caption?: Content;
}

export function card({ title, caption }: Heading, body: Content): Html {
  return html`<div class="card"><h3>${title}</h3>${caption && html`<p class="note">${caption}</p>`}${body}</div>`;
}

/** Cards side by side, and one below the other on a phone. */
export function grid(...cards: Content[]): Html {
  return html`<div class="grid">${cards}</div>`;
}

/** Names with their values, one pair to a line. */
export function facts(pairs: [name: string, value: Content][]): Html {
  return html`<dl class="facts">${pairs.map(([name, value]) => html`<dt>${name}</dt><dd>${value}</dd>`)}</dl>`;
}

export interface Confusion extends Heading {
  classes: readonly string[];
  /** `counts[actual][predicted]` */
  counts: ArrayLike<number>[];
}

/** Each cell is shaded by its share of the row, so that a rare class shows as clearly as a common one. */
export function confusionMatrix({ classes, counts, ...heading }: Confusion): Html {
  const rows = classes.map((name, actual) => {
    const row = Array.from(counts[actual]);
    const total = sum(row);
    const cells = row.map(
      (count, predicted) =>
        html`<td class="${predicted === actual ? 'good' : 'bad'}" style="--share:${(count / total || 0).toFixed(2)}">
          <b>${formatNumber(count)}</b><small>${formatNumber(count / total, 'percent')}</small></td>`,
    );
    return html`<tr><th scope="row">is ${name}</th>${cells}</tr>`;
  });
  const head = classes.map((name) => html`<th scope="col">called ${name}</th>`);
  return card(heading, html`<table class="matrix"><tr><td></td>${head}</tr>${rows}</table>`);
}
