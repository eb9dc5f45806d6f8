import { countOf, formatCount } from '../../shared/base/wording.ts';
import { defineJob } from '../../shared/engine/api/job.ts';
import { FORMAT_VERSION, options } from './options.ts';
import type { LinksOutcome } from './page.ts';
import { compare } from './stages/compare.ts';
import { extract } from './stages/extract.ts';
import { follow } from './stages/follow.ts';
import { gather, vocabulary } from './stages/gather.ts';
import { report } from './stages/report.ts';
import { snapshot } from './stages/snapshot.ts';
import { trace } from './stages/trace.ts';
import { vectors } from './stages/vectors.ts';

export const links = defineJob({
  name: 'links',
  summary: "Show how a wiki's link graph changes over time",
  url: import.meta.url,
  formatVersion: FORMAT_VERSION,
  options,
  stages: [extract, gather, vocabulary, vectors, trace, follow, compare, snapshot, report],
  simulate: async (request) => (await import('./simulate.ts')).simulate(request),

  headlines(outcome) {
    const { counts, metrics } = outcome as LinksOutcome;
    const { linkedSimilarity: linked, randomSimilarity: random } = metrics;
    return [
      `${countOf(counts.links, 'life', 'lives')} of links, ${formatCount(counts.standingLinks)} standing at the end.`,
      ...(linked === null || random === null
        ? []
        : [`Mean similarity: ${linked.toFixed(3)} of linked pages, ${random.toFixed(3)} of random pairs.`]),
      'Explore them in graph.html, beside the report.',
    ];
  },
});
