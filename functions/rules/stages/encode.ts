import { createHash } from 'node:crypto';
import { totalOf } from '../../../shared/base/sums.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { smallValues } from '../../../shared/engine/api/small-values.ts';
import { type StageRun, stage } from '../../../shared/engine/api/stage.ts';
import { packArrays, unpackArrays } from '../../../shared/formats/arrays.ts';
import { loadShard } from '../../../shared/storage/storage.ts';
import { batches, byHead } from '../exchanges.ts';
import {
  checkHeadSizes,
  checkHeldOut,
  checkOverlap,
  checkRelations,
  checkSavedRules,
} from '../input/checks.ts';
import { SPLITS } from '../input/facts.ts';
import { refuseTooLarge, refuseTooManyEntities } from '../input/limits.ts';
import { Numbering, packNames, unpackNames } from '../input/numbering.ts';
import { numbered } from '../input/saved-rules.ts';
import { forward, type Graph, indexFacts, inverse, neighboursOf, sourcesOf } from '../mining/graph.ts';
import { Matcher } from '../mining/matcher.ts';
import { type Atom, atomOf, keyOf, X, Y } from '../mining/rule.ts';
import type { Names } from '../notation.ts';
import { options, thresholdsOf } from '../options.ts';
import type { Ranking } from '../prediction/ranking.ts';
import { names } from '../relations.ts';
import { read, savedRules } from './read.ts';

export const heads = smallValues<{ atom: Atom; facts: number }>('heads');

/** Subject, relation and object of each fact in turn. */
type HeldOut = Record<'valid' | 'test', Int32Array>;
type Stored = Graph & HeldOut & Record<keyof Names, Uint8Array>;

export interface Base extends HeldOut {
  matcher: Matcher;
  /** The facts of each relation. */
  sizes: number[];
  terms(): Names;
}

/** All batches under one numbering, and where each split ends. */
async function mergeBatches(
  run: StageRun,
  entities: Numbering,
  relations: Numbering,
): Promise<{ all: Int32Array; ends: number[] }> {
  const all = new Int32Array(3 * totalOf(await run.receipts(read), 'facts'));
  const ends = SPLITS.map(() => 0);
  let length = 0;
  await (await batches.all(run)).each((batch) => {
    refuseTooManyEntities(entities.size + batch.entities.length);
    const entityOf = batch.entities.map((name) => entities.of(name));
    const relationOf = batch.relations.map((name) => relations.of(name));
    for (let i = 0; i < batch.facts.length; i++)
      all[length++] = (i % 3 === 1 ? relationOf : entityOf)[batch.facts[i]];
    ends.fill(length, batch.split);
  });
  return { all, ends };
}

/** The heads of a relation that have a constant at one end. */
function* constantHeads(graph: Graph, relation: number): Generator<{ atom: Atom; facts: number }> {
  for (const predicate of [forward(relation), inverse(forward(relation))]) {
    for (const entity of sourcesOf(graph, predicate)) {
      const atom = atomOf(entity, predicate, predicate === forward(relation) ? Y : X);
      yield { atom, facts: neighboursOf(graph, entity, predicate).length };
    }
  }
}

function countByRelation(facts: Int32Array, relations: number): number[] {
  const counts = new Array<number>(relations).fill(0);
  for (let i = 1; i < facts.length; i += 3) counts[facts[i]]++;
  return counts;
}

/** Writes the knowledge base once, as dictionary-coded sorted arrays, and picks the heads or numbers the saved rules. */
export const encode = stage(
  'encode',
  {
    options,
    to: { heads, byHead },
    consults: [batches, savedRules],
    check: async (run) => refuseTooLarge(run, await run.receipts(read)),
  },
  async (_input, out, run) => {
    const [entityNumbers, relationNumbers] = [new Numbering(), new Numbering()];
    const { all, ends } = await mergeBatches(run, entityNumbers, relationNumbers);
    const saved = await (await savedRules.all(run)).all();
    // A rule may conclude what the input has no name for.
    for (const rule of saved)
      numbered(
        rule,
        (term) => entityNumbers.ofAnySpelling(term),
        (term) => relationNumbers.ofAnySpelling(term),
      );
    const [entities, relations] = [entityNumbers.sorted(), relationNumbers.sorted()];
    for (let i = 0; i < all.length; i++) all[i] = (i % 3 === 1 ? relations : entities).placeOf[all[i]];
    const [facts, valid, test] = ends.map((end, split) => all.subarray(ends[split - 1] ?? 0, end));
    checkRelations(
      run,
      relations.names,
      (await run.receipts(read)).flatMap(({ leftOut }) => leftOut),
    );

    const graph = indexFacts(facts, entities.names.length, relations.names.length);
    checkHeldOut(run, graph, 'valid', valid);
    checkHeldOut(run, graph, 'test', test);
    checkOverlap(run, valid, test);
    const sizes = relations.names.map(() => 0);
    for (const predicate of graph.predicates) if (predicate % 2 === 0) sizes[predicate >> 1]++;

    const given = run.options.heads;
    const isWanted = relations.names.map(
      (name) => given.length === 0 || given.some((head) => names(head, name)),
    );
    const savedRankings: Record<number, Pick<Ranking, 'confidence' | 'discount'>> = {};
    if (run.options.apply === undefined) {
      const { minHeadSize } = thresholdsOf(run.options);
      checkHeadSizes(
        run,
        sizes.filter((_, relation) => isWanted[relation]),
      );
      for (const [relation, size] of sizes.entries()) {
        if (size < minHeadSize || !isWanted[relation]) continue;
        out.heads.add({ atom: { subject: X, relation, object: Y }, facts: size });
        if (!run.options.constants || run.options.valid !== undefined) continue;
        for (const head of constantHeads(graph, relation)) if (head.facts >= minHeadSize) out.heads.add(head);
      }
    } else {
      const entityOf = (term: string): number => entities.placeOf[entityNumbers.ofAnySpelling(term)];
      const relationOf = (term: string): number => relations.placeOf[relationNumbers.ofAnySpelling(term)];
      const rules = saved.flatMap((own) => {
        const rule = numbered(own, entityOf, relationOf);
        const confidence = own.rankedBy as Ranking['confidence'];
        if (confidence) savedRankings[rule.head.relation] = { confidence, discount: own.discount };
        return isWanted[rule.head.relation] ? rule : [];
      });
      // A rule that is listed twice would count twice.
      const once = [...new Map(rules.map((rule) => [keyOf([rule.head, ...rule.body]), rule])).values()];
      checkSavedRules(run, graph, once);
      await run.each(once, out.byHead.add);
    }

    const packed = packArrays<Stored>({
      ...graph,
      valid,
      test,
      entities: packNames(entities.names),
      relations: packNames(relations.names),
    });
    return {
      shard: await saveShard(run, 'base', packed),
      hash: createHash('sha1').update(packed).digest('hex'),
      sizes,
      heldOutSizes: {
        valid: countByRelation(valid, sizes.length),
        test: countByRelation(test, sizes.length),
      },
      savedRankings,
    };
  },
);

/** A worker keeps the last base, since its next task most likely needs the same. */
let kept: { hash: string; base: Base } | undefined;

export async function loadBase(run: Run): Promise<Base> {
  const [{ shard, hash, sizes }] = await run.receipts(encode);
  if (kept?.hash === hash) return kept.base;
  const { entities, relations, valid, test, ...graph } = unpackArrays<Stored>(await loadShard(shard));
  let unpacked: Names | undefined;
  const terms = (): Names => {
    unpacked ??= { entities: unpackNames(entities), relations: unpackNames(relations) };
    return unpacked;
  };
  kept = { hash, base: { matcher: new Matcher(graph), valid, test, sizes, terms } };
  return kept.base;
}
