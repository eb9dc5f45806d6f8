import type { SimulationNodeDatum } from 'd3-force';
import { countOf } from '../../../shared/base/wording.ts';
import { type Html, html } from '../../../shared/report/html.ts';
import type { Overlap } from '../graph/overlap.ts';

const WIDTH = 900;
const HEIGHT = 560;
const MARGIN = 60;
const LONGEST_LABEL = 22;

/** On a phone the picture scrolls sideways, since its labels could not be read if it shrank. */
export const NETWORK_STYLE = `.network-frame{overflow-x:auto}
.network{display:block;width:100%;min-width:720px;height:auto}
.network line{stroke:var(--muted);opacity:.25}
.network .product{fill:var(--muted);opacity:.6}
.network .product.shared{fill:var(--series-1);opacity:1}
.network .company{fill:var(--series-0);stroke:var(--card);stroke-width:1.5}
.network text{fill:var(--text);stroke:var(--card);stroke-width:3;paint-order:stroke;font-size:12px;text-anchor:middle}`;

/** Laid out here, with forces that start from fixed places, so the page needs no script for it. */
export async function drawNetwork({ companies, products }: Overlap): Promise<Html> {
  const d3 = await import('d3-force');
  const nodes: SimulationNodeDatum[] = [...companies, ...products].map(() => ({}));
  const edges = products.flatMap(({ sellers }, i) => sellers.map((seller) => [seller, companies.length + i]));
  const isCompany = (node: number): boolean => node < companies.length;
  d3.forceSimulation(nodes)
    .force('edges', d3.forceLink(edges.map(([source, target]) => ({ source, target }))).distance(45))
    .force(
      'apart',
      d3.forceManyBody().strength((_, node) => (isCompany(node) ? -400 : -25)),
    )
    .force(
      'room',
      d3.forceCollide((_, node) => (isCompany(node) ? 30 : 5)),
    )
    .force('x', d3.forceX().strength(0.05))
    .force('y', d3.forceY().strength(0.1))
    .stop()
    .alphaDecay(0.05)
    .tick(100);

  const along = (axis: 'x' | 'y', length: number): number[] => {
    const places = nodes.map((node) => node[axis] ?? 0);
    const [low, high] = [Math.min(...places), Math.max(...places)];
    return places.map((place) =>
      Math.round(MARGIN + ((place - low) / (high - low) || 0) * (length - 2 * MARGIN)),
    );
  };
  const [x, y] = [along('x', WIDTH), along('y', HEIGHT)];
  const most = Math.max(...companies.map(({ degree }) => degree));
  const radii = companies.map(({ degree }) => Math.round(5 + 9 * Math.sqrt(degree / most)));
  const dot = (node: number, kind: string, radius: number, tip: string): Html =>
    html`<circle class="${kind}" cx="${x[node]}" cy="${y[node]}" r="${radius}"><title>${tip}</title></circle>`;
  const label = (name: string): string =>
    name.length > LONGEST_LABEL ? `${name.slice(0, LONGEST_LABEL)}…` : name;
  return html`<div class="network-frame" tabindex="0"><svg class="network" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="Companies and their products">
    ${edges.map(([a, b]) => html`<line x1="${x[a]}" y1="${y[a]}" x2="${x[b]}" y2="${y[b]}"/>`)}
    ${products.map(({ name, isShared }, i) => dot(companies.length + i, isShared ? 'product shared' : 'product', 4, name))}
    ${companies.map(({ name, degree }, i) => dot(i, 'company', radii[i], `${name}: ${countOf(degree, 'product')}`))}
    ${companies.map(({ name }, i) => html`<text x="${x[i]}" y="${y[i] - radii[i] - 4}">${label(name)}</text>`)}
  </svg></div>`;
}
