import { stage } from '../../../shared/engine/api/stage.ts';
import { type Exchanged, ExchangeWriter } from '../../../shared/engine/shuffle/buckets.ts';
import { ByteWriter } from '../../../shared/formats/bytes.ts';
import { layout, type ValueOf } from '../../../shared/formats/rows.ts';
import { bucketOf } from '../buckets.ts';
import { historiesOf, revisionRuns } from '../histories.ts';
import { life, livesOfLinks, redirection, redirectionsOf } from '../lives.ts';
import { options } from '../options.ts';
import { address, Embedder } from '../timeline.ts';
import { loadVectors, vectors } from './vectors.ts';

export const pageRow = layout.row({
  title: layout.string,
  isArticle: layout.boolean,
  /** At its last revision. */
  isRedirect: layout.boolean,
  revisions: layout.number,
  timeline: address,
});
export type PageRow = ValueOf<typeof pageRow>;

export const linkRow = layout.row({
  source: layout.string,
  target: layout.string,
  lives: layout.list(life),
  /** Of the source. */
  revisions: layout.number,
  timeline: address,
});
export type LinkRow = ValueOf<typeof linkRow>;

export const redirectRow = layout.row({ title: layout.string, redirections: layout.list(redirection) });

export interface Traced {
  /** The shard that addresses with this task's index point into. */
  timelines: string;
  pages: Exchanged;
  redirects: Exchanged;
  /** In the bucket of their target. */
  links: Exchanged;
  counts: Record<
    'pages' | 'revisions' | 'redirects' | 'infoboxes' | 'withoutText' | 'tokens' | 'knownTokens',
    number
  >;
  /** The times of the first and the last revision; `null` if there is none. */
  span: [first: number, last: number] | null;
}

const WRITE_BYTES = 1 << 20;

/** Walks each page's history, for its vectors, the lives of its links and the times when it was a redirect. */
export const trace = stage(
  'trace',
  { options, from: revisionRuns },
  async (input, _out, run): Promise<Traced> => {
    const embedder = new Embedder(await loadVectors((await run.receipts(vectors))[0]));
    const timelines = await run.createShard('timelines');
    const pages = new ExchangeWriter(run, 'pages', pageRow);
    const redirects = new ExchangeWriter(run, 'redirects', redirectRow);
    const links = new ExchangeWriter(run, 'links', linkRow);
    const counts = { pages: 0, revisions: 0, redirects: 0, infoboxes: 0, withoutText: 0 };
    const unwritten = new ByteWriter();
    let end = 0;
    let first = Infinity;
    let last = -Infinity;

    for (const { title, isArticle, versions, ...history } of historiesOf(await input.pages(), run)) {
      const packed = embedder.embed(versions);
      const timeline = { shard: run.index, start: end, end: end + packed.length };
      const revisions = versions.length;
      const latest = versions.at(-1);
      const isRedirect = typeof latest?.redirect === 'string';
      const redirections = redirectionsOf(versions);
      end = timeline.end;
      unwritten.raw(packed);
      pages.add(bucketOf(title), { title, isArticle, isRedirect, revisions, timeline });
      if (redirections.length > 0) redirects.add(bucketOf(title), { title, redirections });
      for (const [target, lives] of livesOfLinks(versions)) {
        links.add(bucketOf(target), { source: title, target, lives, revisions, timeline });
      }

      counts.pages++;
      counts.revisions += history.revisions;
      counts.withoutText += history.withoutText;
      if (isRedirect) counts.redirects++;
      if (latest?.pieces[0]?.targets.length === 0) counts.infoboxes++;
      first = Math.min(first, versions[0]?.timestamp ?? first);
      last = Math.max(last, latest?.timestamp ?? last);

      await links.drain();
      if (unwritten.length < WRITE_BYTES) continue;
      await timelines.write(unwritten.bytes);
      unwritten.length = 0;
    }
    await timelines.write(unwritten.bytes);
    await timelines.close();
    return {
      timelines: timelines.location,
      pages: await pages.close(),
      redirects: await redirects.close(),
      links: await links.close(),
      counts: { ...counts, tokens: embedder.tokens, knownTokens: embedder.knownTokens },
      span: first <= last ? [first, last] : null,
    };
  },
);

/** The times of the run's first and last revision. */
export function spanOf(receipts: Traced[]): [first: number, last: number] {
  const times = receipts.flatMap(({ span }) => span ?? []).sort((a, b) => a - b);
  return [times[0] ?? 0, times.at(-1) ?? 0];
}
