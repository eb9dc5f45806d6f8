import { countOf } from '../../shared/base/wording.ts';
import type { Outcome } from '../../shared/engine/api/job.ts';
import { card, type Figure, facts, grid } from '../../shared/report/blocks.ts';
import { chart, type Point } from '../../shared/report/charts.ts';
import type { Cut } from '../../shared/report/cuts.ts';
import { type Html, html } from '../../shared/report/html.ts';
import { formatNumber, type NumberFormat } from '../../shared/report/numbers.ts';
import { renderReport, type Section } from '../../shared/report/page.ts';
import type { RunFacts } from '../../shared/report/run-section.ts';
import { table } from '../../shared/report/table.ts';
import { BINS_PER_UNIT, type LinkStatistics, type Ranked, type Spread } from './statistics.ts';

export interface LinksOutcome extends Outcome {
  counts: Record<
    | 'pages'
    | 'revisions'
    | 'links'
    | 'standingLinks'
    | 'similarities'
    | 'redirects'
    | 'infoboxes'
    | 'words'
    | 'shortLives',
    number
  >;
  metrics: {
    /** The mean over the links that still stand, and over pairs of articles whether linked or not. */
    linkedSimilarity: number | null;
    randomSimilarity: number | null;
    /** The share of all revisions' tokens that have a vector. */
    tokenCoverage: number | null;
    dimensions: number;
    trainedTokens: number | null;
  };
}

interface LinksReport extends LinksOutcome {
  statistics: LinkStatistics;
  random: Spread;
  span: [first: number, last: number];
  /** The paths of their files. */
  snapshots: string[];
  linksOnly: boolean;
}

const DRAWN_BINS = 40;

const keysOf = (counts: Record<number, number>): number[] =>
  Object.keys(counts)
    .map(Number)
    .sort((a, b) => a - b);

function pairsCard(title: string, rows: Ranked[], label: string, format: NumberFormat, cut: Cut): Html {
  return card(
    { title },
    table({
      rows,
      cut,
      pageSize: 10,
      columns: [
        { label: 'From', cell: ({ source }) => source },
        { label: 'To', cell: ({ target }) => target },
        { label, format, cell: ({ value }) => value },
      ],
    }),
  );
}

function overTime({ statistics: { begun, ended, mostBroken, brokenPairs } }: LinksReport): Section {
  const active = keysOf({ ...begun, ...ended });
  const months = Array.from({ length: active[active.length - 1] - active[0] + 1 }, (_, i) => active[0] + i);
  const monthly = (value: (month: number) => number | undefined): Point[] =>
    months.map((month) => [Date.UTC(1970, month), value(month) ?? 0]);
  let standing = 0;
  const standingAfter = (month: number): number => {
    standing += (begun[month] ?? 0) - (ended[month] ?? 0);
    return standing;
  };
  const axes = { kind: 'lines', x: { label: 'Month', format: 'date' }, y: { label: 'Links' } } as const;
  return {
    title: 'Over time',
    intro:
      'A link lives from the revision that adds it to the one that removes it. One that is restored begins a new life.',
    body: [
      grid(
        chart(
          { title: "Links standing at each month's end" },
          { ...axes, series: [{ name: 'standing', points: monthly(standingAfter) }] },
        ),
        chart(
          { title: 'Links begun and ended in each month' },
          {
            ...axes,
            series: [
              { name: 'begun', points: monthly((month) => begun[month]) },
              { name: 'ended', points: monthly((month) => ended[month]) },
            ],
          },
        ),
      ),
      mostBroken.length > 0 &&
        pairsCard('Most often removed and restored', mostBroken, 'Lives', 'number', {
          total: brokenPairs,
          kept: 'most often restored links',
          rest: 'links/',
        }),
    ],
  };
}

/** The bin below which a hundredth of a spread lies. */
function lowestOf({ bins, count }: Spread): number {
  let below = 0;
  for (const bin of keysOf(bins)) {
    below += bins[bin];
    if (below > count / 100) return bin;
  }
  return BINS_PER_UNIT;
}

/** The share of each spread in equal steps of similarity, over the range that holds 99 % of both. */
function histograms(spreads: Spread[]): Point[][] {
  const width = Math.ceil((BINS_PER_UNIT - Math.min(...spreads.map(lowestOf))) / DRAWN_BINS);
  return spreads.map(({ bins, count }) =>
    Array.from({ length: DRAWN_BINS }, (_, i): Point => {
      const start = BINS_PER_UNIT - (DRAWN_BINS - i) * width;
      let inside = 0;
      for (let bin = start; bin < start + width; bin++) inside += bins[bin] ?? 0;
      return [(start + width / 2) / BINS_PER_UNIT, inside / count];
    }),
  );
}

function similarity({ statistics, random }: LinksReport): Section {
  const cut = (end: string): Cut => ({
    total: statistics.linked.count,
    kept: `${end} similar standing links`,
    rest: 'similarity/',
  });
  const [linkedShares, randomShares] = histograms([statistics.linked, random]);
  return {
    title: 'Similarity',
    intro:
      "The cosine of the two pages' vectors at their last revisions. Mean vectors have much in common, so read the values against those of random pairs.",
    body: [
      chart(
        {
          title: 'Linked pages against random pairs',
          caption: `${countOf(statistics.linked.count, 'standing link')}, and ${countOf(random.count, 'pair')} of articles whether linked or not.`,
        },
        {
          kind: 'lines',
          x: { label: 'Similarity' },
          y: { label: 'Share of pairs', format: 'percent' },
          series: [
            { name: 'linked', points: linkedShares },
            { name: 'random', points: randomShares },
          ],
        },
      ),
      grid(
        pairsCard('Most similar', statistics.mostSimilar, 'Similarity', 'decimal', cut('most')),
        pairsCard('Least similar', statistics.leastSimilar, 'Similarity', 'decimal', cut('least')),
      ),
    ],
  };
}

function details({ counts, metrics, snapshots, linksOnly }: LinksReport): Section {
  const origin =
    metrics.trainedTokens === null ? 'pretrained' : `trained on ${countOf(metrics.trainedTokens, 'token')}`;
  return {
    title: linksOnly ? 'Pages' : 'Pages and words',
    body: grid(
      card(
        { title: 'At their last revision' },
        facts([
          ['Pages', formatNumber(counts.pages)],
          ['Redirects', formatNumber(counts.redirects)],
          ['With an infobox', formatNumber(counts.infoboxes)],
        ]),
      ),
      snapshots.length > 0 &&
        card(
          { title: 'Snapshots', caption: 'The graph at each date of --at, for Gephi, NetworkX or igraph.' },
          snapshots.map((path) => html`<div><a href="${path}" download>${path}</a></div>`),
        ),
      !linksOnly &&
        card(
          { title: 'Word vectors' },
          facts([
            ['Words', `${formatNumber(counts.words)}, ${origin}`],
            ['Dimensions', metrics.dimensions],
            ['Tokens with a vector', formatNumber(metrics.tokenCoverage, 'percent')],
          ]),
        ),
    ),
  };
}

function leadOf({ counts, metrics, span, linksOnly }: LinksReport): Html {
  const [first, last] = span.map((time) => formatNumber(time * 1000, 'date'));
  const [linked, random] = [metrics.linkedSimilarity, metrics.randomSimilarity].map((mean) =>
    formatNumber(mean, 'decimal'),
  );
  return html`${counts.revisions > 0 && `From ${first} to ${last}, `}${countOf(counts.pages, 'page')} had
    a link added or restored ${countOf(counts.links, 'time')}, which left ${countOf(counts.standingLinks, 'link')} standing at the end.
    ${metrics.linkedSimilarity !== null && `Linked pages have a mean similarity of ${linked}, and random pairs ${random}.`}
    ${counts.shortLives > 0 && `Another ${formatNumber(counts.shortLives)} ended sooner than --min-life, and are left out.`}
    ${!linksOnly && counts.links > 0 && counts.similarities === 0 && 'No page of the input links to another, so there is no similarity to give.'}
    <a href="graph.html">Explore the graph</a>.`;
}

export function renderLinksReport(report: LinksReport, run: RunFacts): string {
  const { counts, metrics } = report;
  const compared: Figure[] = [
    { label: 'Rows of similarity', value: counts.similarities },
    {
      label: 'Similarity of linked pages',
      value: metrics.linkedSimilarity,
      format: 'decimal',
      note: `random pairs: ${formatNumber(metrics.randomSimilarity, 'decimal')}`,
    },
  ];
  return renderReport({
    job: 'links',
    title: 'How the link graph changed',
    lead: leadOf(report),
    figures: [
      { label: 'Pages', value: counts.pages },
      { label: 'Revisions', value: counts.revisions },
      {
        label: 'Lives of links',
        value: counts.links,
        note: `${formatNumber(counts.standingLinks)} standing`,
      },
      ...(report.linksOnly ? [] : compared),
    ],
    sections: [
      counts.links > 0 && overTime(report),
      report.statistics.linked.count > 0 && similarity(report),
      details(report),
    ],
    run,
  });
}
