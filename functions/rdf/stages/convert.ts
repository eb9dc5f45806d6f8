import { exchange } from '../../../shared/engine/api/exchange.ts';
import { rdf } from '../../../shared/engine/api/sources/rdf.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { INHERITED_GRAPH } from '../../../shared/formats/rdf/source.ts';
import { formatQuad, type Quad, type Term } from '../../../shared/formats/rdf/terms.ts';
import { layout } from '../../../shared/formats/rows.ts';
import { type Options, options } from '../options.ts';
import { quadTargets, quadWriter } from '../output.ts';

const { row, number, string } = layout;

/** Where a file has an `rdf:ID`. */
export const ids = exchange('ids', row({ file: number, iri: string, offset: number }), {
  key: ({ file, iri }) => `${file}${iri}`,
});

/** All of each partition that starts inside a graph of unknown name, so that its part keeps the file's order. */
export const held = exchange('held', row({ part: number, line: string }), { range: ({ part }) => part });

const from = rdf<Options>({ base: (run) => run.options.base, cutsGraphs: true });

/** Reads each partition and writes its quads. */
export const convert = stage(
  'convert',
  { options, from, to: { ...quadTargets, held, ids } },
  async ({ file, syntax, each }, out, run) => {
    const write = await quadWriter(out, run);
    let lastGraph: Term | undefined;
    let holding: boolean | undefined;
    let read = 0;
    const visit = (quads: Quad[]): void => {
      holding ??= quads[0].graph === INHERITED_GRAPH;
      read += quads.length;
      if (holding) for (const quad of quads) out.held.add({ part: run.index, line: formatQuad(quad) });
      else write(quads);
    };
    await each(visit, {
      onId: (iri, offset) => out.ids.add({ file, iri, offset }),
      onGraph(graph) {
        lastGraph = graph;
      },
    });
    return { file, syntax, read, lastGraph };
  },
);
