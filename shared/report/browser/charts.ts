import type { Chart } from '../charts.ts';
import { html } from '../html.ts';
import { find, readData } from './dom.ts';
import { colourOf, draw, seriesOf } from './plots.ts';
import { keepState, nameOf } from './state.ts';

/** A hidden or collapsed card has no width, and a chart needs room for its margins. */
const NARROWEST = 240;

function isEmpty(chart: Chart): boolean {
  if (chart.kind === 'timeline') return chart.spans.length === 0;
  if (chart.kind === 'bars') return chart.bars.every(({ value }) => value === null);
  return chart.series.every(({ points }) => points.every(([, y]) => y === null));
}

export function startChart(root: HTMLElement): void {
  const charts = readData<Chart[]>('charts', root);
  const list = root.querySelector('select');
  const area = find('.plot', root);
  let width = 0;

  function show(): void {
    width = area.clientWidth;
    const chart = charts[list?.selectedIndex ?? 0];
    if (!chart || isEmpty(chart)) {
      area.innerHTML = html`<p class="empty">Nothing to draw.</p>`.markup;
      return;
    }
    const names = seriesOf(chart);
    const keys = names.map((name, i) => html`<li style="--colour:${colourOf(i)}">${name}</li>`);
    area.innerHTML = names.length > 1 ? html`<ul class="legend">${keys}</ul>`.markup : '';
    area.append(draw(chart, Math.max(width, NARROWEST)));
  }

  const save = keepState(nameOf(root), ({ choice }) => {
    if (list)
      list.selectedIndex = Math.max(
        0,
        [...list.options].findIndex(({ value }) => value === choice),
      );
    show();
  });
  list?.addEventListener('input', () => {
    show();
    save({ choice: list.value });
  });
  window.addEventListener('resize', () => area.clientWidth !== width && show());
}
