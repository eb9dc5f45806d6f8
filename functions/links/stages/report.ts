import { totalOf } from '../../../shared/base/sums.ts';
import { countOf } from '../../../shared/base/wording.ts';
import { saveOutput } from '../../../shared/engine/api/shards.ts';
import { reportStage } from '../../../shared/engine/api/stage.ts';
import { randomPairs } from '../baseline.ts';
import { graphCandidates, pickGraph } from '../graph.ts';
import { loadScript, NEO4J_FOLDER } from '../neo4j.ts';
import type { Options } from '../options.ts';
import type { LinksOutcome } from '../page.ts';
import { addStatistics, emptySpread, meanOf } from '../statistics.ts';
import { compare } from './compare.ts';
import { snapshot } from './snapshot.ts';
import { spanOf, trace } from './trace.ts';
import { vectors } from './vectors.ts';

/** Writes the viewer, the Cypher script and the report. */
export const report = reportStage<Options>(async (run) => {
  const { linksOnly } = run.options;
  const { words = 0, dimensions = 0, trainedTokens = null } = (await run.receipts(vectors)).at(0) ?? {};
  const traced = await run.receipts(trace);
  const compared = await run.receipts(compare);
  const counts = traced.map((receipt) => receipt.counts);
  const total = (name: keyof (typeof counts)[number]): number => totalOf(counts, name);
  const statistics = addStatistics(compared.map((receipt) => receipt.statistics));
  const shards = traced.map(({ timelines }) => timelines);
  const random = linksOnly ? emptySpread() : await randomPairs(run, shards);
  const span = spanOf(traced);

  if (total('withoutText') > 0) {
    run.warn(
      `No text is given for ${countOf(total('withoutText'), 'revision')}. The revision before each stays current.`,
    );
  }
  if (statistics.links + statistics.shortLives === 0)
    run.warn('The input has no wikitext that links to an article.');

  const outcome: LinksOutcome = {
    counts: {
      pages: total('pages'),
      revisions: total('revisions'),
      links: statistics.links,
      standingLinks: statistics.standing,
      similarities: statistics.similarities,
      redirects: total('redirects'),
      infoboxes: total('infoboxes'),
      words,
      shortLives: statistics.shortLives,
    },
    metrics: {
      linkedSimilarity: meanOf(statistics.linked),
      randomSimilarity: meanOf(random),
      tokenCoverage: total('tokens') > 0 ? total('knownTokens') / total('tokens') : null,
      dimensions,
      trainedTokens,
    },
  };

  // Cytoscape and the charts are most of the job's code, and only this task needs them.
  const [{ renderViewer }, { renderLinksReport }] = await Promise.all([
    import('../viewer/page.ts'),
    import('../page.ts'),
  ]);
  const totals = { pages: outcome.counts.pages, pairs: statistics.pairs, standing: statistics.standing };
  const snapshots = (await run.receipts(snapshot)).flat();
  await saveOutput(
    run,
    'graph.html',
    renderViewer({ ...(await pickGraph(run, totals)), from: span[0], to: span[1], linksOnly }),
  );
  await saveOutput(run, `${NEO4J_FOLDER}/load.cypher`, loadScript(compared.flatMap(({ neo4j }) => neo4j)));
  return {
    ...outcome,
    page: (facts) => renderLinksReport({ ...outcome, statistics, random, span, snapshots, linksOnly }, facts),
  };
}, Object.values(graphCandidates));
