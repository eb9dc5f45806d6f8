import { countOf, formatCount } from '../../../shared/base/wording.ts';
import { card, grid } from '../../../shared/report/blocks.ts';
import { type Chart, chart, chartPicker, type Lines, type Point } from '../../../shared/report/charts.ts';
import { cutNote } from '../../../shared/report/cuts.ts';
import type { Section } from '../../../shared/report/page.ts';
import { table } from '../../../shared/report/table.ts';
import type { CrawlCounts } from '../crawl-counts.ts';
import { COMPARED_COMPANIES, type Overlap } from '../graph/overlap.ts';
import type { Derivatives } from '../series/derivatives.ts';
import type { CompanySeries, Timeline } from '../stages/derive.ts';
import { drawNetwork } from './network.ts';

const LABELS: Record<string, string> = {
  'json-ld': 'JSON-LD',
  microdata: 'Microdata',
  rdfa: 'RDFa',
  opengraph: 'Open Graph',
  'n-quads': 'N-Quads',
  sku: 'SKU',
  gtin: 'GTIN',
  mpn: 'MPN',
  pagerank: 'PageRank',
};
const MOST_BARS = 10;

/** Of a snapshot's whole graph. */
type GraphSize = Record<'companies' | 'products' | 'sharedProducts', number>;

const labelOf = (name: string): string =>
  Object.hasOwn(LABELS, name) ? LABELS[name] : name.replaceAll('_', ' ');

function bars(label: string, counts: Record<string, number>): Chart {
  const ranked = Object.entries(counts).sort(([a, left], [b, right]) => right - left || (a < b ? -1 : 1));
  return {
    kind: 'bars',
    x: { label },
    bars: ranked.slice(0, MOST_BARS).map(([name, value]) => ({ label: labelOf(name), value })),
  };
}

export function markupSection(found: CrawlCounts): Section {
  const { totals } = found;
  const charts: [string, string, Record<string, number>][] = [
    ['Syntaxes', 'pages', found.pagesBySyntax],
    ['schema.org types', 'pages', found.pagesByType],
    ['What offers give', 'offers', totals.offers > 0 ? found.offersWith : {}],
    ['Records', 'records', found.recordsByType],
  ];
  return {
    title: 'Markup',
    intro: `Markup was found on ${countOf(totals.pagesWithMarkup, 'page')}, and gave ${countOf(totals.triples, 'triple')}.`,
    body: grid(
      charts.map(([title, unit, counts]) => {
        const total = Object.keys(counts).length;
        const caption = cutNote(MOST_BARS, { total, kept: 'commonest', rest: 'summary.json' });
        return total > 0 && chart({ title, caption }, bars(unit, counts));
      }),
    ),
  };
}

function captionOf({ companies, products }: Overlap, size: GraphSize): string {
  const some = (drawn: number, total: number, one: string, many?: string): string =>
    drawn < total
      ? `${formatCount(drawn)} of the ${countOf(total, one, many)}`
      : `the ${countOf(total, one, many)}`;
  const shared = products.filter(({ isShared }) => isShared).length;
  const chosen = size.sharedProducts > 0 ? 'those that share the most' : 'those with the most products';
  const isCut = companies.length < size.companies;
  const sentences = [
    `Blue dots are ${some(companies.length, size.companies, 'company', 'companies')}${isCut ? `, ${chosen}` : ''}. A larger dot sells more.`,
    size.sharedProducts > 0
      ? `Orange dots are ${some(shared, size.sharedProducts, 'product')} that several companies sell.`
      : 'No product is sold by two companies.',
    products.length > shared &&
      `Grey dots are ${some(products.length - shared, size.products - size.sharedProducts, 'product')} that only one sells.`,
    'A line joins a company to what it sells. Point at a dot for its name.',
    (isCut || products.length < size.products) && 'The rest are in graphs/.',
  ];
  return sentences.filter(Boolean).join(' ');
}

export async function networkSection(snapshot: string, overlap: Overlap, size: GraphSize): Promise<Section> {
  const pairs = table({
    rows: overlap.pairs,
    empty: 'No two companies share a GTIN, a sameAs or a SKU.',
    pageSize: 10,
    cut: { total: overlap.pairCount, kept: 'closest pairs', rest: 'matches/, as the offers that they share' },
    columns: [
      { label: 'Company', cell: ({ companies }) => companies[0] },
      { label: 'Other company', cell: ({ companies }) => companies[1] },
      { label: 'Shared products', cell: ({ shared }) => shared },
      { label: 'Share of their products', format: 'percent', cell: ({ jaccard }) => jaccard },
    ],
  });
  const picture = { title: 'The graph', caption: captionOf(overlap, size) };
  const compared =
    size.companies > COMPARED_COMPANIES
      ? `Pairs among the ${COMPARED_COMPANIES} of the ${formatCount(size.companies)} companies that have the most shared products.`
      : undefined;
  return {
    title: 'Network',
    intro: `As it stood in ${snapshot}. Each snapshot's whole graph is in graphs/.`,
    body: [
      card(picture, await drawNetwork(overlap)),
      card({ title: 'Who shares the most products', caption: compared }, pairs),
    ],
  };
}

const pointsOf = (values: number[]): Point[] => values.map((value, i) => [i + 1, value]);

export function seriesSection(
  { metrics, snapshots }: Timeline,
  companies: CompanySeries[],
  graphs: GraphSize[],
  total: number,
): Section {
  const lines = (label: string, series: Lines['series']): Chart => ({
    kind: 'lines',
    x: { label: 'snapshot' },
    y: { label },
    series,
  });
  const pickers = metrics.map((metric, i) =>
    chartPicker(
      { title: labelOf(metric) },
      companies.map(({ company, series }) => ({
        name: company,
        chart: lines(labelOf(metric), [{ name: company, points: pointsOf(series[i]) }]),
      })),
    ),
  );
  const sizes = lines('nodes', [
    { name: 'companies', points: pointsOf(graphs.map((graph) => graph.companies)) },
    { name: 'products', points: pointsOf(graphs.map((graph) => graph.products)) },
    { name: 'shared products', points: pointsOf(graphs.map((graph) => graph.sharedProducts)) },
  ]);
  const cut = { total, kept: 'largest companies', rest: graphs.length > 0 ? 'metrics/' : 'features/' };
  const order = `Companies are ranked by their mean ${labelOf(metrics[0])}.`;
  const latest = table({
    rows: companies,
    cut,
    columns: [
      { label: 'Company', cell: ({ company }) => company },
      ...metrics.map((metric, i) => ({
        label: labelOf(metric),
        cell: ({ series }: CompanySeries) => series[i].at(-1) ?? null,
      })),
    ],
  });
  return {
    title: 'Over time',
    intro:
      snapshots.length > 1
        ? `${cutNote(companies.length, cut)} A break in a line is a snapshot from which the company is absent.`.trim()
        : undefined,
    body: [
      snapshots.length > 1 && grid(pickers),
      graphs.length > 1 &&
        chart(
          { title: 'The size of the graph', caption: `From ${snapshots[0]} to ${snapshots.at(-1)}.` },
          sizes,
        ),
      card({ title: `At the last snapshot, ${snapshots.at(-1)}`, caption: order }, latest),
    ],
  };
}

export function featureSection({ families }: Derivatives, { metrics, snapshots }: Timeline): Section {
  const rows = Object.entries(families).flatMap(([family, entries]) =>
    entries.map((entry) => ({ family, ...entry })),
  );
  return {
    title: 'Features',
    intro: `Each is a column of features/ for each metric, as in MEAN_${metrics[0]}. y is a value, t its snapshot, n their number, T the snapshots that they span and s their deviation. e is a residual of a curve with p parameters.`,
    body: table({
      rows,
      pageSize: 10,
      columns: [
        { label: 'Derivative', cell: ({ name }) => ({ text: name, style: 'code' }) },
        { label: 'Family', filter: true, cell: ({ family }) => family },
        { label: 'Meaning', wide: true, cell: ({ formula }) => formula },
        {
          label: 'Snapshots',
          filter: true,
          cell: ({ needs }) => (needs > snapshots.length ? { badge: 'too few', tone: 'warn' } : 'enough'),
        },
      ],
    }),
  };
}
