import { countOf, formatCount } from '../../../shared/base/wording.ts';
import { find, readData } from '../../../shared/report/browser/dom.ts';
import { html } from '../../../shared/report/html.ts';
import { formatNumber } from '../../../shared/report/numbers.ts';
import type { GraphData } from './data.ts';
import { edgeDetails, pageDetails } from './details.ts';
import { type Choice, Drawing } from './drawing.ts';

const DEFAULT_LIMIT = 60;
/** With fewer pages than this in the input, there is little to see without the pages that they link to. */
const FEW_PAGES = 10;
const PLAY_SECONDS = 20;
const SUGGESTIONS = 12;
const NEIGHBOURS = 12;

const graph = readData<GraphData>('graph');
const [slider, limit, outside, search] = ['time', 'limit', 'outside', 'search'].map((id) =>
  find<HTMLInputElement>(`#${id}`),
);
const [play, details] = [find('#play'), find('#details')];
const drawing = new Drawing(find('#graph'), graph, choose);

/** Pages that the user asked for, which are drawn whatever the limit. */
const pinned = new Set<number>();
let shown: number[] = [];
let choice: Choice | undefined;
let nextFrame: number | undefined;

/** Pages outside the input get a third of the limit, and whatever the input's own pages leave. */
function pagesWithin(most: number): number[] {
  const own = [...graph.pages.keys()].filter((page) => !graph.pages[page].outside);
  if (!outside.checked) return own.slice(0, most);
  const sources = new Set(own.slice(0, Math.ceil((2 * most) / 3)));
  const targets = graph.edges.filter(({ source }) => sources.has(source)).map(({ target }) => target);
  return [...new Set([...sources, ...targets.filter((page) => graph.pages[page].outside), ...own])].slice(
    0,
    most,
  );
}

function showPages(): void {
  shown = [...new Set([...pagesWithin(Math.max(1, limit.valueAsNumber || DEFAULT_LIMIT)), ...pinned])];
  drawing.show(shown);
  refresh();
}

function describe(standing: number): string {
  const { pages, outsidePages } = graph.totals;
  const shownOutside = shown.filter((page) => graph.pages[page].outside).length;
  const shownInside = shown.length - shownOutside;
  const overLimit = graph.pages.filter((page) => !page.outside).length - shownInside;
  const absent = pages - shownInside - overLimit;
  const leftOut = [
    overLimit > 0 && `${countOf(overLimit, 'page')} over the limit`,
    absent > 0 && `${countOf(absent, 'page')} that this file does not hold (redirects, and the least linked)`,
    outsidePages > shownOutside && `${countOf(outsidePages - shownOutside, 'page')} outside the input`,
  ].filter(Boolean);
  const drawn = `${countOf(standing, 'link')} among ${countOf(shown.length, 'page')}.`;
  return `${shown.length > 0 ? drawn : 'There are no links to draw.'} ${leftOut.length > 0 ? `Left out: ${leftOut.join('; ')}.` : ''}`;
}

function refresh(): void {
  const time = slider.valueAsNumber;
  const date = `${formatNumber(time * 1000, 'time')} UTC`;
  find('#date').textContent = date;
  slider.ariaValueText = date;
  find('#status').textContent = describe(drawing.moveTo(time, choice));
  details.hidden = !choice;
  if (choice)
    details.innerHTML = (choice.kind === 'edge' ? edgeDetails : pageDetails)(
      graph,
      choice.index,
      time,
    ).markup;
}

/** What must be drawn for a choice to make sense. A page from beyond the limit comes with some of its neighbours. */
function pagesFor({ kind, index }: Choice): number[] {
  if (kind === 'edge') return [graph.edges[index].source, graph.edges[index].target];
  if (shown.includes(index)) return [];
  const edges = graph.edges.filter(({ source, target }) => source === index || target === index);
  return edges.slice(0, NEIGHBOURS).flatMap(({ source, target }) => [source, target]);
}

function choose(chosen: Choice | undefined): void {
  choice = chosen;
  const missing = (chosen ? pagesFor(chosen) : []).filter((page) => !shown.includes(page));
  for (const page of missing) pinned.add(page);
  if (missing.length > 0) showPages();
  else refresh();
}

/** Without regard to case, accents and underscores. */
const plain = (text: string): string =>
  text.normalize('NFD').replace(/\p{M}/gu, '').replaceAll('_', ' ').trim().toUpperCase();
const plainTitles = graph.pages.map(({ title }) => plain(title));

/** The pages whose titles hold the search, an exact match first. */
function matches(): number[] {
  const wanted = plain(search.value);
  const closeness = (page: number): number =>
    Number(graph.pages[page].title === search.value) + Number(plainTitles[page] === wanted);
  const found = [...plainTitles.keys()].filter((page) => wanted !== '' && plainTitles[page].includes(wanted));
  return found.sort((a, b) => closeness(b) - closeness(a));
}

function goToMatch(): void {
  const [index] = matches();
  choose(index === undefined ? undefined : { kind: 'page', index });
  if (index !== undefined) drawing.centreOn(index);
  else if (search.value.trim() !== '') {
    details.hidden = false;
    details.textContent = `None of the ${formatCount(graph.pages.length)} pages in this file matches “${search.value}”.`;
  }
}

function pause(): void {
  if (nextFrame !== undefined) cancelAnimationFrame(nextFrame);
  nextFrame = undefined;
  play.textContent = 'Play';
}

function startPlaying(): void {
  const start = slider.valueAsNumber < graph.to ? slider.valueAsNumber : graph.from;
  const began = performance.now();
  const step = (): void => {
    slider.valueAsNumber =
      start + ((graph.to - graph.from) * (performance.now() - began)) / (1000 * PLAY_SECONDS);
    refresh();
    if (slider.valueAsNumber < graph.to) nextFrame = requestAnimationFrame(step);
    else pause();
  };
  play.textContent = 'Pause';
  step();
}

play.addEventListener('click', () => (nextFrame === undefined ? startPlaying() : pause()));
slider.addEventListener('input', () => {
  pause();
  refresh();
});
// A step of the slider is a second, which is too fine for the arrow keys.
slider.addEventListener('keydown', (event) => {
  const direction = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
  if (direction) slider.valueAsNumber += (direction * (graph.to - graph.from)) / 200;
});
for (const control of [limit, outside]) {
  control.addEventListener('change', () => {
    showPages();
    drawing.fit();
  });
}
find('#fit').addEventListener('click', () => drawing.fit());
find('#find').addEventListener('submit', (event) => {
  event.preventDefault();
  goToMatch();
});
search.addEventListener('input', () => {
  const titles = matches()
    .slice(0, SUGGESTIONS)
    .map((page) => graph.pages[page].title);
  find('#titles').innerHTML = html`${titles.map((title) => html`<option value="${title}"></option>`)}`.markup;
  if (titles[0] === search.value || search.value === '') goToMatch();
});
details.addEventListener('click', ({ target }) => {
  const button = target instanceof Element ? target.closest('button') : null;
  if (button) choose({ kind: 'edge', index: Number(button.value) });
});

Object.assign(slider, { min: graph.from, max: graph.to, value: graph.to });
limit.valueAsNumber = DEFAULT_LIMIT;
outside.checked = graph.pages.filter((page) => !page.outside).length < FEW_PAGES;
find('#legend').hidden = drawing.bounds.length === 0;
for (const [id, share] of Object.entries({ low: 0, median: 0.5, high: 1 })) {
  find(`#${id}`).textContent = formatNumber(drawing.bounds[share * (drawing.bounds.length - 1)], 'decimal');
}
showPages();
drawing.fit();
