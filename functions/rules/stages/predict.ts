import type { Stage } from '../../../shared/engine/api/job.ts';
import { TableWriter } from '../../../shared/engine/api/table.ts';
import { type Delivery, loadDelivery, planDeliveries } from '../../../shared/engine/shuffle/buckets.ts';
import type { Column } from '../../../shared/formats/tables/table.ts';
import {
  addAnswer,
  type Hits,
  noHits,
  predictFor,
  type Question,
  rulesBySubject,
} from '../mining/inference.ts';
import { type Measured, measuredLayout, pcaConfidence, X, Y } from '../mining/rule.ts';
import { formatBody, formatRule } from '../notation.ts';
import type { Options } from '../options.ts';
import { type Share, shareOut } from '../shares.ts';
import { type BaseRef, encode, loadBase } from './encode.ts';
import { select } from './select.ts';

interface Task {
  base: BaseRef;
  entities: number;
  shares: Share<{ relation: number; rules: Delivery; pairs: number }>[];
}

export interface Predicted {
  predictions: number;
  /** Of each relation whose first share the task had. */
  hits: Hits[];
}

const COLUMNS: Column[] = [
  { name: 'subject', type: 'string' },
  { name: 'predicate', type: 'string' },
  { name: 'object', type: 'string' },
  { name: 'confidence', type: 'double' },
  { name: 'rule', type: 'string' },
  { name: 'evidence', type: 'string' },
];

/** Pairs of rule bodies per task. */
const TASK_PAIRS: [number, number] = [50_000, 10_000_000];

/** Each held-out fact of a relation is asked from both of its ends. */
function questionsOf(heldOut: Int32Array, relation: number): Question[] {
  return [X, Y].flatMap((side) => {
    const answers = new Map<number, Set<number>>();
    for (let i = 0; i < heldOut.length; i += 3) {
      if (heldOut[i + 1] !== relation) continue;
      const [entity, answer] = side === X ? [heldOut[i], heldOut[i + 2]] : [heldOut[i + 2], heldOut[i]];
      answers.set(entity, (answers.get(entity) ?? new Set<number>()).add(answer));
    }
    return [...answers].flatMap(([entity, alsoTrue]) =>
      [...alsoTrue].map((answer) => ({ relation, side, entity, answer, alsoTrue })),
    );
  });
}

/** Writes the facts that the rules imply and the input lacks, and ranks the held-out ones. */
export const predict: Stage<Options, Task, Predicted> = {
  name: 'predict',

  async plan(run) {
    const [{ base, entities, sizes, heldOut }] = await run.receipts(encode);
    const [{ rules, counts }] = await run.receipts(select);
    const all = planDeliveries([rules], [...sizes.keys()]).map((own, relation) => ({
      relation,
      rules: own,
      pairs: counts[relation].pairs,
    }));
    // A held-out fact of a relation with no rules still counts, as a miss.
    const items = all.filter(({ pairs }) => pairs > 0 || heldOut > 0);
    return shareOut(items, ({ pairs }) => pairs, run.workers, TASK_PAIRS).map((shares) => ({
      base,
      entities,
      shares,
    }));
  },

  async work({ base, entities, shares }, run) {
    const { matcher, heldOut, names: loadNames } = await loadBase(base);
    const names = loadNames();
    const table = new TableWriter(run, 'predictions', COLUMNS);
    const receipt: Predicted = { predictions: 0, hits: [] };
    for (const { item, part, parts } of shares) {
      const rules = await loadDelivery(item.rules, measuredLayout);
      const texts = new Map<Measured, string>(rules.map((rule) => [rule, formatRule(rule, names)]));
      const bound = (i: number): number => Math.floor((entities * i) / parts);
      const { subjects, rulesOf } = rulesBySubject(matcher, rules, [bound(part), bound(part + 1)]);
      const onFact = (object: number, rule: Measured): void => {
        table.add([
          names.entities[matcher.read(rule.head.subject)],
          names.relations[item.relation],
          names.entities[object],
          pcaConfidence(rule),
          texts.get(rule) ?? null,
          formatBody(rule.body, names, matcher),
        ]);
        receipt.predictions++;
      };
      for (const subject of subjects) {
        predictFor(matcher, rulesOf.get(subject) ?? [], subject, onFact);
        if (table.full) await table.drain();
      }
      if (part > 0) continue;
      const hits = noHits();
      for (const question of questionsOf(heldOut, item.relation)) addAnswer(hits, matcher, rules, question);
      receipt.hits.push(hits);
    }
    await table.close();
    return receipt;
  },
};
