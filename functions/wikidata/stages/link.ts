import { groupOf } from '../../../shared/base/sorted.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { parseComment } from '../../../shared/formats/wikibase/comment.ts';
import { linked, pages, placements, sums, times } from '../exchanges.ts';
import { isScored } from '../inputs/extracted.ts';
import { writeHistoryPart } from '../inputs/history.ts';
import { hasSideRows } from '../inputs/side-files.ts';
import { linkHistory } from '../linking/page-history.ts';
import { Tallies, tallyKeys } from '../linking/tallies.ts';
import { options } from '../options.ts';

/** The slice of earlier runs' revisions that are older than the whole dump. They are only counted. */
const BEFORE_THE_DUMP = -Infinity;

/** Walks each page's history for parents, sessions and reverts, and sends the revisions on by time. */
export const link = stage(
  'link',
  { options, from: pages, to: { linked, placements, sums } },
  async (input, out, run) => {
    const starts = await times.starts(run);
    const all = await input.pages();
    for (const { page, rows } of all) for (const row of rows) row.title = page;
    // Revisions whose page header was skipped may be of any pages, so none is another's parent.
    const histories = all.flatMap(({ page, rows }) => (page === '' ? rows.map((row) => [row]) : [rows]));
    await writeHistoryPart(run, run.tasks, histories);

    const bySlice = new Map<number, Tallies>();
    const isPlaced = hasSideRows(run);
    for (const history of histories) {
      await run.each(linkHistory(history), (row) => {
        const { revision } = row;
        const { id, timestamp: time, isPast } = revision;
        const slice = time < starts[0] ? BEFORE_THE_DUMP : starts[groupOf(starts, time)];
        if (slice !== BEFORE_THE_DUMP) out.linked.add(row);
        if (isPlaced && !isPast) out.placements.add({ id, time });
        if (!isScored(revision)) return;
        if (!bySlice.has(slice)) bySlice.set(slice, new Tallies());
        bySlice.get(slice)?.add(row, tallyKeys(revision, parseComment(revision.comment)));
      });
    }
    for (const [slice, { byKey }] of bySlice)
      for (const [key, tally] of byKey) out.sums.add({ key, slice, tally });
    return {
      pages: all.filter(({ page, rows }) => page !== '' && rows.some(({ isPast }) => !isPast)).length,
    };
  },
);
