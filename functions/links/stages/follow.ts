import { byText } from '../../../shared/base/sorted.ts';
import { exchange, joined } from '../../../shared/engine/api/exchange.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import type { Life, Redirection } from '../lives.ts';
import { ELSEWHERE } from '../redirects.ts';
import { linkRow, pages, redirects, written } from './trace.ts';

type Chains = Map<string, Redirection[]>;

/** A longer chain is taken for a loop. MediaWiki follows one redirect, and bots shorten chains within days. */
const LONGEST_CHAIN = 10;
/** A row of a table takes about as long as this many bytes of links. */
const BYTES_PER_ROW = 30;

export const followed = exchange('followed-links', linkRow, {
  key: ({ target }) => target,
  order: (a, b) => byText(a.source, b.source),
  work: ({ lives, revisions }) => BYTES_PER_ROW * (lives.length + revisions),
});

/** Sends each link on to where its target redirected at the time. */
export const follow = stage(
  'follow',
  { from: joined({ written, pages, redirects }), to: followed },
  async (input, out, run) => {
    const chains: Chains = new Map();
    let found = await input.redirects.all();
    for (let hop = 0; hop <= LONGEST_CHAIN && found.length > 0; hop++) {
      for (const { title, redirections } of found) chains.set(title, redirections);
      const targets = found.flatMap(({ redirections }) => redirections.map(({ target }) => target));
      const unknown = targets.filter((target) => !chains.has(target));
      found = await redirects.lookup(run, unknown);
    }
    const revisionsOf = new Map<string, number>();
    await input.pages.each(({ title, id, revisions, timeline }) => {
      revisionsOf.set(title, revisions);
      // A link that never lived, so that a page to which nothing links has its turn among the targets.
      out.add({ source: title, sourceId: id, target: title, lives: [], revisions: 0, timeline });
    });

    await input.written.each((link) => {
      const ofTarget = revisionsOf.get(link.target);
      const revisions = ofTarget ? link.revisions + ofTarget : 0;
      for (const [target, lives] of destinations(link.target, link.lives, chains)) {
        if (target !== link.source && target !== ELSEWHERE) out.add({ ...link, target, lives, revisions });
      }
    });
  },
);

/** Where a link to `first` led, and when. In a loop of redirects it stays with the title as written. */
function destinations(first: string, lives: Life[], chains: Chains): Map<string, Life[]> {
  if (!chains.has(first)) return new Map([[first, lives]]);
  const found = new Map<string, Life[]>();
  const arrive = (title: string, life: Life): void => {
    if (life.from >= life.to) return;
    const own = found.get(title) ?? [];
    own.push(life);
    found.set(title, own);
  };
  const visit = (title: string, life: Life, hops: number): void => {
    let rest = life;
    for (const redirection of chains.get(title) ?? []) {
      const { from, fromId } = redirection.from > rest.from ? redirection : rest;
      const { to, toId } = redirection.to < rest.to ? redirection : rest;
      if (from >= to) continue;
      arrive(title, { ...rest, to: from, toId: fromId });
      if (hops < LONGEST_CHAIN) visit(redirection.target, { from, to, fromId, toId }, hops + 1);
      else arrive(first, { from, to, fromId, toId });
      rest = { ...rest, from: to, fromId: toId };
    }
    arrive(title, rest);
  };
  for (const life of lives) visit(first, life, 0);
  return found;
}
