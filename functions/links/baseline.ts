import { loadDelivery } from '../../shared/engine/shuffle/buckets.ts';
import { groupByTitle, lowestBuckets } from './buckets.ts';
import { pageRow, type Traced } from './stages/trace.ts';
import { addToSpread, emptySpread, type Spread } from './tally.ts';
import { cosine, loadTimelines, type Timeline } from './timeline.ts';

const CANDIDATES_BYTES = 1 << 20;
const SAMPLED_PAGES = 500;
const PAGES_AT_ONCE = 20;

function lastRevisionOf({ times, vectors, norms, redirects }: Timeline): Timeline {
  const dimensions = vectors.length / times.length;
  return {
    times: times.slice(-1),
    vectors: vectors.slice(-dimensions),
    norms: norms.slice(-1),
    redirects: redirects.slice(-1),
  };
}

/** The similarities of all pairs among some articles, linked or not. The hash of its title picks an article. */
export async function randomPairs(traced: Traced[]): Promise<Spread> {
  const written = traced.map(({ pages }) => pages);
  const candidates = await loadDelivery(lowestBuckets(written, CANDIDATES_BYTES), pageRow);
  const articles = candidates.filter(
    ({ isArticle, isRedirect, revisions }) => isArticle && !isRedirect && revisions > 0,
  );
  const sample = groupByTitle(articles, ({ title }) => title)
    .slice(0, SAMPLED_PAGES)
    .map(([, [{ timeline }]]) => timeline);

  const shards = traced.map(({ timelines }) => timelines);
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
