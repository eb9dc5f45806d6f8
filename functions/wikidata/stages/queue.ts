import { joined } from '../../../shared/engine/api/exchange.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { table } from '../../../shared/engine/api/table.ts';
import type { Names } from '../../../shared/names/languages.ts';
import { queueKey, storedQueue } from '../ledger/tables.ts';
import { options } from '../options.ts';
import { foundNames, queued } from '../queue/exchanges.ts';
import { writeKeptRows } from '../queue/kept.ts';
import { linesOf, MOST_LINES, type Shown, type WordedRow } from '../queue/lines.ts';
import { type QueueRow, worstFirst } from '../queue/row.ts';
import { diffUrl, wikiOf } from '../queue/wiki.ts';
import { inWords } from '../queue/wording.ts';

const queueTable = table('queue', {
  revision_id: 'int',
  session_id: 'int',
  item_id: 'string',
  item_name: 'string',
  timestamp: 'timestamp',
  editor: 'string',
  score: 'double',
  status: 'string',
  summary: 'string',
  reasons: 'string',
  url: 'string',
});

/** Puts a row into words, and keeps the names with it. An id that this run cannot name keeps its earlier name. */
function worded(row: QueueRow, found: Map<string, string>): WordedRow {
  const used = new Map<string, string>();
  const names: Names = {
    get(id) {
      const name = found.get(id) ?? row.names.find((earlier) => earlier.id === id)?.name;
      if (name !== undefined) used.set(id, name);
      return name;
    },
  };
  const words = inWords(row, names);
  return { row: { ...row, names: Array.from(used, ([id, name]) => ({ id, name })) }, words };
}

/** Writes `queue/`, the worst edit first. Its receipt is a shard of the lines that the report may show. */
export const queue = stage(
  'queue',
  { options, from: joined({ queued, foundNames }), to: { queueTable, storedQueue } },
  async (input, out, run): Promise<string> => {
    const wiki = await wikiOf(run);
    const found = new Map<string, string>();
    await input.foundNames.each(({ id, name }) => found.set(id, name));
    const groups = (await input.queued.groups()).map((rows) =>
      rows.sort(worstFirst).map((row) => worded(row, found)),
    );
    const [open, gone] = [false, true].map((isGone) => groups.filter(([{ row }]) => row.isGone === isGone));

    const waiting = open.flat().sort((a, b) => worstFirst(a.row, b.row));
    await run.each(waiting, ({ row, words }) =>
      out.queueTable.add({
        revision_id: row.id,
        session_id: row.sessionId,
        item_id: row.itemId,
        item_name: words.itemName,
        timestamp: row.time,
        editor: row.editor,
        score: row.score,
        status: row.status,
        summary: words.summary,
        reasons: words.reasons.join('; '),
        url: diffUrl(wiki, row.id),
      }),
    );
    await writeKeptRows(
      run,
      waiting.map(({ row }) => row),
    );
    for (const { row } of groups.flat()) out.storedQueue.add(queueKey(row), [row]);
    const shown: Shown = {
      open: linesOf(open, MOST_LINES.open, wiki),
      gone: linesOf(gone, MOST_LINES.gone, wiki),
    };
    return saveShard(run, 'lines', JSON.stringify(shown));
  },
);
