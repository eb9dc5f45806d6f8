import { mapRequests } from '../../../shared/base/concurrency.ts';
import type { Partition } from '../../../shared/codecs/codec.ts';
import type { Stage, TaskRun } from '../../../shared/engine/api/job.ts';
import { planPartitions } from '../../../shared/engine/schedule/partitions.ts';
import { type Exchanged, ExchangeWriter } from '../../../shared/engine/shuffle/buckets.ts';
import { canCut, describeRdf, readQuads } from '../../../shared/formats/rdf/read.ts';
import { INHERITED_GRAPH, type Listener, type RdfSource } from '../../../shared/formats/rdf/source.ts';
import { formatQuad, type Term } from '../../../shared/formats/rdf/terms.ts';
import { layout } from '../../../shared/formats/rows.ts';
import { tallyBucketOf } from '../census.ts';
import type { Options } from '../options.ts';
import { type QuadWriter, quadWriter, type Written } from '../output.ts';

interface Task {
  partition: Partition;
  source: RdfSource;
  /** The file's place among the inputs. */
  file: number;
}

export interface Converted extends Written {
  file: number;
  syntax: RdfSource['syntax'];
  read: number;
  ids: Exchanged;
  /** The last graph that the partition opened, in TriX. */
  lastGraph?: Term;
}

/** Where a file has an `rdf:ID`. */
export interface Id {
  file: number;
  iri: Term;
  offset: number;
}

export const idLayout = layout.row<Id>({ file: layout.number, iri: layout.string, offset: layout.number });

/** Holds all of a partition that starts inside a graph of unknown name, so that its part keeps the file's order. */
function heldWriter(run: TaskRun): QuadWriter {
  const held = new ExchangeWriter(run, 'held', layout.string);
  return {
    async write(quads) {
      for (const quad of quads) held.add(0, formatQuad(quad));
      await held.drain();
    },
    close: async () => ({ held: await held.close() }),
  };
}

/** Reads each partition and writes its quads. */
export const convert: Stage<Options, Task, Converted> = {
  name: 'convert',

  async plan(run) {
    const described = await mapRequests([...run.inputs.entries()], async ([file, input]) => {
      return [input.location, { file, source: await describeRdf(input, file, run.options.base) }] as const;
    });
    const byLocation = new Map(described);
    const about = ({ location }: { location: string }) => byLocation.get(location) as Omit<Task, 'partition'>;
    const partitions = await planPartitions(run, run.inputs, (input) => canCut(about(input).source));
    return partitions.map((partition) => ({ partition, ...about(partition.file) }));
  },

  async work({ partition, source, file }, run) {
    const window = run.open(partition);
    const ids = new ExchangeWriter(run, 'ids', idLayout);
    let lastGraph: Term | undefined;
    const listener: Listener = {
      skip: run.skip,
      warn: run.warn,
      onId: (iri, index) =>
        ids.add(tallyBucketOf(iri), { file, iri, offset: Math.floor(window.position(index).at) }),
      onGraph(graph) {
        lastGraph = graph;
      },
    };
    let writer: QuadWriter | undefined;
    let read = 0;
    for await (const quads of readQuads(window, source, listener)) {
      if (quads.length === 0) continue;
      writer ??= quads[0].graph === INHERITED_GRAPH ? heldWriter(run) : quadWriter(run);
      read += quads.length;
      await writer.write(quads);
      await ids.drain();
    }
    const written = await (writer ?? quadWriter(run)).close();
    return { ...written, file, syntax: source.syntax, read, ids: await ids.close(), lastGraph };
  },
};
