import { countOf } from '../../../shared/base/wording.ts';
import { card, grid } from '../../../shared/report/blocks.ts';
import { type Chart, chart, chartPicker, type Lines, type Point } from '../../../shared/report/charts.ts';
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
  sku: 'SKU',
  gtin: 'GTIN',
  mpn: 'MPN',
  pagerank: 'PageRank',
};
const MOST_BARS = 10;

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
    ['Commonest schema.org types', 'pages', found.pagesByType],
    ['What offers give', 'offers', totals.offers > 0 ? found.offersWith : {}],
    ['WARC records', 'records', found.recordsByType],
  ];
  return {
    title: 'Markup',
    intro: `Markup was found on ${countOf(totals.pagesWithMarkup, 'page')}, and gave ${countOf(totals.triples, 'triple')}.`,
    body: grid(
      charts.map(
        ([title, unit, counts]) => Object.keys(counts).length > 0 && chart({ title }, bars(unit, counts)),
      ),
    ),
  };
}

export async function networkSection(snapshot: string, overlap: Overlap): Promise<Section> {
  const pairs = table({
    rows: overlap.pairs,
    empty: 'No two companies share a GTIN, a sameAs or a SKU.',
    pageSize: 10,
    columns: [
      { label: 'Company', cell: ({ companies }) => companies[0] },
      { label: 'Other company', cell: ({ companies }) => companies[1] },
      { label: 'Shared products', cell: ({ shared }) => shared },
      { label: 'Share of their products', format: 'percent', cell: ({ jaccard }) => jaccard },
    ],
  });
  const drawn = `The ${countOf(overlap.companies.length, 'company', 'companies')} (blue) that share the most`;
  const picture = {
    title: 'The graph',
    caption: `${drawn}, and their most shared products (orange). Point at a dot for its name.`,
  };
  const compared = `Pairs among the ${COMPARED_COMPANIES} companies with the most shared products.`;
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
  graphs: Record<'companies' | 'products' | 'sharedProducts', number>[],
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
  const latest = table({
    rows: companies,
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
    intro: `The companies with the greatest mean ${labelOf(metrics[0])}. A break in a line is a snapshot from which the company is absent.`,
    body: [
      snapshots.length > 1 && grid(pickers),
      graphs.length > 1 &&
        chart(
          { title: 'The size of the graph', caption: `From ${snapshots[0]} to ${snapshots.at(-1)}.` },
          sizes,
        ),
      card({ title: `At the last snapshot, ${snapshots.at(-1)}` }, latest),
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
