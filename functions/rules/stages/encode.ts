import { createHash } from 'node:crypto';
import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { UsageError } from '../../../shared/base/errors.ts';
import { totalOf } from '../../../shared/base/sums.ts';
import { countOf, excerpt, formatBytes } from '../../../shared/base/wording.ts';
import type { Run, Stage } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { packArrays, unpackArrays } from '../../../shared/formats/arrays.ts';
import { loadShard } from '../../../shared/storage/storage.ts';
import {
  forward,
  type Graph,
  hasEdge,
  indexFacts,
  inverse,
  neighboursOf,
  sourcesOf,
} from '../mining/graph.ts';
import { Matcher } from '../mining/matcher.ts';
import { type Atom, atomOf, X, Y } from '../mining/rule.ts';
import type { Names } from '../notation.ts';
import type { Options } from '../options.ts';
import { names, shortName } from '../relations.ts';
import { type Batch, Numbering, packNames, type Read, read, unpackNames } from './read.ts';

/** Where the knowledge base is. Every later task reads it. */
export interface BaseRef {
  shard: string;
  hash: string;
}

export interface Head {
  atom: Atom;
  facts: number;
}

export interface Encoded {
  base: BaseRef;
  entities: number;
  /** The facts of each relation. */
  sizes: number[];
  heads: Head[];
  heldOut: number;
}

interface Stored extends Graph, Omit<Batch, 'facts'> {
  heldOut: Int32Array;
}

export interface Base {
  matcher: Matcher;
  /** Subject, relation and object of each held-out fact in turn. */
  heldOut: Int32Array;
  names(): Names;
}

// What a task holds at its peak, which is in this stage.
const BYTES_AT_REST = 150e6;
const BYTES_PER_FACT = 150;
const BYTES_PER_ENTITY = 150;
const BYTES_PER_NAME_BYTE = 5;
/** The most entries of a JavaScript Map. */
const MAX_ENTITIES = 2 ** 24;
/** Their graph takes at most 2 GB, and so fits one shard and the matcher's memory. */
const MAX_FACTS = 48_000_000;

function memoryOfTask({ options, workers }: Run<Options>): number {
  const ofLambda = Number(process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE) * 2 ** 20;
  return options.memory ?? (ofLambda || Math.min(totalmem() / workers, getHeapStatistics().heap_size_limit));
}

function refuseTooLarge(run: Run<Options>, receipts: Read[]): void {
  const sum = (name: 'facts' | 'entities' | 'nameBytes'): number => totalOf(receipts, name);
  if (sum('facts') > MAX_FACTS) {
    throw new UsageError(
      `The knowledge base has ${countOf(sum('facts'), 'fact')}, past the limit of ${countOf(MAX_FACTS, 'fact')}. Leave relations out with --exclude.`,
    );
  }
  const needed =
    BYTES_AT_REST +
    BYTES_PER_FACT * sum('facts') +
    BYTES_PER_ENTITY * sum('entities') +
    BYTES_PER_NAME_BYTE * sum('nameBytes');
  if (needed <= memoryOfTask(run)) return;
  throw new UsageError(
    `A knowledge base of ${countOf(sum('facts'), 'fact')} needs about ${formatBytes(needed)} of memory in each task, and a task has ${formatBytes(memoryOfTask(run))}. Leave relations out with --exclude, use fewer --workers, or state more --memory.`,
  );
}

/** Numbers the names in sorted order, so that nothing later depends on how the input was cut. */
function sortNames({ numbers }: Numbering): { sorted: string[]; placeOf: Int32Array } {
  const sorted = [...numbers.keys()].sort();
  const placeOf = new Int32Array(sorted.length);
  for (let place = 0; place < sorted.length; place++) placeOf[numbers.get(sorted[place]) ?? 0] = place;
  return { sorted, placeOf };
}

/** The facts and the held-out facts of all batches, under one numbering. */
async function mergeBatches(receipts: Read[]): Promise<Names & { facts: Int32Array; heldOut: Int32Array }> {
  const [entities, relations] = [new Numbering(), new Numbering()];
  const all = new Int32Array(3 * totalOf(receipts, 'facts'));
  let [length, mined] = [0, 0];
  for (const { batches, heldOut } of receipts) {
    for (const shard of batches) {
      const batch = unpackArrays<Batch>(await loadShard(shard));
      const entityNames = unpackNames(batch.entities);
      if (entities.numbers.size + entityNames.length > MAX_ENTITIES) {
        throw new UsageError(
          `The knowledge base is past the limit of ${countOf(MAX_ENTITIES, 'entity', 'entities')}. Leave relations out with --exclude.`,
        );
      }
      const entityOf = entityNames.map((name) => entities.of(name));
      const relationOf = unpackNames(batch.relations).map((name) => relations.of(name));
      for (let i = 0; i < batch.facts.length; i++)
        all[length++] = (i % 3 === 1 ? relationOf : entityOf)[batch.facts[i]];
    }
    // The held-out files are read last.
    if (!heldOut) mined = length;
  }
  const [byEntity, byRelation] = [entities, relations].map(sortNames);
  for (let i = 0; i < all.length; i++) all[i] = (i % 3 === 1 ? byRelation : byEntity).placeOf[all[i]];
  return {
    entities: byEntity.sorted,
    relations: byRelation.sorted,
    facts: all.subarray(0, mined),
    heldOut: all.subarray(mined),
  };
}

function headsOf(graph: Graph, relation: number, size: number, { minHeadSize, constants }: Options): Head[] {
  const heads: Head[] = [{ atom: { subject: X, relation, object: Y }, facts: size }];
  for (const [predicate, variable] of constants
    ? [
        [forward(relation), Y],
        [inverse(forward(relation)), X],
      ]
    : []) {
    for (const entity of sourcesOf(graph, predicate)) {
      const facts = neighboursOf(graph, entity, predicate).length;
      if (facts >= minHeadSize) heads.push({ atom: atomOf(entity, predicate, variable), facts });
    }
  }
  return size >= minHeadSize ? heads : [];
}

function checkNames(run: Run<Options>, receipts: Read[], relations: string[]): void {
  const { heads, exclude } = run.options;
  const leftOut = receipts.flatMap((receipt) => receipt.leftOut);
  const known = [...relations, ...leftOut.map(([relation]) => relation)];
  const stranger = [...heads, ...exclude].find((given) => !known.some((relation) => names(given, relation)));
  if (stranger !== undefined) {
    const examples = relations.slice(0, 3).map((relation) => excerpt(shortName(relation)));
    throw new UsageError(
      `The input has no relation ${excerpt(stranger, 200)}. It has ${examples.join(', ') || 'none'}${relations.length > 3 ? ' and more' : ''}.`,
    );
  }
  const schema = leftOut.filter(([relation]) => !exclude.some((given) => names(given, relation)));
  if (schema.length === 0) return;
  const statements = countOf(
    schema.reduce((sum, [, count]) => sum + count, 0),
    'statement',
  );
  run.warn(`Left out ${statements} of rdf:type and the RDFS and OWL vocabulary. --schema keeps them.`);
}

function checkHeldOut(run: Run, graph: Graph, heldOut: Int32Array): void {
  let [mined, strange] = [0, 0];
  for (let i = 0; i < heldOut.length; i += 3) {
    const [subject, relation, object] = heldOut.subarray(i, i + 3);
    const isolated = [subject, object].some((entity) => graph.starts[entity] === graph.starts[entity + 1]);
    if (isolated || sourcesOf(graph, forward(relation)).length === 0) strange++;
    else if (hasEdge(graph, subject, forward(relation), object)) mined++;
  }
  if (mined > 0)
    run.warn(`The input has ${countOf(mined, 'fact')} of the --test file too, which flatters the figures.`);
  if (strange > 0)
    run.warn(
      `The input lacks a name of ${countOf(strange, 'fact')} of the --test file. Each counts as a miss.`,
    );
}

/** Writes the knowledge base once, as dictionary-coded sorted arrays, and picks the heads. */
export const encode: Stage<Options, Read[], Encoded> = {
  name: 'encode',

  async plan(run) {
    const receipts = await run.receipts(read);
    refuseTooLarge(run, receipts);
    return [receipts];
  },

  async work(receipts, run) {
    const { options } = run;
    const { entities, relations, facts, heldOut } = await mergeBatches(receipts);
    checkNames(run, receipts, relations);
    const graph = indexFacts(facts, entities.length, relations.length);
    checkHeldOut(run, graph, heldOut);
    const sizes = relations.map(() => 0);
    graph.predicates.forEach((predicate) => {
      if (predicate % 2 === 0) sizes[predicate >> 1]++;
    });

    const isWanted = (relation: string): boolean =>
      options.heads.length === 0 || options.heads.some((given) => names(given, relation));
    const heads = relations.flatMap((relation, i) =>
      isWanted(relation) ? headsOf(graph, i, sizes[i], options) : [],
    );
    if (heads.length === 0)
      run.warn(
        `No rule was mined: a head needs ${countOf(options.minHeadSize, 'fact')}. Lower --min-head-size.`,
      );

    const packed = packArrays<Stored>({
      ...graph,
      heldOut,
      entities: packNames(entities),
      relations: packNames(relations),
    });
    const base = {
      shard: await saveShard(run, 'base', packed),
      hash: createHash('sha1').update(packed).digest('hex'),
    };
    return { base, entities: entities.length, sizes, heads, heldOut: heldOut.length / 3 };
  },
};

/** A worker keeps the last base, since its next task most likely needs the same. */
let kept: { hash: string; base: Base } | undefined;

export async function loadBase({ shard, hash }: BaseRef): Promise<Base> {
  if (kept?.hash === hash) return kept.base;
  const { entities, relations, heldOut, ...graph } = unpackArrays<Stored>(await loadShard(shard));
  let unpacked: Names | undefined;
  const base: Base = {
    matcher: new Matcher(graph),
    heldOut,
    names() {
      unpacked ??= { entities: unpackNames(entities), relations: unpackNames(relations) };
      return unpacked;
    },
  };
  kept = { hash, base };
  return base;
}
