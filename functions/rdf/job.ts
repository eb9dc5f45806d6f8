import { UsageError } from '../../shared/base/errors.ts';
import { countOf, formatCount } from '../../shared/base/wording.ts';
import { defineJob } from '../../shared/engine/api/job.ts';
import { type Options, options } from './options.ts';
import { ENTITIES, TABLE } from './output.ts';
import { convert } from './stages/convert.ts';
import { distinct } from './stages/distinct.ts';
import { nameGraphs } from './stages/name-graphs.ts';
import { report } from './stages/report.ts';
import { tally } from './stages/tally.ts';

export const rdf = defineJob<Options>({
  name: 'rdf',
  summary: 'Convert and filter RDF, JSON-LD or Wikidata JSON, to N-Quads, a table or JSON lines',
  url: import.meta.url,
  formatVersion: 1,
  options,
  stages: [convert, nameGraphs, distinct, tally, report],
  simulate: async (request) => (await import('./simulate.ts')).simulate(request),
  oneFile: {
    // N-Triples is Turtle too.
    formats: { nq: 'nq', nt: 'nt', ttl: 'nt', csv: 'csv', json: 'json', jsonl: 'json', ndjson: 'json' },
    pathOf({ format }) {
      if (format === 'parquet')
        throw new UsageError('Parquet is written in parts, so --out must name a folder.');
      return format === 'json' ? ENTITIES : TABLE;
    },
    flowOf: async (head, given) => (await import('./flow.ts')).flowOf(head, given),
  },
  headlines: ({ counts }) => [
    ...(counts.entities === undefined
      ? []
      : [`Kept ${formatCount(counts.entities)} of ${countOf(counts.entitiesRead, 'entity', 'entities')}`]),
    ...(counts.predicates === undefined
      ? []
      : [
          `${countOf(counts.quads, 'statement')} in quads/, with ${countOf(counts.predicates, 'predicate')}, ` +
            `${countOf(counts.classes, 'class', 'classes')} and ${countOf(counts.graphs, 'named graph')}`,
        ]),
    ...(counts.duplicates === undefined ? [] : [`${countOf(counts.duplicates, 'repeat')} left out`]),
  ],
});
