import { tasks } from '../../../shared/engine/api/sources/tasks.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { table } from '../../../shared/engine/api/table.ts';
import { selected } from '../exchanges.ts';
import {
  addAnswer,
  type Hits,
  noHits,
  predictFor,
  type Question,
  rulesBySubject,
} from '../mining/inference.ts';
import { type Measured, pcaConfidence, X, Y } from '../mining/rule.ts';
import { formatBody, formatRule } from '../notation.ts';
import { shareOut } from '../shares.ts';
import { encode, loadBase } from './encode.ts';
import { rulesPerRelation } from './select.ts';

const predictions = table('predictions', {
  subject: 'string',
  predicate: 'string',
  object: 'string',
  confidence: 'double',
  rule: 'string',
  evidence: 'string',
});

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

const from = tasks(async (run) => {
  const [{ heldOut }] = await run.receipts(encode);
  // A held-out fact of a relation with no rules still counts, as a miss.
  const items = (await rulesPerRelation(run)).filter(({ pairs }) => pairs > 0 || heldOut > 0);
  return shareOut(items, ({ pairs }) => pairs, run.workers, TASK_PAIRS);
});

/** Writes the facts that the rules imply and the input lacks, and ranks the held-out ones. */
export const predict = stage(
  'predict',
  { from, to: predictions, consults: [selected] },
  async (shares, out, run) => {
    const { matcher, heldOut, names: loadNames } = await loadBase(run);
    const names = loadNames();
    const receipt = { predictions: 0, hits: [] as Hits[] };
    const relations = shares.map(({ item }) => item.relation);
    const all = await selected.lookup(run, relations);
    for (const { item, part, parts } of shares) {
      const rules = all.filter(({ head }) => head.relation === item.relation);
      const texts = new Map<Measured, string>(rules.map((rule) => [rule, formatRule(rule, names)]));
      const bound = (i: number): number => Math.floor((names.entities.length * i) / parts);
      const { subjects, rulesOf } = rulesBySubject(matcher, rules, [bound(part), bound(part + 1)]);
      const onFact = (object: number, rule: Measured): void => {
        out.add({
          subject: names.entities[matcher.read(rule.head.subject)],
          predicate: names.relations[item.relation],
          object: names.entities[object],
          confidence: pcaConfidence(rule),
          rule: texts.get(rule) ?? null,
          evidence: formatBody(rule.body, names, matcher),
        });
        receipt.predictions++;
      };
      await run.each(subjects, (subject) => predictFor(matcher, rulesOf.get(subject) ?? [], subject, onFact));
      if (part > 0) continue;
      const hits = noHits();
      for (const question of questionsOf(heldOut, item.relation)) addAnswer(hits, matcher, rules, question);
      receipt.hits.push(hits);
    }
    return receipt;
  },
);
