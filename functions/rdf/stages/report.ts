import { sum, totalOf } from '../../../shared/base/sums.ts';
import { reportStage } from '../../../shared/engine/api/stage.ts';
import { filterWarnings } from '../filters/checks.ts';
import { formatOf, type Options } from '../options.ts';
import type { FileSummary } from '../page.ts';
import { convert } from './convert.ts';
import { byFacet, commonest, tally } from './tally.ts';

export const report = reportStage<Options>(async (run) => {
  const tallies = await run.receipts(tally);
  const totals = byFacet((facet) => ({
    keys: sum(tallies.map((part) => part[facet].keys)),
    statements: sum(tallies.map((part) => part[facet].statements)),
    commonest: commonest(tallies.flatMap((part) => part[facet].commonest)),
  }));
  const byIndex: FileSummary[] = [];
  const converted = await run.receipts(convert);
  for (const { file, syntax, read, entitiesRead } of converted) {
    byIndex[file] ??= { ...run.inputs[file], syntax, statements: 0, entities: 0, partitions: 0 };
    byIndex[file].statements += read;
    byIndex[file].entities += entitiesRead;
    byIndex[file].partitions++;
  }
  // The sample of a dry run may leave files out.
  const files = byIndex.filter(Boolean);
  for (const warning of filterWarnings(run.options, files, converted)) run.warn(warning);
  const asJson = formatOf(run.options) === 'json';
  const entities =
    files.some(({ syntax }) => syntax === 'Wikibase JSON') || asJson
      ? { entities: totalOf(converted, 'entities'), entitiesRead: totalOf(converted, 'entitiesRead') }
      : undefined;

  const quads = totals.predicates.statements;
  const duplicates = run.options.distinct ? totalOf(files, 'statements') - quads : undefined;
  const { renderPage } = await import('../page.ts');
  return {
    counts: {
      quads,
      ...(!asJson && byFacet((facet) => totals[facet].keys)),
      ...(duplicates !== undefined && { duplicates }),
      ...entities,
    },
    metrics: {},
    page: (facts) => renderPage({ totals, files, duplicates, entities, asJson }, facts),
  };
});
