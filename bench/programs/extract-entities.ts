// The `extract` stage of `wikidata` alone: `with` or `without` the comparison of each revision with its parent.
import { pages } from '../../functions/wikidata/exchanges.ts';
import { options } from '../../functions/wikidata/options.ts';
import { extractorFor } from '../../functions/wikidata/stages/extract.ts';
import { defineJob, oneTask } from '../../shared/engine/api/job.ts';
import { mediawiki } from '../../shared/engine/api/sources/mediawiki.ts';
import { stage } from '../../shared/engine/api/stage.ts';
import { runLocally } from '../../shared/engine/local/runner.ts';

const [mode, folder, ...inputs] = process.argv.slice(2);

const from = mediawiki({ withParent: mode === 'with' });
const extract = stage('extract', { options, from, to: pages }, (input, out, run) => {
  const extractor = extractorFor(run.options);
  return input.each({
    onPage: ({ title }) => out.begin(title),
    onRevision: (revision, parent) => out.add(extractor.read(revision, parent)),
  });
});
const end = { name: 'end', plan: oneTask, work: async () => ({ counts: {}, metrics: {} }) };

const job = defineJob({
  name: 'extract',
  summary: '',
  url: import.meta.url,
  formatVersion: 1,
  options,
  stages: [extract, end],
});
await runLocally(job, { inputs, options: { workers: 1 }, out: folder });
