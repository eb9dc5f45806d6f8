import type { StageRun } from '../../shared/engine/api/stage.ts';
import { pages } from './stages/trace.ts';
import { addToSpread, emptySpread, type Spread } from './statistics.ts';
import { cosine, loadTimelines, type Timeline } from './timeline.ts';

const CANDIDATES_BYTES = 1 << 20;
const SAMPLED_PAGES = 500;
const PAGES_AT_ONCE = 20;

function lastRevisionOf({ ids, times, vectors, norms, redirects }: Timeline): Timeline {
  const dimensions = vectors.length / times.length;
  return {
    ids: ids.slice(-1),
    times: times.slice(-1),
    vectors: vectors.slice(-dimensions),
    norms: norms.slice(-1),
    redirects: redirects.slice(-1),
  };
}

/** The similarities of all pairs among some articles, linked or not. The hash of its title picks an article. */
export async function randomPairs(run: StageRun, shards: string[]): Promise<Spread> {
  const sample = (await (await pages.lowest(run, CANDIDATES_BYTES)).groups())
    .flat()
    .filter(({ isArticle, isRedirect, revisions }) => isArticle && !isRedirect && revisions > 0)
    .slice(0, SAMPLED_PAGES)
    .map(({ timeline }) => timeline);

  const latest: Timeline[] = [];
  for (let first = 0; first < sample.length; first += PAGES_AT_ONCE) {
    const timelines = await loadTimelines(shards, sample.slice(first, first + PAGES_AT_ONCE));
    latest.push(...Array.from(timelines.values(), lastRevisionOf));
  }
  const spread = emptySpread();
  for (const [i, page] of latest.entries()) {
    for (const other of latest.slice(0, i)) addToSpread(spread, cosine(page, 0, other, 0));
  }
  return spread;
}
