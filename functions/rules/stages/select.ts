import type { Stage } from '../../../shared/engine/api/job.ts';
import {
  type Delivery,
  type Exchanged,
  ExchangeWriter,
  loadDelivery,
  planDeliveries,
} from '../../../shared/engine/shuffle/buckets.ts';
import { betterThanParents } from '../mining/confidence.ts';
import { compareAtoms, compareBodies, type Measured, measuredLayout, pcaConfidence } from '../mining/rule.ts';
import { RULES_HEADER, ruleLine } from '../notation.ts';
import type { Options } from '../options.ts';
import { type Encoded, encode, loadBase } from './encode.ts';
import { measure } from './measure.ts';

interface Task extends Pick<Encoded, 'base' | 'sizes'> {
  byRelation: Delivery[];
}

export interface Selected {
  /** By head relation, the most confident first. */
  rules: Exchanged;
  /** Per relation: its rules, and the sum of their body sizes. */
  counts: { rules: number; pairs: number }[];
}

export function mostConfidentFirst(a: Measured, b: Measured): number {
  return (
    pcaConfidence(b) - pcaConfidence(a) ||
    b.support - a.support ||
    compareAtoms(a.head, b.head) ||
    compareBodies(a.body, b.body)
  );
}

/** Applies the parent test, a head relation at a time, and writes `rules.tsv`. */
export const select: Stage<Options, Task, Selected> = {
  name: 'select',

  async plan(run) {
    const [{ base, sizes }] = await run.receipts(encode);
    return [{ base, sizes, byRelation: planDeliveries(await run.receipts(measure), [...sizes.keys()]) }];
  },

  async work({ base, sizes, byRelation }, run) {
    const { matcher, names } = await loadBase(base);
    const file = await run.createOutput('rules.tsv');
    await file.write(RULES_HEADER);
    const selected = new ExchangeWriter(run, 'rules', measuredLayout);
    const counts: Selected['counts'] = [];
    for (const [relation, delivery] of byRelation.entries()) {
      const rules = betterThanParents(await loadDelivery(delivery, measuredLayout)).sort(mostConfidentFirst);
      counts.push({ rules: rules.length, pairs: rules.reduce((sum, rule) => sum + rule.bodySize, 0) });
      if (rules.length === 0) continue;
      await file.write(rules.map((rule) => ruleLine(rule, sizes[relation], matcher.graph, names())).join(''));
      for (const rule of rules) selected.add(relation, rule);
      await selected.drain();
    }
    await file.close();
    return { rules: await selected.close(), counts };
  },
};
