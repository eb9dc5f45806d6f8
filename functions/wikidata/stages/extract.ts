import { mapRequests } from '../../../shared/base/concurrency.ts';
import { wholeFile } from '../../../shared/codecs/window.ts';
import { csv } from '../../../shared/engine/api/sources/csv.ts';
import { type Dump, mediawiki } from '../../../shared/engine/api/sources/mediawiki.ts';
import { oneOf, tasks } from '../../../shared/engine/api/sources/tasks.ts';
import { stage, type Writers } from '../../../shared/engine/api/stage.ts';
import { decodeText } from '../../../shared/formats/mediawiki/escapes.ts';
import { EntityScanner } from '../../../shared/formats/wikibase/scan.ts';
import { memberships, pages, sideRows, times } from '../exchanges.ts';
import { extractRevision } from '../inputs/extracted.ts';
import { historyParts, readHistoryPart } from '../inputs/history.ts';
import { META_SCHEMA, sideRowOf, truthSchema } from '../inputs/side-files.ts';
import { readUserGroups } from '../inputs/user-groups.ts';
import { loadGivenModel } from '../learning/stored-model.ts';
import { options } from '../options.ts';

/** What reaches a slice for each revision: its row with its parent, its side rows and its totals. */
const SLICE_ROW_BYTES = 512;

const from = oneOf({
  users: tasks((run) => mapRequests(run.files('users'), wholeFile)),
  history: tasks((run) => historyParts(run.files('history'))),
  truth: csv(truthSchema, 'truth'),
  meta: csv(META_SCHEMA, 'meta'),
  dump: mediawiki(),
});
const to = { pages, sideRows, times, memberships };

/** One for each thread: its memory takes far longer to set up than a small partition takes to read. */
let scanner: EntityScanner | undefined;

function extractDump(dump: Dump, out: Writers<typeof to>, withEntity: boolean): Promise<void> {
  return dump.each({
    onPage: ({ title }) => out.pages.begin(title),
    onRevision(revision) {
      scanner ??= new EntityScanner();
      const row = extractRevision(revision, '', scanner);
      const text = withEntity && row.entity ? revision.escapedText : null;
      out.pages.add(row);
      if (text) out.sideRows.add({ id: row.id, truth: null, meta: null, json: decodeText(text).trim() });
      out.times.add(row.id, row.timestamp, SLICE_ROW_BYTES + (text?.length ?? 0));
    },
  });
}

/** Reads every input once: revisions go out by page, and the rows of side files by revision id. */
export const extract = stage(
  'extract',
  { options, from, to, check: loadGivenModel },
  async ({ kind, input }, out, run) => {
    switch (kind) {
      case 'dump':
        return extractDump(input, out, run.options.withEntity);
      case 'users':
        return run.each(await readUserGroups(input, run), out.memberships.add);
      case 'history':
        return run.each(await readHistoryPart(input, historyParts(run.files('history')).length), (row) => {
          out.pages.begin(row.title);
          out.pages.add({ ...row, title: '' });
        });
      default:
        return input.each((cells) => out.sideRows.add(sideRowOf(kind, cells, input.header)));
    }
  },
);
