import { stage } from '../../../shared/engine/api/stage.ts';
import { INHERITED_GRAPH } from '../../../shared/formats/rdf/source.ts';
import { splitQuad } from '../../../shared/formats/rdf/terms.ts';
import { options } from '../options.ts';
import { type QuadWriter, quadTargets, quadWriter } from '../output.ts';
import { convert, held } from './convert.ts';

/** Finishes the partitions of TriX that started inside a graph, now that the ones before them have told its name. */
export const nameGraphs = stage(
  'name-graphs',
  { options, from: held, to: quadTargets, when: async (run) => (await held.size(run)).rows > 0 },
  async (input, out, run) => {
    const inherited = [''];
    for (const [part, { lastGraph }] of (await run.receipts(convert)).entries()) {
      inherited.push(lastGraph ?? inherited[part]);
    }
    const writers: QuadWriter[] = [];
    for await (const rows of input.batches()) {
      for (const { part } of rows) writers[part] ??= await quadWriter(out, run, part);
      await run.each(rows, ({ part, line }) => {
        const quad = splitQuad(line);
        writers[part]([quad.graph === INHERITED_GRAPH ? { ...quad, graph: inherited[part] } : quad]);
      });
    }
  },
);
