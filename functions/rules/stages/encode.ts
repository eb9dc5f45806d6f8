import { createHash } from 'node:crypto';
import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { UsageError } from '../../../shared/base/errors.ts';
import { totalOf } from '../../../shared/base/sums.ts';
import { countOf, excerpt, formatBytes } from '../../../shared/base/wording.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { smallValues } from '../../../shared/engine/api/small-values.ts';
import { type StageRun, stage } from '../../../shared/engine/api/stage.ts';
import { packArrays, unpackArrays } from '../../../shared/formats/arrays.ts';
import { loadShard } from '../../../shared/storage/storage.ts';
import { batches } from '../exchanges.ts';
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
import { type Options, options } from '../options.ts';
import { names, shortName } from '../relations.ts';
import { Numbering, read } from './read.ts';

export const heads = smallValues<{ atom: Atom; facts: number }>('heads');

type Stored = Graph & { heldOut: Int32Array; entities: Uint8Array; relations: Uint8Array };

export interface Base {
  matcher: Matcher;
  /** Subject, relation and object of each held-out fact in turn. */
  heldOut: Int32Array;
  /** The facts of each relation. */
  sizes: number[];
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

async function refuseTooLarge(run: Run<Options>): Promise<void> {
  const receipts = await run.receipts(read);
  const ofLambda = Number(process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE) * 2 ** 20;
  const ofWorker = Math.min(totalmem() / run.workers, getHeapStatistics().heap_size_limit);
  const memory = run.options.memory ?? (ofLambda || ofWorker);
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
  if (needed <= memory) return;
  throw new UsageError(
    `A knowledge base of ${countOf(sum('facts'), 'fact')} needs about ${formatBytes(needed)} of memory in each task, and a task has ${formatBytes(memory)}. Leave relations out with --exclude, use fewer --workers, or state more --memory.`,
  );
}

/** Numbers the names in sorted order, so that nothing later depends on how the input was cut. */
function sortNames(numbers: Numbering): { sorted: string[]; placeOf: Int32Array } {
  const sorted = [...numbers.keys()].sort();
  const placeOf = new Int32Array(sorted.length);
  for (let place = 0; place < sorted.length; place++) placeOf[numbers.get(sorted[place]) ?? 0] = place;
  return { sorted, placeOf };
}

/** The facts and the held-out facts of all batches, under one numbering. */
async function mergeBatches(run: StageRun): Promise<Names & { facts: Int32Array; heldOut: Int32Array }> {
  const [entities, relations] = [new Numbering(), new Numbering()];
  const all = new Int32Array(3 * totalOf(await run.receipts(read), 'facts'));
  let [length, mined] = [0, 0];
  await (await batches.all(run)).each((batch) => {
    if (entities.size + batch.entities.length > MAX_ENTITIES) {
      throw new UsageError(
        `The knowledge base is past the limit of ${countOf(MAX_ENTITIES, 'entity', 'entities')}. Leave relations out with --exclude.`,
      );
    }
    const entityOf = batch.entities.map((name) => entities.of(name));
    const relationOf = batch.relations.map((name) => relations.of(name));
    for (let i = 0; i < batch.facts.length; i++)
      all[length++] = (i % 3 === 1 ? relationOf : entityOf)[batch.facts[i]];
    // The held-out files are read last.
    if (!batch.heldOut) mined = length;
  });
  const [byEntity, byRelation] = [entities, relations].map(sortNames);
  for (let i = 0; i < all.length; i++) all[i] = (i % 3 === 1 ? byRelation : byEntity).placeOf[all[i]];
  return {
    entities: byEntity.sorted,
    relations: byRelation.sorted,
    facts: all.subarray(0, mined),
    heldOut: all.subarray(mined),
  };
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

async function checkNames(run: Run<Options>, relations: string[]): Promise<void> {
  const { heads, exclude } = run.options;
  const leftOut = (await run.receipts(read)).flatMap((receipt) => receipt.leftOut);
  const known = [...relations, ...leftOut.map(([relation]) => relation)];
  const stranger = [...heads, ...exclude].find((given) => !known.some((relation) => names(given, relation)));
  if (stranger !== undefined) {
    const examples = relations.slice(0, 3).map((relation) => excerpt(shortName(relation)));
    throw new UsageError(
      `The input has no relation ${excerpt(stranger, 200)}. It has ${examples.join(', ') || 'none'}${relations.length > 3 ? ' and more' : ''}.`,
    );
  }
  const schema = leftOut.filter(([relation]) => !exclude.some((given) => names(given, relation)));
  const count = schema.reduce((sum, [, statements]) => sum + statements, 0);
  if (count > 0)
    run.warn(
      `Left out ${countOf(count, 'statement')} of rdf:type and the RDFS and OWL vocabulary. --schema keeps them.`,
    );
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
export const encode = stage(
  'encode',
  { options, to: heads, consults: [batches], check: refuseTooLarge },
  async (_input, out, run) => {
    const { heads: wanted, minHeadSize, constants } = run.options;
    const { entities, relations, facts, heldOut } = await mergeBatches(run);
    await checkNames(run, relations);
    const graph = indexFacts(facts, entities.length, relations.length);
    checkHeldOut(run, graph, heldOut);
    const sizes = relations.map(() => 0);
    for (const predicate of graph.predicates) if (predicate % 2 === 0) sizes[predicate >> 1]++;

    const isWanted = (name: string): boolean =>
      wanted.length === 0 || wanted.some((given) => names(given, name));
    const mined = [...sizes.keys()].filter((i) => sizes[i] >= minHeadSize && isWanted(relations[i]));
    for (const relation of mined) {
      out.add({ atom: { subject: X, relation, object: Y }, facts: sizes[relation] });
      for (const head of constants ? constantHeads(graph, relation) : [])
        if (head.facts >= minHeadSize) out.add(head);
    }
    if (mined.length === 0)
      run.warn(`No rule was mined: a head needs ${countOf(minHeadSize, 'fact')}. Lower --min-head-size.`);

    const packed = packArrays<Stored>({
      ...graph,
      heldOut,
      entities: packNames(entities),
      relations: packNames(relations),
    });
    const hash = createHash('sha1').update(packed).digest('hex');
    return { shard: await saveShard(run, 'base', packed), hash, sizes, heldOut: heldOut.length / 3 };
  },
);

/** No name holds a line break: RDF terms have theirs escaped. */
const packNames = (all: string[]): Buffer => Buffer.from(all.join('\n'));
const unpackNames = (bytes: Uint8Array): string[] =>
  bytes.length > 0 ? Buffer.from(bytes).toString().split('\n') : [];

/** A worker keeps the last base, since its next task most likely needs the same. */
let kept: { hash: string; base: Base } | undefined;

export async function loadBase(run: Run): Promise<Base> {
  const [{ shard, hash, sizes }] = await run.receipts(encode);
  if (kept?.hash === hash) return kept.base;
  const { entities, relations, heldOut, ...graph } = unpackArrays<Stored>(await loadShard(shard));
  let unpacked: Names | undefined;
  const names = (): Names => {
    unpacked ??= { entities: unpackNames(entities), relations: unpackNames(relations) };
    return unpacked;
  };
  kept = { hash, base: { matcher: new Matcher(graph), heldOut, sizes, names } };
  return kept.base;
}
