import type { Run, Stage } from '../../../shared/engine/api/job.ts';
import {
  type Delivery,
  type Exchanged,
  ExchangeWriter,
  loadDelivery,
  planDeliveries,
  readDelivery,
} from '../../../shared/engine/shuffle/buckets.ts';
import { bucketOf, shareBuckets, someBuckets } from '../buckets.ts';
import type { Life, Redirection } from '../lives.ts';
import type { Options } from '../options.ts';
import { ELSEWHERE } from '../revision-run.ts';
import { linkRow, pageRow, redirectRow, trace } from './trace.ts';

type Redirects = Map<string, Redirection[]>;

export interface Followed {
  /** In the bucket of the page that they lead to. */
  links: Exchanged;
  /** Roughly how many rows of tables each bucket will give, which its size in bytes does not tell. */
  work: [bucket: number, rows: number][];
}

/** A longer chain is taken for a loop. MediaWiki follows one redirect, and bots shorten chains within days. */
const LONGEST_CHAIN = 10;

/** Sends each link on to where its target redirected at the time. */
export const follow: Stage<Options, Record<'links' | 'pages' | 'redirects', Delivery>, Followed> = {
  name: 'follow',

  async plan(run) {
    const receipts = await run.receipts(trace);
    const [links, pages, redirects] = (['links', 'pages', 'redirects'] as const).map((name) =>
      receipts.map((receipt) => receipt[name]),
    );
    const firsts = shareBuckets([...links, ...pages], run);
    const [ownPages, ownRedirects] = [planDeliveries(pages, firsts), planDeliveries(redirects, firsts)];
    return planDeliveries(links, firsts).map((own, i) => ({
      links: own,
      pages: ownPages[i],
      redirects: ownRedirects[i],
    }));
  },

  async work(task, run) {
    const redirects = await loadChains(task.redirects, run);
    const pages = await loadDelivery(task.pages, pageRow);
    const revisionsOf = new Map(pages.map(({ title, revisions }) => [title, revisions]));
    const links = new ExchangeWriter(run, 'links', linkRow);
    const work = new Map<number, number>();

    for await (const rows of readDelivery(task.links, linkRow)) {
      for (const link of rows) {
        const ofTarget = revisionsOf.get(link.target);
        for (const [target, lives] of destinations(link.target, link.lives, redirects)) {
          if (target === link.source || target === ELSEWHERE) continue;
          const bucket = bucketOf(target);
          links.add(bucket, { ...link, target, lives });
          const similarities = ofTarget ? link.revisions + ofTarget : 0;
          work.set(bucket, (work.get(bucket) ?? 0) + lives.length + similarities);
        }
      }
      await links.drain();
    }
    return { links: await links.close(), work: [...work] };
  },
};

/** A task's own redirects, and those in any bucket that they lead on to. */
async function loadChains(own: Delivery, run: Run): Promise<Redirects> {
  const written = (await run.receipts(trace)).map(({ redirects }) => redirects);
  const redirects: Redirects = new Map();
  let found = await loadDelivery(own, redirectRow);
  for (let hop = 0; hop <= LONGEST_CHAIN && found.length > 0; hop++) {
    for (const { title, redirections } of found) redirects.set(title, redirections);
    const targets = found.flatMap(({ redirections }) => redirections.map(({ target }) => target));
    const wanted = new Set(targets.filter((target) => !redirects.has(target)));
    found = [];
    for (const delivery of someBuckets(written, Array.from(wanted, bucketOf))) {
      for await (const rows of readDelivery(delivery, redirectRow)) {
        for (const row of rows) if (wanted.has(row.title)) found.push(row);
      }
    }
  }
  return redirects;
}

/** Where a link to `written` led, and when. In a loop of redirects it stays with the title as written. */
function destinations(written: string, lives: Life[], redirects: Redirects): Map<string, Life[]> {
  if (!redirects.has(written)) return new Map([[written, lives]]);
  const found = new Map<string, Life[]>();
  const arrive = (title: string, from: number, to: number): void => {
    if (from >= to) return;
    const own = found.get(title) ?? [];
    own.push({ from, to });
    found.set(title, own);
  };
  const visit = (title: string, from: number, to: number, hops: number): void => {
    let at = from;
    for (const redirection of redirects.get(title) ?? []) {
      const start = Math.max(at, redirection.from);
      const end = Math.min(to, redirection.to);
      if (start >= end) continue;
      arrive(title, at, start);
      if (hops < LONGEST_CHAIN) visit(redirection.target, start, end, hops + 1);
      else arrive(written, start, end);
      at = end;
    }
    arrive(title, at, to);
  };
  for (const { from, to } of lives) visit(written, from, to, 0);
  return found;
}
