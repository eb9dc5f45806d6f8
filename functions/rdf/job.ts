import { countOf } from '../../shared/base/wording.ts';
import { defineJob } from '../../shared/engine/api/job.ts';
import { options } from './options.ts';
import { convert } from './stages/convert.ts';
import { distinct } from './stages/distinct.ts';
import { nameGraphs } from './stages/name-graphs.ts';
import { report } from './stages/report.ts';
import { tally } from './stages/tally.ts';

export const rdf = defineJob({
  name: 'rdf',
  summary: 'Convert RDF/XML, TriX, Turtle, TriG, N-Triples or N-Quads to N-Quads or a table',
  url: import.meta.url,
  formatVersion: 1,
  options,
  stages: [convert, nameGraphs, distinct, tally, report],
  simulate: async (request) => (await import('./simulate.ts')).simulate(request),
  headlines: ({ counts }) => [
    `${countOf(counts.quads, 'statement')} in quads/, with ${countOf(counts.predicates, 'predicate')}, ` +
      `${countOf(counts.classes, 'class', 'classes')} and ${countOf(counts.graphs, 'named graph')}`,
    ...(counts.duplicates === undefined ? [] : [`${countOf(counts.duplicates, 'repeat')} left out`]),
  ],
});
