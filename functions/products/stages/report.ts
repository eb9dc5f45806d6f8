import { sum, totalOf } from '../../../shared/base/sums.ts';
import { countOf } from '../../../shared/base/wording.ts';
import type { Outcome, Run } from '../../../shared/engine/api/job.ts';
import { reportStage } from '../../../shared/engine/api/stage.ts';
import { renderReport } from '../../../shared/report/page.ts';
import { addUp, type CrawlCounts } from '../crawl-counts.ts';
import type { Options } from '../options.ts';
import { NETWORK_STYLE } from '../report/network.ts';
import { featureSection, markupSection, networkSection, seriesSection } from '../report/sections.ts';
import { Derivatives } from '../series/derivatives.ts';
import { listCompanies } from './companies.ts';
import { connect, overlaps } from './connect.ts';
import { derive, largestOf, timelineOf } from './derive.ts';
import { extract } from './extract.ts';

async function warnOfLosses(run: Run<Options>, found: CrawlCounts, companies: number): Promise<void> {
  const { totals, brokenPages, recordsByType } = found;
  const [listed] = await run.receipts(listCompanies);
  const absent = (listed?.companies ?? 0) - companies;
  const warnings = [
    ...Object.keys(brokenPages)
      .sort()
      .map((cause) => `Passed over ${countOf(brokenPages[cause], 'broken page')}: ${cause}.`),
    totals.brokenBlocks > 0 && `Passed over ${countOf(totals.brokenBlocks, 'broken block')} of JSON-LD.`,
    recordsByType.revisit > 0 &&
      `Read no page from ${countOf(recordsByType.revisit, 'revisit record')}, since a revisit holds none.`,
    run.inputs.length > 0 &&
      totals.offers === 0 &&
      `The crawl holds no ${totals.pages > 0 ? 'offer' : 'HTML page'}.`,
    totals.unlinkedOffers > 0 &&
      `Left ${countOf(totals.unlinkedOffers, 'offer')} out of the graph, for want of a company.`,
    absent > 0 &&
      `Found no offer of ${countOf(absent, 'listed company', 'listed companies')}, so features/ has no row there.`,
    run.inputs.length === 0 && companies === 0 && '--series holds no company.',
  ];
  for (const warning of warnings) if (warning) run.warn(warning);
}

export function headlines({ counts }: Outcome): string[] {
  const found = `${countOf(counts.offers, 'offer')} on ${countOf(counts.pages, 'page')}.`;
  const companies = countOf(counts.companies, 'company', 'companies');
  const derived = `${countOf(counts.features, 'feature')} for ${companies}, from ${countOf(counts.snapshots, 'snapshot')}.`;
  return counts.records > 0 ? [found, derived] : [derived];
}

export const report = reportStage<Options>(async (run) => {
  const found = addUp((await run.receipts(extract)).map((receipt) => receipt.found));
  const graphs = (await run.receipts(connect)).map(({ size }) => size);
  const derived = await run.receipts(derive);
  const timeline = await timelineOf(run);
  const derivatives = new Derivatives(timeline.snapshots.length, run.options.period);
  const largest = largestOf(derived.flatMap((part) => part.largest));
  const shown =
    graphs.findLast(({ sharedProducts }) => sharedProducts > 0) ??
    graphs.findLast(({ companies }) => companies > 0);

  const { totals, ...byName } = found;
  const counts = {
    ...totals,
    brokenPages: sum(Object.values(found.brokenPages)),
    companies: totalOf(derived, 'companies'),
    snapshots: timeline.snapshots.length,
    features: timeline.metrics.length * derivatives.all.length,
  };
  const outcome = { counts, metrics: { ...byName, graphs } };
  await warnOfLosses(run, found, counts.companies);

  const crawled = run.inputs.length > 0;
  const network =
    shown &&
    (await networkSection(shown.snapshot ?? '', (await overlaps.load(run))[graphs.indexOf(shown)], shown));
  const figures = [
    crawled && { label: 'Pages', value: totals.pages },
    crawled && { label: 'Offers', value: totals.offers },
    { label: 'Companies', value: counts.companies },
    shown && { label: 'Shared products', value: shown.sharedProducts, note: `in ${shown.snapshot}` },
    { label: 'Snapshots', value: counts.snapshots },
    { label: 'Features', value: counts.features, note: 'for each company' },
  ];
  return {
    ...outcome,
    page: (facts) =>
      renderReport({
        job: 'products',
        title: crawled ? 'Companies and their products' : 'Features of series',
        lead: headlines(outcome).join(' '),
        figures: figures.flatMap((figure) => figure || []),
        sections: [
          network,
          largest.length > 0 && seriesSection(timeline, largest, graphs, counts.companies),
          crawled && markupSection(found),
          largest.length > 0 && featureSection(derivatives, timeline),
        ],
        styles: [NETWORK_STYLE],
        run: { ...facts, inputs: [...facts.inputs, ...run.files('series')] },
      }),
  };
});
