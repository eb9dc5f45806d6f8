import { formatCount } from '../../../shared/base/wording.ts';
import { find, readData } from '../../../shared/report/browser/dom.ts';
import { keepState, type State } from '../../../shared/report/browser/state.ts';
import { html } from '../../../shared/report/html.ts';
import { formatNumber } from '../../../shared/report/numbers.ts';
import { searchable } from '../../../shared/report/search.ts';
import { fromStored } from './data.ts';
import { edgeDetails, pageDetails } from './details.ts';
import { type Choice, Drawing } from './drawing.ts';
import { describeDrawing, describeFile } from './status.ts';

const DEFAULT_LIMIT = 60;
/** With fewer pages than this in the input, there is little to see without the pages that they link to. */
const FEW_PAGES = 10;
const PLAY_SECONDS = 20;
const SUGGESTIONS = 12;
const NEIGHBOURS = 12;

const graph = fromStored(readData('graph'));
const [slider, limit, outside, search] = ['time', 'limit', 'outside', 'search'].map((id) =>
  find<HTMLInputElement>(`#${id}`),
);
const [play, details, card] = [find('#play'), find('#details'), find('#details > div')];
const drawing = new Drawing(find('#graph'), graph, choose);
const hasFewPages = graph.pages.filter((page) => !page.outside).length < FEW_PAGES;

/** Pages that the user asked for, which are drawn whatever the limit. */
const pinned = new Set<number>();
let shown: number[] = [];
let choice: Choice | undefined;
/** Whether the card's lists are shown whole. */
let whole = false;
let searchableTitles: string[] | undefined;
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

function refresh(): void {
  const time = slider.valueAsNumber;
  const date = `${formatNumber(time * 1000, 'time')} UTC`;
  find('#date').textContent = date;
  slider.ariaValueText = date;
  find('#status').textContent = describeDrawing(graph, shown, drawing.moveTo(time, choice), time);
  details.hidden = !choice;
  if (choice)
    card.innerHTML = (choice.kind === 'edge' ? edgeDetails : pageDetails)(
      graph,
      choice.index,
      time,
      whole,
    ).markup;
}

/** What must be drawn for a choice to make sense. A page from beyond the limit comes with some of its neighbours. */
function pagesFor({ kind, index }: Choice): number[] {
  if (kind === 'edge') return [graph.edges[index].source, graph.edges[index].target];
  if (shown.includes(index)) return [];
  const edges = graph.edges.filter(({ source, target }) => source === index || target === index);
  return edges.slice(0, NEIGHBOURS).flatMap(({ source, target }) => [source, target]);
}

/** Returns whether it adds a page to those drawn. */
function pin(chosen: Choice | undefined): boolean {
  const missing = (chosen ? pagesFor(chosen) : []).filter((page) => !shown.includes(page));
  for (const page of missing) pinned.add(page);
  return missing.length > 0;
}

function choose(chosen: Choice | undefined): void {
  choice = chosen;
  whole = false;
  if (pin(chosen)) showPages();
  else refresh();
  details.scrollTop = 0;
  drawing.uncover(details);
  remember();
}

/** The titles of a choice, which hold for another run too. No title has a "|". */
function nameOf({ kind, index }: Choice): string {
  const pages = kind === 'page' ? [index] : [graph.edges[index].source, graph.edges[index].target];
  return pages.map((page) => graph.pages[page].title).join('|');
}

function choiceNamed(name: string): Choice | undefined {
  const kind = name.includes('|') ? 'edge' : 'page';
  const index = (kind === 'edge' ? graph.edges : graph.pages).findIndex(
    (_, i) => nameOf({ kind, index: i }) === name,
  );
  return index < 0 ? undefined : { kind, index };
}

function remember(): void {
  save({
    time: slider.valueAsNumber < graph.to ? new Date(1000 * slider.valueAsNumber).toISOString() : undefined,
    limit: limit.valueAsNumber === DEFAULT_LIMIT ? undefined : limit.value,
    outside: outside.checked === hasFewPages ? undefined : String(outside.checked),
    chosen: choice && nameOf(choice),
  });
}

function restore(state: State): void {
  const time = Date.parse(state.time ?? '') / 1000;
  slider.valueAsNumber = Number.isNaN(time) ? graph.to : time;
  limit.valueAsNumber = Number(state.limit) || DEFAULT_LIMIT;
  outside.checked = state.outside ? state.outside === 'true' : hasFewPages;
  choice = state.chosen ? choiceNamed(state.chosen) : undefined;
  pinned.clear();
  shown = pagesWithin(limit.valueAsNumber);
  pin(choice);
  showPages();
  drawing.fit();
  drawing.uncover(details);
}

/** The pages whose titles hold the search, an exact match first. */
function matches(): number[] {
  searchableTitles ??= graph.pages.map(({ title }) => searchable(title));
  const plainTitles = searchableTitles;
  const wanted = searchable(search.value);
  const closeness = (page: number): number =>
    Number(graph.pages[page].title === search.value) + Number(plainTitles[page] === wanted);
  const found = [...plainTitles.keys()].filter((page) => wanted !== '' && plainTitles[page].includes(wanted));
  return found.sort((a, b) => closeness(b) - closeness(a));
}

function goToMatch(): void {
  const [index] = matches();
  choose(index === undefined ? undefined : { kind: 'page', index });
  if (index !== undefined) {
    drawing.centreOn(index);
    drawing.uncover(details);
  } else if (search.value.trim() !== '') {
    details.hidden = false;
    card.textContent = `None of the ${formatCount(graph.pages.length)} pages in this file matches “${search.value}”. links/ has every title.`;
  }
}

function pause(): void {
  if (nextFrame !== undefined) cancelAnimationFrame(nextFrame);
  nextFrame = undefined;
  play.textContent = 'Play';
}

function stop(): void {
  pause();
  remember();
}

function startPlaying(): void {
  const start = slider.valueAsNumber < graph.to ? slider.valueAsNumber : graph.from;
  const began = performance.now();
  const step = (): void => {
    slider.valueAsNumber =
      start + ((graph.to - graph.from) * (performance.now() - began)) / (1000 * PLAY_SECONDS);
    refresh();
    if (slider.valueAsNumber < graph.to) nextFrame = requestAnimationFrame(step);
    else stop();
  };
  play.textContent = 'Pause';
  step();
}

play.addEventListener('click', () => (nextFrame === undefined ? startPlaying() : stop()));
slider.addEventListener('input', () => {
  pause();
  refresh();
});
slider.addEventListener('change', remember);
// A step of the slider is a second, which is too fine for the arrow keys.
slider.addEventListener('keydown', (event) => {
  const direction = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
  if (direction) slider.valueAsNumber += (direction * (graph.to - graph.from)) / 200;
});
for (const control of [limit, outside]) {
  control.addEventListener('change', () => {
    showPages();
    drawing.fit();
    remember();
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
card.addEventListener('click', ({ target }) => {
  const button = target instanceof Element ? target.closest('button') : null;
  if (!button) return;
  const { edge, time } = button.dataset;
  if (edge) return choose({ kind: 'edge', index: Number(edge) });
  if (time) slider.value = time;
  else whole = true;
  stop();
  refresh();
});
find('#close').addEventListener('click', () => choose(undefined));
addEventListener('keydown', ({ key }) => key === 'Escape' && choose(undefined));

Object.assign(slider, { min: graph.from, max: graph.to });
find('#held').textContent = describeFile(graph);
find('#legend').hidden = drawing.bounds.length === 0;
for (const [id, share] of Object.entries({ low: 0, median: 0.5, high: 1 })) {
  find(`#${id}`).textContent = formatNumber(drawing.bounds[share * (drawing.bounds.length - 1)], 'decimal');
}
const save = keepState('graph', restore);
