import type { Stage } from '../../../shared/engine/api/job.ts';
import { shareOf } from '../../../shared/engine/schedule/partitions.ts';
import {
  bytesExchanged,
  type Delivery,
  type Exchanged,
  ExchangeWriter,
  groupBuckets,
  loadDelivery,
  planDeliveries,
} from '../../../shared/engine/shuffle/buckets.ts';
import { measureRules } from '../mining/confidence.ts';
import { keyOf, measuredLayout, type Supported, supportedLayout } from '../mining/rule.ts';
import type { Options } from '../options.ts';
import { type BaseRef, encode, loadBase } from './encode.ts';
import { search } from './search.ts';

interface Task {
  base: BaseRef;
  delivery: Delivery;
}

const TASK_BYTES = [2 << 10, 8 << 20] as const;

/** Counts each body's pairs once, for all the heads that it has support for, and keeps the confident rules. */
export const measure: Stage<Options, Task, Exchanged> = {
  name: 'measure',

  async plan(run) {
    const [{ base }] = await run.receipts(encode);
    const written = await run.receipts(search);
    const firsts = groupBuckets(written, shareOf(bytesExchanged(written), run.workers, ...TASK_BYTES));
    return planDeliveries(written, firsts).map((delivery) => ({ base, delivery }));
  },

  async work({ base, delivery }, run) {
    const { matcher } = await loadBase(base);
    // Tasks that shared a head may each have reached a rule, by different first atoms.
    const byBody = new Map<string, Map<string, Supported>>();
    for (const rule of await loadDelivery(delivery, supportedLayout)) {
      const key = keyOf(rule.body);
      byBody.set(key, (byBody.get(key) ?? new Map<string, Supported>()).set(keyOf([rule.head]), rule));
    }
    const byHead = new ExchangeWriter(run, 'by-head', measuredLayout);
    for (const rules of byBody.values()) {
      for (const rule of measureRules(matcher, [...rules.values()], run.options.minPca))
        byHead.add(rule.head.relation, rule);
    }
    return byHead.close();
  },
};
