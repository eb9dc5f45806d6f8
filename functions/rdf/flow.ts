// One input converted as it is read, for a pipe. It gives the lines that the stages give.
import type { Flow } from '../../shared/engine/api/job.ts';
import { readEntities } from '../../shared/formats/rdf/entities/dump.ts';
import { describeRdf, readQuads } from '../../shared/formats/rdf/read.ts';
import type { FileInfo } from '../../shared/storage/store.ts';
import { checkSyntax, filterWarnings } from './filters/checks.ts';
import { Filter } from './filters/filter.ts';
import { formatOf, type Options } from './options.ts';
import { addLines, withoutGraphs } from './output.ts';

/** Undefined where the stages are needed: to compare statements or `rdf:ID`s, to load contexts, or for a table. */
export async function flowOf(head: FileInfo, options: Options): Promise<Flow | undefined> {
  const format = formatOf(options);
  if (options.distinct || options.context || format === 'csv') return undefined;
  const source = await describeRdf(head, 0, options.base);
  if (source.xml) return undefined;
  checkSyntax(head, source.syntax, options);

  return async (window, listener, out) => {
    const filter = new Filter(options);
    let quads = 0;
    if (format === 'json') {
      const entities = readEntities(window, { byLine: true, ...source }, listener, (entity) => {
        if (!filter.entity(entity)) return;
        out.add(filter.json(entity));
        out.add('\n');
        filter.onKept();
      });
      for await (const _ of entities) await out.drain();
    } else {
      for await (const all of readQuads(window, source, listener, { wants: filter })) {
        const kept = filter.statements(all);
        quads += kept.length;
        addLines(format === 'nt' ? withoutGraphs(kept, listener) : kept, out.add);
        await out.drain();
      }
    }
    const receipt = filter.receipt();
    const { entities, entitiesRead } = receipt;
    const files = [{ location: window.file, statements: quads, entities: entitiesRead }];
    for (const warning of filterWarnings(options, files, [receipt])) listener.warn(warning);
    return {
      ...(format !== 'json' && { quads }),
      ...(source.syntax === 'Wikibase JSON' && { entities, entitiesRead }),
    };
  };
}
