import { stage } from '../../../shared/engine/api/stage.ts';
import { byBody, byHead } from '../exchanges.ts';
import { measureRules } from '../mining/confidence.ts';
import { Estimator } from '../mining/estimate.ts';
import { options, thresholdsOf } from '../options.ts';
import { loadBase } from './encode.ts';

/** Counts each body's pairs once, for all the heads that it has support for. */
export const measure = stage(
  'measure',
  { options, from: byBody, to: byHead, when: (run) => run.options.apply === undefined },
  async (input, out, run) => {
    const { matcher } = await loadBase(run);
    const estimator = run.options.valid === undefined ? undefined : new Estimator(matcher);
    const { minPca } = thresholdsOf(run.options);
    await run.each(await input.groups(), (rules) => {
      for (const rule of estimator?.measure(rules) ?? measureRules(matcher, rules, minPca)) out.add(rule);
    });
  },
);
