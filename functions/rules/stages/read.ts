import { mapRequests } from '../../../shared/base/concurrency.ts';
import type { Partition } from '../../../shared/codecs/codec.ts';
import type { Run, Stage } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { planPartitions } from '../../../shared/engine/schedule/partitions.ts';
import { packArrays } from '../../../shared/formats/arrays.ts';
import { canCut, describeRdf, readQuads } from '../../../shared/formats/rdf/read.ts';
import type { RdfSource } from '../../../shared/formats/rdf/source.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';
import type { Options } from '../options.ts';
import { isLeftOut } from '../relations.ts';
import { describeTsv, type OnFact, readTsv, type TsvSource } from '../tsv.ts';

interface Task {
  partition: Partition;
  source: RdfSource | TsvSource;
  heldOut: boolean;
}

/** Facts as numbers, with the names that those stand for in this batch alone, a line each. */
export interface Batch {
  facts: Int32Array;
  entities: Uint8Array;
  relations: Uint8Array;
}

export interface Read {
  heldOut: boolean;
  /** Shards that each hold a `Batch`. */
  batches: string[];
  facts: number;
  entities: number;
  nameBytes: number;
  /** Statements by relation. */
  leftOut: [relation: string, count: number][];
}

/** A file that cannot be cut is written out this often. */
const BATCH_FACTS = 1 << 19;

/** Gives each name the next number. */
export class Numbering {
  readonly numbers = new Map<string, number>();

  of(name: string): number {
    let number = this.numbers.get(name);
    if (number === undefined) {
      number = this.numbers.size;
      this.numbers.set(name, number);
    }
    return number;
  }
}

/** No name holds a line break: RDF terms have theirs escaped. */
export const packNames = (names: string[]): Buffer => Buffer.from(names.join('\n'));
export const unpackNames = (bytes: Uint8Array): string[] =>
  bytes.length > 0 ? Buffer.from(bytes).toString().split('\n') : [];

async function planFiles(run: Run<Options>, files: FileInfo[], heldOut: boolean): Promise<Task[]> {
  const firstIndex = heldOut ? run.inputs.length : 0;
  const described = await mapRequests([...files.entries()], async ([i, file]) => {
    const source = (await describeTsv(file)) ?? (await describeRdf(file, firstIndex + i));
    return [file.location, source] as const;
  });
  const sources = new Map(described);
  const sourceOf = ({ location }: FileInfo): Task['source'] => sources.get(location) as Task['source'];
  const cuttable = (source: Task['source']): boolean => source.syntax === 'TSV' || canCut(source);
  const partitions = await planPartitions(run, files, (file) => cuttable(sourceOf(file)));
  return partitions.map((partition) => ({ partition, source: sourceOf(partition.file), heldOut }));
}

/** Reads the facts of each partition, as numbers. */
export const read: Stage<Options, Task, Read> = {
  name: 'read',

  async plan(run) {
    const tasks = [
      ...(await planFiles(run, run.inputs, false)),
      ...(await planFiles(run, run.files('test'), true)),
    ];
    const inColumns = tasks.flatMap(({ source }) => (source.syntax === 'TSV' ? source : []));
    const othersDotted = inColumns.some(({ dotted, doubtful }) => dotted && !doubtful);
    for (const source of inColumns) if (source.doubtful) source.dotted = othersDotted;
    return tasks;
  },

  async work({ partition, source, heldOut }, run) {
    const receipt: Read = { heldOut, batches: [], facts: 0, entities: 0, nameBytes: 0, leftOut: [] };
    const leftOut = new Map<string, number>();
    const relations = new Numbering();
    let entities = new Numbering();
    let facts: number[] = [];

    const onFact: OnFact = (subject, relation, object) => {
      if (!relations.numbers.has(relation) && (leftOut.has(relation) || isLeftOut(relation, run.options))) {
        leftOut.set(relation, (leftOut.get(relation) ?? 0) + 1);
      } else facts.push(entities.of(subject), relations.of(relation), entities.of(object));
    };
    const flush = async (atLeast: number): Promise<void> => {
      if (facts.length < 3 * atLeast) return;
      const [entityNames, relationNames] = [entities, relations].map(({ numbers }) =>
        packNames([...numbers.keys()]),
      );
      const batch: Batch = { facts: new Int32Array(facts), entities: entityNames, relations: relationNames };
      receipt.batches.push(await saveShard(run, `facts-${receipt.batches.length}`, packArrays(batch)));
      receipt.facts += facts.length / 3;
      receipt.entities += entities.numbers.size;
      receipt.nameBytes += entityNames.length;
      [entities, facts] = [new Numbering(), []];
    };

    const window = run.open(partition);
    if (source.syntax === 'TSV') {
      for await (const _ of readTsv(window, source, onFact, run.skip)) await flush(BATCH_FACTS);
    } else {
      for await (const quads of readQuads(window, source, run)) {
        for (const { subject, predicate, object } of quads) onFact(subject, predicate, object);
        await flush(BATCH_FACTS);
      }
    }
    await flush(1);
    return { ...receipt, leftOut: [...leftOut] };
  },
};
