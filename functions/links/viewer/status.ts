import { countOf, formatCount } from '../../../shared/base/wording.ts';
import { type GraphData, standsAt } from './data.ts';

const standingAt = ({ edges }: GraphData, time: number): number =>
  edges.filter((edge) => standsAt(edge, time)).length;

/** What is drawn of the file. */
export function describeDrawing(graph: GraphData, shown: number[], drawn: number, time: number): string {
  if (shown.length === 0) return 'There are no links to draw.';
  const hidden = (outside: boolean): number =>
    graph.pages.filter((page) => page.outside === outside).length -
    shown.filter((page) => graph.pages[page].outside === outside).length;
  const links = standingAt(graph, time) - drawn;
  const leftOut = [
    hidden(false) > 0 && `${countOf(hidden(false), 'page')} over the limit`,
    hidden(true) > 0 && `${countOf(hidden(true), 'page')} outside the input`,
    links > 0 && `${countOf(links, 'link')} of this date`,
  ].filter(Boolean);
  const rest = ` Not drawn: ${leftOut.join('; ')}. Raise the limit, or search for a page.`;
  return `${countOf(drawn, 'link')} among ${countOf(shown.length, 'page')}.${leftOut.length > 0 ? rest : ''}`;
}

/** What the file holds of the run. */
export function describeFile(graph: GraphData): string {
  const { pairs, standing, pages, outsidePages } = graph.totals;
  if (graph.edges.length === pairs) {
    return `This file holds every link of the run: ${formatCount(standing)} that stand at the end, and ${formatCount(pairs - standing)} that have ended.`;
  }
  const own = standingAt(graph, graph.to);
  const outOf = (part: number, whole: number): string => `${formatCount(part)} of ${formatCount(whole)}`;
  return (
    `This file holds ${outOf(own, standing)} links that stand at the end, ${outOf(graph.edges.length - own, pairs - standing)} that have ended, ` +
    `and ${outOf(graph.pages.length, pages + outsidePages)} pages: the most linked, without unused redirects. The rest are in links/.`
  );
}
