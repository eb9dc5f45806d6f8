import { mapRequests } from '../../../shared/base/concurrency.ts';
import { wholeFile } from '../../../shared/codecs/window.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import { csv } from '../../../shared/engine/api/sources/csv.ts';
import { type Dump, mediawiki } from '../../../shared/engine/api/sources/mediawiki.ts';
import { oneOf, tasks } from '../../../shared/engine/api/sources/tasks.ts';
import { stage, type Writers } from '../../../shared/engine/api/stage.ts';
import { decodeText } from '../../../shared/formats/mediawiki/escapes.ts';
import { nameLanguages } from '../../../shared/names/languages.ts';
import { memberships, pages, sideRows, times } from '../exchanges.ts';
import type { Extracted } from '../inputs/extracted.ts';
import { Extractor } from '../inputs/extractor.ts';
import { historyParts, readHistoryPart } from '../inputs/history.ts';
import {
  COMPARE_SCHEMA,
  META_SCHEMA,
  REVIEWED_SCHEMA,
  sideRow,
  sideRowOf,
  truthSchema,
} from '../inputs/side-files.ts';
import { readUserGroups } from '../inputs/user-groups.ts';
import { loadGivenModel } from '../learning/stored-model.ts';
import { intake } from '../ledger/intake.ts';
import { pagesInLedger, readPages } from '../ledger/sources.ts';
import { checkLedger } from '../ledger/stages/open.ts';
import { apiOf } from '../names/api.ts';
import { nameFiles } from '../names/files.ts';
import { nameFromFile } from '../names/sources.ts';
import { type Options, options } from '../options.ts';
import { earlierRows, nameSources } from '../queue/exchanges.ts';
import { keptParts, readKeptRows } from '../queue/kept.ts';
import { EXTRA_SCHEMA, extraColumnsOf, extraReader } from '../research/extra-features.ts';

/** What reaches a slice for each revision: its row with its parent, its side rows and its totals. */
const SLICE_ROW_BYTES = 768;

const dump = mediawiki({ withParent: true });

const from = oneOf({
  users: tasks((run) => mapRequests(run.files('users'), wholeFile)),
  history: tasks((run) => historyParts(run.files('history'))),
  queue: tasks((run) => keptParts(run.files('history'))),
  ledger: pagesInLedger,
  names: nameFiles,
  truth: csv(truthSchema, 'truth'),
  meta: csv(META_SCHEMA, 'meta'),
  reviewed: csv(REVIEWED_SCHEMA, 'reviewed'),
  compare: csv(COMPARE_SCHEMA, 'compare'),
  extraFeatures: csv(EXTRA_SCHEMA, 'extraFeatures'),
  dump,
});
const to = { pages, sideRows, times, memberships, nameSources, earlierRows, ledger: intake };

/** What would otherwise be refused only when a later stage needs it. */
async function check(run: Run<Options>): Promise<void> {
  await loadGivenModel(run);
  await extraColumnsOf(run);
  await apiOf(run);
  await checkLedger(run);
}

export const extractorFor = ({ language, changes }: Options): Extractor =>
  new Extractor({ languages: nameLanguages(language), spellsCreations: changes === 'all' });

/** What a new entity holds is the same wherever the dump is cut, unlike the changes that need a parent. */
const spelledBytes = ({ contents }: Extracted): number => 100 * contents.length;

function extractDump(input: Dump, out: Writers<typeof to>, given: Options): Promise<void> {
  const extractor = extractorFor(given);
  return input.each({
    onPage({ title }) {
      out.pages.begin(title);
      out.ledger.begin(title);
    },
    onRevision(revision, parent) {
      const row = extractor.read(revision, parent);
      const text = given.withEntity && row.entity ? revision.escapedText : null;
      out.pages.add(row);
      out.ledger.add(row, revision);
      if (text) out.sideRows.add(sideRow(row.id, { json: decodeText(text).trim() }));
      out.times.add(row.id, row.timestamp, SLICE_ROW_BYTES + spelledBytes(row) + (text?.length ?? 0));
    },
  });
}

function sendStored(row: Extracted, out: Writers<typeof to>): void {
  out.pages.begin(row.title);
  out.pages.add({ ...row, title: '' });
  out.ledger.add(row);
  if (!row.isPast) out.times.add(row.id, row.timestamp, SLICE_ROW_BYTES);
}

/** Reads every input once: revisions go out by page with their changes, and the rows of side files by revision id. */
export const extract = stage('extract', { options, from, to, check }, async ({ kind, input }, out, run) => {
  switch (kind) {
    case 'dump':
      return extractDump(input, out, run.options);
    case 'users':
      return run.each(await readUserGroups(input, run), out.memberships.add);
    case 'history':
      return run.each(await readHistoryPart(input, run.files('history')), (row) => sendStored(row, out));
    case 'ledger':
      return run.each(await readPages(input), (row) => sendStored(row, out));
    case 'queue':
      return run.each(await readKeptRows(input, keptParts(run.files('history')).length), out.earlierRows.add);
    case 'names':
      return input.each((name) => out.nameSources.add(nameFromFile(name, run.index)));
    case 'extraFeatures': {
      const read = extraReader(await extraColumnsOf(run), input.header);
      return input.each((cells) => out.sideRows.add(read(cells)));
    }
    default:
      return input.each((cells) => out.sideRows.add(sideRowOf(kind, cells, input.header)));
  }
});

/** Sends a second copy, with its changes, of each revision whose parent lay elsewhere in the input. */
export const compare = stage('compare', { options, from: dump.late, to: pages }, (input, out, run) => {
  const extractor = extractorFor(run.options);
  return input.each({
    onPage: ({ title }) => out.begin(title),
    onRevision: (revision, parent) => out.add(extractor.read(revision, parent)),
  });
});
