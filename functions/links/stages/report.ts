import { totalOf } from '../../../shared/base/sums.ts';
import { countOf } from '../../../shared/base/wording.ts';
import { type Outcome, oneTask, type Stage } from '../../../shared/engine/api/job.ts';
import { saveOutput, saveReport } from '../../../shared/engine/api/shards.ts';
import { randomPairs } from '../baseline.ts';
import { pickGraph } from '../graph.ts';
import { loadScript, NEO4J_FOLDER } from '../neo4j.ts';
import type { Options } from '../options.ts';
import { addTallies, meanOf } from '../tally.ts';
import { compare } from './compare.ts';
import { spanOf, type Traced, trace } from './trace.ts';
import { vectors } from './vectors.ts';

export interface LinksOutcome extends Outcome {
  counts: Record<
    'pages' | 'revisions' | 'links' | 'standingLinks' | 'similarities' | 'redirects' | 'infoboxes' | 'words',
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

/** Writes the viewer, the Cypher script and the report. */
export const report: Stage<Options, null, LinksOutcome> = {
  name: 'report',
  plan: oneTask,

  async work(_task, run) {
    const [{ words, dimensions, trainedTokens }] = await run.receipts(vectors);
    const traced = await run.receipts(trace);
    const compared = await run.receipts(compare);
    const counts = traced.map((receipt) => receipt.counts);
    const total = (name: keyof Traced['counts']): number => totalOf(counts, name);
    const tally = addTallies(compared.map((receipt) => receipt.tally));
    const random = await randomPairs(traced);
    const span = spanOf(traced);

    if (total('withoutText') > 0) {
      run.warn(
        `No text is given for ${countOf(total('withoutText'), 'revision')}. The revision before each stays current.`,
      );
    }
    if (tally.links === 0) run.warn('The input has no wikitext that links to an article.');

    const outcome: LinksOutcome = {
      counts: {
        pages: total('pages'),
        revisions: total('revisions'),
        links: tally.links,
        standingLinks: tally.standing,
        similarities: tally.similarities,
        redirects: total('redirects'),
        infoboxes: total('infoboxes'),
        words,
      },
      metrics: {
        linkedSimilarity: meanOf(tally.linked),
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
    const graph = await pickGraph(
      compared.map((receipt) => receipt.graph),
      outcome.counts.pages,
      span,
    );
    await saveOutput(run, 'graph.html', renderViewer(graph));
    await saveOutput(run, `${NEO4J_FOLDER}/load.cypher`, loadScript(compared.flatMap(({ neo4j }) => neo4j)));
    await saveReport(run, (facts) => renderLinksReport({ ...outcome, tally, random, span }, facts));
    return outcome;
  },
};
