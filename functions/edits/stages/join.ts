import { oneOf, tasks } from '../../../shared/engine/api/sources/tasks.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { loadShard } from '../../../shared/storage/storage.ts';
import { revisions } from '../inputs/dump.ts';
import { errorOf, type Fault } from '../inputs/lines.ts';
import { editsOfPage } from '../inputs/page-history.ts';
import { countedEdits } from '../store.ts';
import { read } from './read.ts';

const faults = tasks(async (run) => {
  const shards: { location: string; linesBefore: number }[] = [];
  let linesBefore = 0;
  for (const { startsFile, lines, faults } of await run.receipts(read)) {
    if (startsFile) linesBefore = 0;
    if (faults) shards.push({ location: faults, linesBefore });
    linesBefore += lines;
  }
  return shards.length > 0 ? [shards] : [];
});

/** Settles what no partition knows alone: a page's labels, and a bad line's number. */
export const join = stage(
  'join',
  { from: oneOf({ faults, revisions }), to: countedEdits },
  async ({ kind, input }, out, run) => {
    let leftOut = 0;
    if (kind === 'revisions') {
      await run.each(await input.pages(), ({ headers, rows }) => {
        // A move is itself a revision, so the newest one comes with the newest title.
        const newest = rows.reduce((best, { id }, i) => (id > rows[best].id ? i : best), 0);
        const page = editsOfPage(headers[newest], rows);
        for (const edit of page.edits) out.add(edit);
        leftOut += page.leftOut;
      });
    }
    for (const { location, linesBefore } of kind === 'faults' ? input : []) {
      const found: Fault[] = JSON.parse((await loadShard(location)).toString());
      for (const fault of found) run.skip(errorOf(fault, linesBefore));
    }
    return { leftOut };
  },
);
