import type { Run } from '../../../shared/engine/api/job.ts';
import { tasks } from '../../../shared/engine/api/sources/tasks.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { byBody, byHead } from '../exchanges.ts';
import { constantRules } from '../mining/constants.ts';
import { commonPaths } from '../mining/paths.ts';
import { closedRules, factsOf } from '../mining/refine.ts';
import { type Options, options, thresholdsOf } from '../options.ts';
import { shareOut } from '../shares.ts';
import { heads, loadBase } from './encode.ts';

/** Head facts per task, at three atoms. */
const TASK_FACTS: [number, number] = [1000, 200_000];
/** Roughly how much more work each further atom makes. */
const GROWTH = 30;
/** Under `--valid`, longer rules are sampled. */
const LISTED_ATOMS = 3;

/** The least support whose head coverage, as it will be computed, reaches the threshold. */
function leastSupport(size: number, minHeadCoverage: number): number {
  let support = Math.max(1, Math.floor(size * minHeadCoverage) - 1);
  while (support / size < minHeadCoverage) support++;
  return support;
}

const from = tasks(async (run: Run<Options>) => {
  const growth = run.options.valid === undefined ? GROWTH ** (thresholdsOf(run.options).maxAtoms - 3) : 1;
  return shareOut(await heads.load(run), ({ facts }) => facts * growth, run.workers, TASK_FACTS);
});

/** Finds the rules with enough support: by head, and by first body atom where one head dominates. */
export const search = stage(
  'search',
  { options, from, to: { byBody, byHead }, when: (run) => run.options.apply === undefined },
  async (shares, out, run) => {
    const { matcher, sizes } = await loadBase(run);
    const { valid, constants, seed } = run.options;
    const { minHeadCoverage, maxAtoms } = thresholdsOf(run.options);
    for (const {
      item: { atom: head },
      part,
      parts,
    } of shares) {
      const minSupport = leastSupport(sizes[head.relation], minHeadCoverage);
      if (valid === undefined) {
        await run.each(
          closedRules(matcher, head, { minSupport, maxAtoms, constants }, [part, parts]),
          out.byBody.add,
        );
        continue;
      }
      const limits = {
        minSupport: Math.max(2, minSupport),
        maxAtoms: Math.min(LISTED_ATOMS, maxAtoms),
        constants: false,
      };
      const short = Array.from(closedRules(matcher, head, limits, [part, parts]), ({ body }) => body);
      const long =
        part === 0 ? commonPaths(matcher.graph, factsOf(matcher.graph, head), maxAtoms - 1, seed) : [];
      await run.each([...short, ...long], (body) => out.byBody.add({ head, body, support: 0 }));
      await run.each(constantRules(matcher.graph, head.relation, [part, parts]), out.byHead.add);
    }
  },
);
