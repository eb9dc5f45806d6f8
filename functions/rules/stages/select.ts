import type { Run } from '../../../shared/engine/api/job.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { byHead, selected } from '../exchanges.ts';
import { betterThanParents } from '../mining/confidence.ts';
import { compareAtoms, compareBodies, type Measured, pcaConfidence } from '../mining/rule.ts';
import { encode } from './encode.ts';

export function mostConfidentFirst(a: Measured, b: Measured): number {
  return (
    pcaConfidence(b) - pcaConfidence(a) ||
    b.support - a.support ||
    compareAtoms(a.head, b.head) ||
    compareBodies(a.body, b.body)
  );
}

/** Keeps the rules that are more confident than their parents. */
export const select = stage('select', { from: byHead, to: selected }, async (input, out, run) => {
  const rules = betterThanParents(await input.all());
  rules.sort((a, b) => a.head.relation - b.head.relation || mostConfidentFirst(a, b));
  const counts: Record<number, { rules: number; pairs: number }> = {};
  await run.each(rules, (rule) => {
    out.add(rule);
    const { rules = 0, pairs = 0 } = counts[rule.head.relation] ?? {};
    counts[rule.head.relation] = { rules: rules + 1, pairs: pairs + rule.bodySize };
  });
  return counts;
});

/** How many rules each relation has, and the sum of their body sizes. */
export async function rulesPerRelation(
  run: Run,
): Promise<{ relation: number; rules: number; pairs: number }[]> {
  const [{ sizes }] = await run.receipts(encode);
  const counts = Object.assign({}, ...(await run.receipts(select)));
  return sizes.map((_, relation) => ({ relation, rules: 0, pairs: 0, ...counts[relation] }));
}
