import { defineJob } from '../../shared/engine/api/job.ts';
import { openContainers } from './inputs/containers.ts';
import { options } from './options.ts';
import { listCompanies } from './stages/companies.ts';
import { connect } from './stages/connect.ts';
import { derive } from './stages/derive.ts';
import { extract } from './stages/extract.ts';
import { headlines, report } from './stages/report.ts';
import { readSeries } from './stages/series.ts';

export const products = defineJob({
  name: 'products',
  summary: 'Turn web crawls into a graph of companies and products, and into features',
  url: import.meta.url,
  formatVersion: 1,
  options,
  needsInput: ({ series }) => series === undefined,
  openInputs: openContainers,
  stages: [readSeries, listCompanies, extract, connect, derive, report],
  simulate: async (request) => (await import('./simulate/crawl.ts')).simulateCrawl(request),
  headlines,
});
