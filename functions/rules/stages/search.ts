import type { Run } from '../../../shared/engine/api/job.ts';
import { tasks } from '../../../shared/engine/api/sources/tasks.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { byBody } from '../exchanges.ts';
import { closedRules } from '../mining/refine.ts';
import { type Options, options } from '../options.ts';
import { shareOut } from '../shares.ts';
import { heads, loadBase } from './encode.ts';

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

const from = tasks(async (run: Run<Options>) => {
  const growth = GROWTH ** (run.options.maxAtoms - 3);
  return shareOut(await heads.load(run), ({ facts }) => facts * growth, run.workers, TASK_FACTS);
});

/** Finds the closed rules with enough support: by head, and by first body atom where one head dominates. */
export const search = stage('search', { options, from, to: byBody }, async (shares, out, run) => {
  const { matcher, sizes } = await loadBase(run);
  for (const { item, part, parts } of shares) {
    const minSupport = leastSupport(sizes[item.atom.relation], run.options.minHeadCoverage);
    await run.each(closedRules(matcher, item.atom, { ...run.options, minSupport }, [part, parts]), out.add);
  }
});
