import { stage } from '../../../shared/engine/api/stage.ts';
import { byBody, byHead } from '../exchanges.ts';
import { measureRules } from '../mining/confidence.ts';
import { options } from '../options.ts';
import { loadBase } from './encode.ts';

/** Counts each body's pairs once, for all the heads that it has support for, and keeps the confident rules. */
export const measure = stage('measure', { options, from: byBody, to: byHead }, async (input, out, run) => {
  const { matcher } = await loadBase(run);
  await run.each(await input.groups(), (rules) => {
    for (const rule of measureRules(matcher, rules, run.options.minPca)) out.add(rule);
  });
});
