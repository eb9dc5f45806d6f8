import { exchange } from '../../../shared/engine/api/exchange.ts';
import { rdf } from '../../../shared/engine/api/sources/rdf.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { INHERITED_GRAPH } from '../../../shared/formats/rdf/source.ts';
import { formatQuad, type Quad, type Term } from '../../../shared/formats/rdf/terms.ts';
import { layout } from '../../../shared/formats/rows.ts';
import { checkSyntax } from '../filters/checks.ts';
import { Filter } from '../filters/filter.ts';
import { formatOf, type Options, options } from '../options.ts';
import { entityPart, quadTargets, quadWriter } from '../output.ts';

const { row, number, string } = layout;

/** Where a file has an `rdf:ID`. */
export const ids = exchange('ids', row({ file: number, iri: string, offset: number }), {
  key: ({ file, iri }) => `${file}${iri}`,
});

/** All of each partition that starts inside a graph of unknown name, so that its part keeps the file's order. */
export const held = exchange('held', row({ part: number, line: string }), { range: ({ part }) => part });

const from = rdf<Options>({
  base: (run) => run.options.base,
  contextOption: 'context',
  cutsGraphs: true,
  check: (file, syntax, run) => checkSyntax(file, syntax, run.options),
});

/** Reads each partition and writes what the filters keep of it. */
export const convert = stage(
  'convert',
  { options, from, to: { ...quadTargets, held, ids } },
  async ({ file, syntax, each, eachEntity }, out, run) => {
    const filter = new Filter(run.options);
    let lastGraph: Term | undefined;
    let holding: boolean | undefined;
    let read = 0;
    if (formatOf(run.options) === 'json') {
      const write = await run.writer(entityPart);
      await eachEntity((entity) => {
        if (!filter.entity(entity)) return;
        write(filter.json(entity));
        filter.onKept();
      });
    } else {
      const write = await quadWriter(out, run);
      const visit = (all: Quad[]): void => {
        const quads = filter.statements(all);
        holding ??= all[0].graph === INHERITED_GRAPH;
        read += quads.length;
        if (holding) for (const quad of quads) out.held.add({ part: run.index, line: formatQuad(quad) });
        else write(quads);
      };
      await each(visit, {
        wants: filter,
        onId: (iri, offset) => out.ids.add({ file, iri, offset }),
        onGraph(graph) {
          lastGraph = graph;
        },
      });
    }
    return { file, syntax, read, lastGraph, ...filter.receipt() };
  },
);
