import cytoscape, {
  type Core,
  type EdgeSingular,
  type ElementDefinition,
  type StylesheetJson,
} from 'cytoscape';
import { type GraphData, isSimilarity, standsAt, valueAt } from './data.ts';
import { type Place, placePages } from './places.ts';

/** A page or an edge, by its index in the data. */
export interface Choice {
  kind: 'page' | 'edge';
  index: number;
}

const PADDING = 30;
const LARGEST_FITTED_ZOOM = 1.4;
/** Levels of width and colour. An edge is restyled only when its level changes. */
const LEVELS = 16;

function styles(): StylesheetJson {
  const colour = (name: string): string =>
    getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();
  return [
    {
      selector: 'node',
      style: {
        label: 'data(title)',
        width: 'data(size)',
        height: 'data(size)',
        color: colour('text'),
        'background-color': colour('text'),
        'font-size': 14,
        'min-zoomed-font-size': 5,
        'text-valign': 'bottom',
        'text-margin-y': 3,
        'text-wrap': 'ellipsis',
        'text-max-width': '140px',
        'text-outline-color': colour('page'),
        'text-outline-width': 2.5,
        'text-events': 'yes',
      },
    },
    {
      selector: 'node.outside',
      style: {
        color: colour('muted'),
        'background-color': colour('page'),
        'border-color': colour('muted'),
        'border-width': 1.5,
      },
    },
    {
      selector: 'edge',
      style: {
        width: 1,
        'line-style': 'dashed',
        'line-color': colour('muted'),
        'target-arrow-color': colour('muted'),
        'line-opacity': 0.45,
        'target-arrow-shape': 'triangle',
        'arrow-scale': 0.7,
        'curve-style': 'bezier',
        'control-point-step-size': 16,
      },
    },
    {
      selector: 'edge[level >= 0]',
      style: {
        width: `mapData(level, 0, ${LEVELS}, 0.8, 3.6)`,
        'line-style': 'solid',
        'line-opacity': 1,
        'z-index': (edge: EdgeSingular) => edge.data('level'),
        'line-color': `mapData(level, 0, ${LEVELS}, ${colour('faint')}, ${colour('bright')})`,
        'target-arrow-color': `mapData(level, 0, ${LEVELS}, ${colour('faint')}, ${colour('bright')})`,
      },
    },
    { selector: 'edge.gone', style: { display: 'none' } },
    { selector: 'edge.gone.chosen', style: { display: 'element', 'line-style': 'dotted', width: 2 } },
    { selector: 'node.alone', style: { opacity: 0.25 } },
    { selector: '.aside', style: { opacity: 0.12 } },
    {
      selector: 'node.chosen',
      style: { 'background-color': colour('series-1'), 'font-weight': 'bold', opacity: 1 },
    },
    {
      selector: 'edge.chosen',
      style: {
        'line-color': colour('series-1'),
        'target-arrow-color': colour('series-1'),
        'z-index': LEVELS + 1,
      },
    },
  ];
}

/** The similarities at which each level starts, then the highest. Levels are quantiles, as cosines crowd near 1. */
function boundsOf({ edges }: GraphData): number[] {
  const values = Float64Array.from(edges.flatMap((edge) => edge.values.filter(isSimilarity))).sort();
  if (values.length === 0) return [];
  return Array.from({ length: LEVELS + 1 }, (_, i) => values[Math.floor((i * (values.length - 1)) / LEVELS)]);
}

/** The Cytoscape side of the viewer. */
export class Drawing {
  readonly bounds: number[];
  private readonly cy: Core;
  private readonly places = new Map<number, Place>();

  constructor(
    container: HTMLElement,
    private readonly graph: GraphData,
    onChoice: (choice: Choice | undefined) => void,
  ) {
    this.bounds = boundsOf(graph);
    this.cy = cytoscape({ container, style: styles(), minZoom: 0.05, maxZoom: 4, autounselectify: true });
    this.cy.on('tap', ({ target }) =>
      onChoice(
        target === this.cy
          ? undefined
          : { kind: target.isNode() ? 'page' : 'edge', index: target.data('index') },
      ),
    );
    this.cy.on('dragfree', 'node', ({ target }) =>
      this.places.set(target.data('index'), { ...target.position() }),
    );
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.cy.style(styles()));
  }

  /** Draws these pages and the edges among them. */
  show(pages: number[]): void {
    const { cy, graph, places } = this;
    const degrees = new Map(pages.map((page) => [page, 0]));
    const edges = [...graph.edges.entries()].filter(
      ([, { source, target }]) => degrees.has(source) && degrees.has(target),
    );
    for (const [, { source, target }] of edges) {
      for (const page of [source, target]) degrees.set(page, (degrees.get(page) ?? 0) + 1);
    }
    const aspect = Math.min(2, Math.max(0.5, Math.sqrt(cy.width() / cy.height())));
    placePages(
      pages,
      edges.map(([, edge]) => edge),
      places,
      aspect,
    );
    const elements: ElementDefinition[] = [
      ...pages.map((index) => ({
        data: {
          id: `page${index}`,
          index,
          title: graph.pages[index].title,
          size: 8 + 2.2 * Math.sqrt(degrees.get(index) ?? 0),
        },
        position: { x: 0, y: 0, ...places.get(index) },
        classes: graph.pages[index].outside ? 'outside' : '',
      })),
      ...edges.map(([index, { source, target }]) => ({
        data: { id: `edge${index}`, index, source: `page${source}`, target: `page${target}` },
      })),
    ];
    cy.batch(() => {
      cy.elements().remove();
      cy.add(elements);
    });
  }

  /** Shows the edges as they were at a time, and returns how many stood. */
  moveTo(time: number, choice: Choice | undefined): number {
    const { cy } = this;
    const standing = cy.edges().filter((edge) => standsAt(this.graph.edges[edge.data('index')], time));
    const chosen = cy.getElementById(choice ? `${choice.kind}${choice.index}` : '');
    const near = chosen.connectedEdges().intersection(standing).union(chosen);
    const stressed = near.union(near.connectedNodes());
    const linked = standing.connectedNodes();
    cy.batch(() => {
      for (const edge of standing.toArray()) {
        const level = this.levelOf(valueAt(this.graph.edges[edge.data('index')], time));
        if (edge.data('level') !== level) edge.data('level', level);
      }
      cy.edges().forEach((edge) => void edge.toggleClass('gone', !standing.has(edge)));
      cy.nodes().forEach((node) => void node.toggleClass('alone', !linked.has(node)));
      cy.elements().forEach((element) => {
        element.toggleClass('aside', chosen.nonempty() && !stressed.has(element));
        element.toggleClass('chosen', element.same(chosen));
      });
    });
    return standing.length;
  }

  fit(): void {
    this.cy.fit(undefined, PADDING);
    this.cy.zoom(Math.min(this.cy.zoom(), LARGEST_FITTED_ZOOM)).center();
  }

  centreOn(page: number): void {
    this.cy.zoom(Math.max(this.cy.zoom(), 0.8)).center(this.cy.getElementById(`page${page}`));
  }

  /** Moves what is chosen out from under a card, which stands at the right or, on a phone, across the top. */
  uncover({ offsetLeft: left, offsetTop, offsetHeight }: HTMLElement): void {
    const { cy } = this;
    const chosen = cy.elements('.chosen');
    const { x1, x2, y1, y2 } = chosen.renderedBoundingBox({});
    const bottom = offsetTop + offsetHeight;
    if (chosen.empty() || x2 < left || y1 > bottom) return;
    if (left > cy.width() / 3) cy.panBy({ x: (left - x1 - x2) / 2, y: 0 });
    else cy.panBy({ x: 0, y: (bottom + cy.height() - y1 - y2) / 2 });
  }

  private levelOf(value: number): number {
    return isSimilarity(value) ? this.bounds.findLastIndex((bound) => bound <= value) : -1;
  }
}
