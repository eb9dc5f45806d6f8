import { hashString } from '../../shared/base/random.ts';
import { totalOf } from '../../shared/base/sums.ts';
import type { TaskRun } from '../../shared/engine/api/job.ts';
import { partPath, TableWriter } from '../../shared/engine/api/table.ts';
import { type Exchanged, ExchangeWriter } from '../../shared/engine/shuffle/buckets.ts';
import { formatQuad, partsOf, type Quad, type Term } from '../../shared/formats/rdf/terms.ts';
import { layout } from '../../shared/formats/rows.ts';
import type { Sink } from '../../shared/storage/store.ts';
import { Census } from './census.ts';
import type { Options } from './options.ts';

const TABLE = 'quads';
const BATCH_LINES = 1000;
const WRITE_BYTES = 1 << 20;
/** Characters. One beyond Latin-1 makes the whole of a string slow to encode, so strings are kept short. */
const ENCODED_AT_ONCE = 4096;
const COLUMNS = ['subject', 'predicate', 'object', 'object_kind', 'datatype', 'language', 'graph'];

/** Where a task's quads went. */
export interface Written {
  /** Counts of those written to `quads/`. */
  counts?: Exchanged;
  /** Lines for the distinct stage. */
  lines?: Exchanged;
  /** Lines for the name-graphs stage. */
  held?: Exchanged;
}

export interface QuadWriter {
  write(quads: Quad[]): Promise<void>;
  close(): Promise<Written>;
}

function linePart(run: TaskRun): QuadWriter {
  let room = Buffer.alloc(0);
  let length = 0;
  let sink: Sink | undefined;

  function append(text: string): void {
    if (length + 3 * text.length > room.length) room = Buffer.concat([room], 2 * (length + 3 * text.length));
    length += room.write(text, length);
  }

  async function flush(): Promise<Sink> {
    sink ??= await run.createOutput(partPath(run, TABLE, 'nq'));
    await sink.write(room.subarray(0, length));
    length = 0;
    return sink;
  }

  function appendAll(quads: Quad[]): void {
    let text = '';
    for (const quad of quads) {
      text += formatQuad(quad);
      if (text.length < ENCODED_AT_ONCE) continue;
      append(text);
      text = '';
    }
    append(text);
  }

  return {
    async write(quads) {
      appendAll(quads);
      if (length >= WRITE_BYTES) await flush();
    },
    async close() {
      // As in a table, the first part is there even if it is empty.
      if (sink || length > 0 || run.index === 0) await (await flush()).close();
      return {};
    },
  };
}

function tablePart(run: TaskRun): QuadWriter {
  const table = new TableWriter(
    run,
    TABLE,
    COLUMNS.map((name) => ({ name, type: 'string' })),
  );
  const bare = (node: Term): string => (node[0] === '<' ? node.slice(1, -1) : node);
  return {
    async write(quads) {
      for (const { subject, predicate, object, graph } of quads) {
        const { kind, value, datatype, language } = partsOf(object);
        table.add([
          bare(subject),
          bare(predicate),
          value,
          kind,
          datatype,
          language,
          graph ? bare(graph) : null,
        ]);
      }
      await table.drain();
    },
    async close() {
      await table.close();
      return {};
    },
  };
}

/** Writes the task's part of `quads/`, and counts what is in it. */
export function partWriter(run: TaskRun): QuadWriter {
  const part = run.options.format ? tablePart(run) : linePart(run);
  const census = new Census(run);
  return {
    async write(quads) {
      await census.add(quads);
      await part.write(quads);
    },
    async close() {
      await part.close();
      return { counts: await census.close() };
    },
  };
}

/** Enough that a bucket fits a task even if the input is packed twentyfold, and few enough for small receipts. */
function bucketsFor({ inputs }: TaskRun): number {
  const bytes = totalOf(inputs, 'size');
  return Math.min(2048, Math.max(64, Math.ceil(bytes / (4 << 20))));
}

/** Sends equal statements to the same task of the distinct stage. */
function bucketWriter(run: TaskRun): QuadWriter {
  const lines = new ExchangeWriter(run, 'lines', layout.string);
  const buckets = bucketsFor(run);
  // Subjects come in runs, and a predicate adds little to the spread.
  let last = { subject: '', hash: 0 };
  const hashOf = ({ subject, object, graph }: Quad): number => {
    if (subject !== last.subject) last = { subject, hash: hashString(subject) };
    return hashString(object, hashString(graph, last.hash));
  };
  return {
    async write(quads) {
      for (const quad of quads) lines.add(hashOf(quad) % buckets, formatQuad(quad));
      await lines.drain();
    },
    close: async () => ({ lines: await lines.close() }),
  };
}

/** Takes quads as they were read. */
export function quadWriter(run: TaskRun<Options>): QuadWriter {
  return run.options.distinct ? bucketWriter(run) : partWriter(run);
}

/** A delivery comes in tens of megabytes, and a writer is quickest with a little at a time. */
export function* inBatches(lines: string[]): Generator<string[]> {
  for (let at = 0; at < lines.length; at += BATCH_LINES) yield lines.slice(at, at + BATCH_LINES);
}
