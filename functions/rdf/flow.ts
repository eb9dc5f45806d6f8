// One input converted as it is read, for a pipe. It gives the lines that the stages give.
import type { Flow } from '../../shared/engine/api/job.ts';
import { readEntities } from '../../shared/formats/rdf/entities/dump.ts';
import { describeRdf, readQuads } from '../../shared/formats/rdf/read.ts';
import { formatQuad } from '../../shared/formats/rdf/terms.ts';
import type { FileInfo } from '../../shared/storage/store.ts';
import { checkSyntax, filterWarnings } from './filters/checks.ts';
import { Filter } from './filters/filter.ts';
import { formatOf, type Options } from './options.ts';
import { withoutGraphs } from './output.ts';

const LINE_END = Buffer.from('\n');

/** Undefined where the stages are needed: to compare statements or `rdf:ID`s, to load contexts, or for a table. */
export async function flowOf(head: FileInfo, options: Options): Promise<Flow | undefined> {
  const format = formatOf(options);
  if (options.distinct || options.context || format === 'csv') return undefined;
  const source = await describeRdf(head, 0, options.base);
  if (source.xml) return undefined;
  checkSyntax(head, source.syntax, options);

  return async (window, listener, write) => {
    const filter = new Filter(options);
    let quads = 0;
    if (format === 'json') {
      const lines: Buffer[] = [];
      const entities = readEntities(window, { byLine: true, ...source }, listener, (entity) => {
        if (!filter.entity(entity)) return;
        lines.push(Buffer.from(filter.json(entity)), LINE_END);
        filter.onKept();
      });
      for await (const _ of entities) await write(Buffer.concat(lines.splice(0)));
    } else {
      for await (const all of readQuads(window, source, listener, { wants: filter })) {
        const kept = filter.statements(all);
        quads += kept.length;
        await write(
          Buffer.from((format === 'nt' ? withoutGraphs(kept, listener) : kept).map(formatQuad).join('')),
        );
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
