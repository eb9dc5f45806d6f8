import { groupOf } from '../../../shared/base/sorted.ts';
import type { PageRows } from '../../../shared/engine/api/pages.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { parseComment } from '../../../shared/formats/wikibase/comment.ts';
import { nameLanguages } from '../../../shared/names/languages.ts';
import { linked, pages, placements, sums, times } from '../exchanges.ts';
import { type Extracted, isScored, itemIdOf } from '../inputs/extracted.ts';
import { historyPart } from '../inputs/history.ts';
import { joinsById } from '../inputs/side-files.ts';
import { countGaps, fits, noFit } from '../ledger/gaps.ts';
import { PagesAfterPast, toLedger } from '../ledger/past.ts';
import { ledgerOf } from '../ledger/stages/open.ts';
import { statusOfEdit } from '../linking/fate.ts';
import { nameOf, walkEach } from '../linking/page-history.ts';
import { Tallies, tallyKeys } from '../linking/tallies.ts';
import { nameFromInput } from '../names/sources.ts';
import { options } from '../options.ts';
import { laterStatuses, nameSources } from '../queue/exchanges.ts';

/** The slice of earlier runs' revisions that are older than the whole dump. They are only counted. */
const BEFORE_THE_DUMP = -Infinity;

/** Gives each revision its title, and counts the pages that the dump touches. */
function* historiesOf(
  all: Iterable<PageRows<string, Extracted>>,
  counts: { pages: number },
): Generator<Extracted[]> {
  for (const { page, rows } of all) {
    for (const row of rows) row.title = page;
    // Revisions whose page header was skipped may be of any pages, so none is another's parent.
    if (page === '') yield* rows.map((row) => [row]);
    else {
      if (rows.some(({ isPast }) => !isPast)) counts.pages++;
      yield rows;
    }
  }
}

/** Walks each page's history for parents, sessions, reverts and status, and sends the revisions on by time. */
export const link = stage(
  'link',
  { options, from: pages, to: { linked, placements, sums, nameSources, laterStatuses, ...toLedger, fits } },
  async (input, out, run) => {
    const starts = await times.starts(run);
    const stored = run.options.ledger === undefined ? await run.writer(historyPart) : undefined;
    const counts = { pages: 0 };
    const histories = historiesOf(await input.pages(), counts);
    const [ledger, fit] = [await ledgerOf(run), noFit()];
    const hasSumsOfPast = ledger !== undefined && ledger.before.dumps.length > 0;

    const bySlice = new Map<number, Tallies>();
    const isPlaced = joinsById(run);
    const languages = nameLanguages(run.options.language);
    for await (const walked of ledger
      ? new PagesAfterPast(ledger, out, fit).walk(histories)
      : walkEach(histories)) {
      const { revisions, rows, watched } = walked;
      countGaps(fit, walked, ledger);
      stored?.add(revisions);
      const name = nameOf(rows, languages);
      if (name)
        out.nameSources.add(nameFromInput({ id: itemIdOf(rows[0].revision.title), ...name }, revisions));
      await run.each(watched, out.laterStatuses.add);
      await run.each(rows, (row) => {
        const { revision, fate } = row;
        const { id, timestamp: time, isPast } = revision;
        if (isPast && isScored(revision)) out.laterStatuses.add(statusOfEdit(id, fate));
        if (isPast && hasSumsOfPast) return;
        const slice = time < starts[0] ? BEFORE_THE_DUMP : starts[groupOf(starts, time)];
        if (slice !== BEFORE_THE_DUMP) out.linked.add({ time, row });
        if (isPlaced && !isPast) out.placements.add({ id, time });
        if (!isScored(revision)) return;
        if (!bySlice.has(slice)) bySlice.set(slice, new Tallies());
        bySlice.get(slice)?.add(row, tallyKeys(revision, parseComment(revision.comment)));
      });
    }
    for (const [slice, { byKey }] of bySlice)
      for (const [key, tally] of byKey) out.sums.add({ key, slice, tally });
    out.fits.add(fit);
    return counts;
  },
);
