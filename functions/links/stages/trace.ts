import { exchange } from '../../../shared/engine/api/exchange.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { ByteWriter } from '../../../shared/formats/bytes.ts';
import { layout, type ValueOf } from '../../../shared/formats/rows.ts';
import { historiesOf, revisionRuns } from '../histories.ts';
import { life, livesOfLinks, redirection, redirectionsOf } from '../lives.ts';
import { options } from '../options.ts';
import { address, Embedder } from '../timeline.ts';
import { loadVectors } from './vectors.ts';

const pageRow = layout.row({
  title: layout.string,
  id: layout.number,
  /** The time of its first revision. */
  since: layout.number,
  isArticle: layout.boolean,
  /** At its last revision. */
  isRedirect: layout.boolean,
  revisions: layout.number,
  timeline: address,
});
export type PageRow = ValueOf<typeof pageRow>;

export const linkRow = layout.row({
  source: layout.string,
  sourceId: layout.number,
  target: layout.string,
  lives: layout.list(life),
  /** Of the source. Once the link is followed: of both pages, or 0 if there is no target to compare with. */
  revisions: layout.number,
  timeline: address,
});
export type LinkRow = ValueOf<typeof linkRow>;

const redirectRow = layout.row({ title: layout.string, redirections: layout.list(redirection) });

export const pages = exchange('traced-pages', pageRow, { key: ({ title }) => title });
export const redirects = exchange('redirects', redirectRow, { key: ({ title }) => title });
export const written = exchange('written-links', linkRow, { key: ({ target }) => target });

const WRITE_BYTES = 1 << 20;

/** Walks each page's history, for its vectors, the lives of its links and the times when it was a redirect. */
export const trace = stage(
  'trace',
  { options, from: revisionRuns, to: { pages, redirects, written } },
  async (input, out, run) => {
    const embedder = new Embedder(await loadVectors(run));
    const timelines = await run.createShard('timelines');
    const counts = { pages: 0, revisions: 0, redirects: 0, infoboxes: 0, withoutText: 0 };
    const unwritten = new ByteWriter();
    let [end, first, last] = [0, Infinity, -Infinity];

    for (const { title, id, isArticle, versions, ...history } of historiesOf(await input.pages(), run)) {
      const packed = embedder.embed(versions);
      const timeline = { shard: run.index, start: end, end: end + packed.length };
      const revisions = versions.length;
      const latest = versions.at(-1);
      const isRedirect = typeof latest?.redirect === 'string';
      const redirections = redirectionsOf(versions);
      end = timeline.end;
      unwritten.raw(packed);
      const since = versions[0]?.timestamp ?? Infinity;
      out.pages.add({ title, id, since, isArticle, isRedirect, revisions, timeline });
      if (redirections.length > 0) out.redirects.add({ title, redirections });
      await run.each(livesOfLinks(versions), ([target, lives]) =>
        out.written.add({ source: title, sourceId: id, target, lives, revisions, timeline }),
      );

      counts.pages++;
      counts.revisions += history.revisions;
      counts.withoutText += history.withoutText;
      if (isRedirect) counts.redirects++;
      if (latest?.pieces[0]?.targets.length === 0) counts.infoboxes++;
      first = Math.min(first, since);
      last = Math.max(last, latest?.timestamp ?? last);

      if (unwritten.length < WRITE_BYTES) continue;
      await timelines.write(unwritten.bytes);
      unwritten.length = 0;
    }
    await timelines.write(unwritten.bytes);
    await timelines.close();
    return {
      timelines: timelines.location,
      counts: { ...counts, tokens: embedder.tokens, knownTokens: embedder.knownTokens },
      span: first <= last ? [first, last] : [],
    };
  },
);

/** The times of the run's first and last revision. */
export function spanOf(traced: { span: number[] }[]): [first: number, last: number] {
  const times = traced.flatMap(({ span }) => span).sort((a, b) => a - b);
  return [times[0] ?? 0, times.at(-1) ?? 0];
}
