import { hashString } from '../../../shared/base/random.ts';
import type { Stage } from '../../../shared/engine/api/job.ts';
import { type Exchanged, ExchangeWriter } from '../../../shared/engine/shuffle/buckets.ts';
import { closedRules } from '../mining/refine.ts';
import { keyOf, supportedLayout } from '../mining/rule.ts';
import type { Options } from '../options.ts';
import { type Share, shareOut } from '../shares.ts';
import { type BaseRef, encode, type Head, loadBase } from './encode.ts';

interface Task {
  base: BaseRef;
  shares: Share<Head & { minSupport: number }>[];
}

const BUCKETS = 256;
/** Head facts per task, at three atoms. */
const TASK_FACTS: [number, number] = [1000, 200_000];
/** Roughly how much more work each further atom makes. */
const GROWTH = 30;

/** The least support whose head coverage, as it will be computed, reaches the threshold. */
function leastSupport(size: number, minHeadCoverage: number): number {
  let support = Math.max(1, Math.floor(size * minHeadCoverage) - 1);
  while (support / size < minHeadCoverage) support++;
  return support;
}

/** Finds the closed rules with enough support: by head, and by first body atom where one head dominates. */
export const search: Stage<Options, Task, Exchanged> = {
  name: 'search',

  async plan(run) {
    const { minHeadCoverage, maxAtoms } = run.options;
    const [{ base, heads, sizes }] = await run.receipts(encode);
    const items = heads.map((head) => ({
      ...head,
      minSupport: leastSupport(sizes[head.atom.relation], minHeadCoverage),
    }));
    const tasks = shareOut(items, ({ facts }) => facts * GROWTH ** (maxAtoms - 3), run.workers, TASK_FACTS);
    return tasks.map((shares) => ({ base, shares }));
  },

  async work({ base, shares }, run) {
    const { maxAtoms, constants } = run.options;
    const { matcher } = await loadBase(base);
    const byBody = new ExchangeWriter(run, 'by-body', supportedLayout);
    for (const { item, part, parts } of shares) {
      for (const rule of closedRules(
        matcher,
        item.atom,
        { minSupport: item.minSupport, maxAtoms, constants },
        [part, parts],
      )) {
        byBody.add(hashString(keyOf(rule.body)) % BUCKETS, rule);
      }
      await byBody.drain();
    }
    return byBody.close();
  },
};
