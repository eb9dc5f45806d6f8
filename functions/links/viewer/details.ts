import { countOf, formatCount } from '../../../shared/base/wording.ts';
import { type Html, html } from '../../../shared/report/html.ts';
import { formatNumber } from '../../../shared/report/numbers.ts';
import { GONE, type GraphData, type GraphEdge, isSimilarity, livesOf, standsAt, valueAt } from './data.ts';

const [WIDTH, HEIGHT, LEFT] = [290, 90, 52];
/** A card is drawn anew at each step of time, so its lists are this short until they are asked for whole. */
const LISTED = 50;
const UNITS = Object.entries({ year: 31_557_600, day: 86_400, hour: 3600, minute: 60, second: 1 });

const dateOf = (time: number): string => formatNumber(time * 1000, 'date');

function lengthOf(seconds: number): string {
  const [unit, length] = UNITS.find(([, own]) => seconds >= 2 * own) ?? ['second', 1];
  return countOf(Math.round(seconds / length), unit);
}

function listOf<Item>(items: Item[], whole: boolean, row: (item: Item) => Html): Html {
  const more = whole ? 0 : items.length - LISTED;
  return html`<div class="list">${(more > 0 ? items.slice(0, LISTED) : items).map(row)}${
    more > 0 && html`<button data-whole>Show the other ${formatCount(more)}</button>`
  }</div>`;
}

/**
 * The similarity as a line of steps, above a bar for the times when the link stood. Most gaps last minutes of
 * many years, far less than a pixel, so each removal has a mark of its own too.
 */
function chartOf(edge: GraphEdge, to: number, now: number): Html {
  const from = Math.min(now, edge.turns[0]);
  const known = edge.values.filter(isSimilarity);
  const [low, high] = [Math.min(...known), Math.max(...known)];
  const height = known.length > 0 ? HEIGHT : 0;
  const x = (time = to): string => (LEFT + ((WIDTH - LEFT) * (time - from)) / (to - from || 1)).toFixed(1);
  const y = (value: number): string =>
    (high > low ? (height * (high - value)) / (high - low) : height / 2).toFixed(1);
  const times = [...new Set([...edge.times, ...edge.turns])].sort((a, b) => a - b);
  const values = times.map((time) => valueAt(edge, time));
  const line = values.map((value, i) => {
    if (!isSimilarity(value)) return '';
    return `${isSimilarity(values[i - 1]) ? 'L' : 'M'}${x(times[i])} ${y(value)}H${x(times[i + 1])}`;
  });
  const lives = livesOf(edge);
  // A life as short as a gap would not show either.
  const bar = lives.map(
    (life) => `M${x(life.from)} ${height + 12}H${Math.max(+x(life.to), +x(life.from) + 0.8)}`,
  );
  const removals = lives.flatMap((life) => (life.to === undefined ? [] : `M${x(life.to)} ${height + 9}v22`));
  const ticks = known.length > 0 ? [...new Set([low, high])] : [];
  return html`<svg viewBox="0 -6 ${WIDTH} ${height + 54}" role="img" aria-label="The link's history">
    <path d="${line}"/><path class="stands" d="${bar}"/><path class="removals" d="${removals}"/>
    <path class="now" d="M${x(now)} -4V${height + 33}"/>
    ${ticks.map((value) => html`<text y="${y(value)}" dy="4">${value.toFixed(4)}</text>`)}
    <text y="${height + 16}">linked</text>${removals.length > 0 && html`<text y="${height + 30}">removed</text>`}
    <text x="${LEFT}" y="${height + 46}">${dateOf(from)}</text>
    <text x="${WIDTH}" y="${height + 46}" text-anchor="end">${dateOf(to)}</text></svg>`;
}

/** Each life is a button with the time at which it began. */
export function edgeDetails(graph: GraphData, index: number, time: number, whole: boolean): Html {
  const edge = graph.edges[index];
  const [source, target] = [graph.pages[edge.source], graph.pages[edge.target]];
  const value = valueAt(edge, time);
  const cause = target.outside
    ? 'the target is outside the input'
    : 'a page is yet to be written, is a redirect or has no known word';
  const state =
    value === GONE ? 'no link' : graph.linksOnly ? 'linked' : `linked, with no similarity as ${cause},`;
  const lives = livesOf(edge);
  const removals = edge.lives - (edge.turns.length % 2);
  const isThinned = edge.times.length < edge.steps;
  const notes = [
    `Added ${countOf(edge.lives, 'time')}, and removed ${countOf(removals, 'time')}.`,
    lives.length < edge.lives &&
      ` This file lacks its ${countOf(edge.lives - lives.length, 'shortest gap')}, which are in links/.`,
    isThinned &&
      ` This file has ${formatCount(edge.times.length)} of its ${formatCount(edge.steps)} similarities. The rest are in similarity/.`,
  ];
  const row = ({ from, to }: (typeof lives)[number]): Html =>
    html`<button data-time="${from}"><span>${formatNumber(from * 1000, 'time')}</span>${to === undefined ? 'still stands' : lengthOf(to - from)}</button>`;
  return html`<h3><bdi>${source.title}</bdi> → <bdi>${target.title}</bdi></h3>
    <p class="value">${isSimilarity(value) && `${isThinned ? '≈ ' : ''}${value.toFixed(4)}`}
      <small>${isSimilarity(value) ? 'similarity' : state} on ${dateOf(time)}</small></p>
    ${chartOf(edge, graph.to, time)}<p class="note">${notes}</p>${listOf(lives, whole, row)}`;
}

/** A page's links: those that stand at a time, the most similar first, and then the others, the most changed first. */
export function pageDetails(graph: GraphData, page: number, time: number, whole: boolean): Html {
  const { title, outside } = graph.pages[page];
  const links = [...graph.edges.entries()].filter(
    ([, { source, target }]) => source === page || target === page,
  );
  const similarityOf = (edge: GraphEdge): number | null => [valueAt(edge, time)].find(isSimilarity) ?? null;
  const standing = links
    .filter(([, edge]) => standsAt(edge, time))
    .sort(([, a], [, b]) => (similarityOf(b) ?? -2) - (similarityOf(a) ?? -2));
  const others = links.filter(([, edge]) => !standsAt(edge, time)).sort(([, a], [, b]) => b.lives - a.lives);

  const row = ([index, edge]: [number, GraphEdge]): Html => {
    const other = graph.pages[edge.source === page ? edge.target : edge.source].title;
    const ended = edge.turns.findLast((turn) => turn <= time);
    const when = ended === undefined ? `from ${dateOf(edge.turns[0])}` : `until ${dateOf(ended)}`;
    return html`<button data-edge="${index}"><span>${edge.source === page ? '→' : '←'} <bdi>${other}</bdi></span>${
      standsAt(edge, time) ? formatNumber(similarityOf(edge), 'decimal') : when
    }</button>`;
  };
  return html`<h3><bdi>${title}</bdi></h3>
    <p class="note">${outside && 'Outside the input. '}${countOf(standing.length, 'link')} in this file on ${dateOf(time)}.</p>
    ${listOf(standing, whole, row)}
    ${others.length > 0 && html`<p class="note">${countOf(others.length, 'link')} at other times.</p>${listOf(others, whole, row)}`}`;
}
