import type { Run } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { manyFiles } from '../../../shared/engine/api/sources/many-files.ts';
import { mediawiki, readRevisions } from '../../../shared/engine/api/sources/mediawiki.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { readSiteInfo, type SiteInfo } from '../../../shared/formats/mediawiki/site-info.ts';
import { type CsvHeader, readCsvHeader } from '../../../shared/formats/tables/csv-header.ts';
import { editsHeaderOf, readEditRows } from '../inputs/csv.ts';
import { ADDITION, differences, revisions } from '../inputs/dump.ts';
import { errorOf, type Fault, readEditLines } from '../inputs/lines.ts';
import { TRUTH_SCHEMA } from '../inputs/truth.ts';
import { givenModel } from '../learning/stored-model.ts';
import { type Options, options } from '../options.ts';
import { countedEdits } from '../store.ts';

const { asSource, late } = mediawiki({ withParent: 'listed' });

/** A file of JSON lines has neither. */
type Header = { site?: SiteInfo; csv?: CsvHeader };

const inputs = manyFiles(async (file, head): Promise<Header> => {
  const [first = '{'] = head.toString().trimStart();
  if (first === '<') return { site: await readSiteInfo(file) };
  return first === '{' ? {} : { csv: await editsHeaderOf(file) };
});

/** A wrong model or truth file is better refused before the input is read than after. */
async function check(run: Run<Options>): Promise<void> {
  for (const file of run.files('truth')) await readCsvHeader(file, TRUTH_SCHEMA);
  const model = await givenModel(run);
  if (run.options.fair && model?.recipe === 'boosted' && model.withEditor)
    run.warn('--fair does not change a saved model, and this one knows the editor. Train one with --fair.');
  if (model && run.options.falseAlarms !== undefined)
    run.warn('--false-alarms does not change a saved model, which keeps its own thresholds.');
}

/** Takes the difference of every edit, after which the texts are no longer needed. */
export const read = stage(
  'read',
  { options, from: { ...inputs, asSource }, to: { edits: countedEdits, revisions }, check },
  async (files, out, run) => {
    const faults: Fault[] = [];
    let [startsFile, lines] = [true, 0];
    // Inside a file, a line's number is known only once the tasks before this one have counted theirs.
    const onFault = (fault: Fault): void => {
      if (run.options.skipBad) faults.push(fault);
      else if (startsFile) throw errorOf(fault, 0);
      else faults[0] ??= fault;
    };
    for await (const {
      window,
      header: { site, csv },
      file,
    } of files) {
      startsFile = window.partition.start === 0;
      if (site) {
        const visitor = differences(file, out.revisions);
        await readRevisions(window, { site, file }, 'listed', run, visitor);
        visitor.end();
      } else if (csv) await readEditRows(window, csv, run, out.edits);
      else lines = await readEditLines(window, run, out.edits, onFault);
    }
    const shard = faults.length > 0 ? await saveShard(run, 'faults', JSON.stringify(faults)) : null;
    return { startsFile, lines, faults: shard };
  },
);

/** The same for revisions whose parent lay in another partition or file. */
export const compare = stage('compare', { from: late, to: revisions }, (pairs, out) =>
  pairs.each(differences(ADDITION, out)),
);
