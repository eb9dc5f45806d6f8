import { countOf } from '../../../shared/base/wording.ts';
import { type Html, html } from '../../../shared/report/html.ts';
import { formatNumber } from '../../../shared/report/numbers.ts';
import { GONE, type GraphData, type GraphEdge, isSimilarity, valueAt } from './data.ts';

const [WIDTH, HEIGHT, LEFT] = [290, 90, 42];
const LISTED_LINKS = 200;

const dateOf = (time: number): string => formatNumber(time * 1000, 'date');

/** The similarity as a line of steps, above a bar for the times when the link stood. */
function historyOf({ times, values }: GraphEdge, to: number, now: number): Html {
  const from = Math.min(now, times[0]);
  const known = values.filter(isSimilarity);
  const [low, high] = [Math.min(...known), Math.max(...known)];
  const height = known.length > 0 ? HEIGHT : 0;
  const x = (time = to): string => (LEFT + ((WIDTH - LEFT) * (time - from)) / (to - from || 1)).toFixed(1);
  const y = (value: number): string =>
    (high > low ? (height * (high - value)) / (high - low) : height / 2).toFixed(1);
  const line = values.map((value, i) => {
    if (!isSimilarity(value)) return '';
    return `${isSimilarity(values[i - 1]) ? 'L' : 'M'}${x(times[i])} ${y(value)}H${x(times[i + 1])}`;
  });
  const bar = values.map((value, i) =>
    value === GONE ? '' : `M${x(times[i])} ${height + 12}H${x(times[i + 1])}`,
  );
  const ticks = known.length > 0 ? [...new Set([low, high])] : [];
  return html`<svg viewBox="0 -6 ${WIDTH} ${height + 40}" role="img" aria-label="The link's history">
    <path d="${line}"/><path class="stands" d="${bar}"/><path class="now" d="M${x(now)} -4V${height + 18}"/>
    ${ticks.map((value) => html`<text y="${y(value)}" dy="4">${value.toFixed(4)}</text>`)}
    <text y="${height + 16}">linked</text>
    <text x="${LEFT}" y="${height + 32}">${dateOf(from)}</text>
    <text x="${WIDTH}" y="${height + 32}" text-anchor="end">${dateOf(to)}</text></svg>`;
}

export function edgeDetails(graph: GraphData, index: number, time: number): Html {
  const edge = graph.edges[index];
  const [source, target] = [graph.pages[edge.source], graph.pages[edge.target]];
  const value = valueAt(edge, time);
  const cause = target.outside ? 'the target is outside the input' : 'a page has no known word';
  const state = value === GONE ? 'no link' : `linked, with no similarity as ${cause},`;
  return html`<h3><bdi>${source.title}</bdi> → <bdi>${target.title}</bdi></h3>
    <p class="value">${isSimilarity(value) && value.toFixed(4)}
      <small>${isSimilarity(value) ? 'similarity' : state} on ${dateOf(time)}</small></p>
    ${historyOf(edge, graph.to, time)}`;
}

/** A page's links at a time, the most similar first. Each is a button whose value is the edge's index. */
export function pageDetails(graph: GraphData, page: number, time: number): Html {
  const { title, outside } = graph.pages[page];
  const links = [...graph.edges.entries()]
    .filter(([, { source, target }]) => source === page || target === page)
    .map(([index, edge]) => ({ index, edge, value: valueAt(edge, time) }))
    .filter(({ value }) => value !== GONE)
    .map((link) => ({ ...link, value: isSimilarity(link.value) ? link.value : null }))
    .sort((a, b) => (b.value ?? -2) - (a.value ?? -2));
  const rows = links.slice(0, LISTED_LINKS).map(({ index, edge: { source, target }, value }) => {
    const other = graph.pages[source === page ? target : source].title;
    return html`<button value="${index}"><span>${source === page ? '→' : '←'} <bdi>${other}</bdi></span>${formatNumber(value, 'decimal')}</button>`;
  });
  return html`<h3><bdi>${title}</bdi></h3>
    <p class="note">${outside && 'Outside the input. '}${countOf(links.length, 'link')} in this file on ${dateOf(time)}${
      links.length > LISTED_LINKS && `, of which these are the first ${LISTED_LINKS}`
    }.</p><div>${rows}</div>`;
}
