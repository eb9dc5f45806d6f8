import { joined } from '../../../shared/engine/api/exchange.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { placedRows, placements, sideRows } from '../exchanges.ts';
import { joinsById } from '../inputs/side-files.ts';
import { queueKey, storedQueue } from '../ledger/tables.ts';
import { options } from '../options.ts';
import { enqueue, toQueue } from '../queue/enqueue.ts';
import { earlierRows, laterStatuses } from '../queue/exchanges.ts';
import { isGone, type QueueRow } from '../queue/row.ts';

/**
 * Brings together what goes by revision id. Each row of a side file goes on to the slice that holds its revision,
 * and each row of an earlier queue to this run's, unless it has since been reviewed or taken back.
 */
export const join = stage(
  'join',
  {
    options,
    from: joined({ placements, sideRows, earlierRows, laterStatuses }),
    to: { placedRows, ...toQueue, gone: storedQueue.alsoAs('gone') },
    when: joinsById,
  },
  async (input, out, run) => {
    const earlier = new Map<number, QueueRow>();
    await input.earlierRows.each((row) => earlier.set(row.id, row));
    const timeOf = new Map<number, number>();
    await input.placements.each(({ id, time }) => {
      timeOf.set(id, time);
      // Dumps overlap, and this run scores the revision anew.
      earlier.delete(id);
    });
    await input.laterStatuses.each(({ id, status, wasReverted }) => {
      const row = earlier.get(id);
      if (row) Object.assign(row, { status, wasReverted, isGone: isGone(status, wasReverted) });
    });
    let verdicts = 0;
    await input.sideRows.each((side) => {
      const time = timeOf.get(side.id);
      if (time !== undefined) out.placedRows.add({ time, side });
      if (side.reviewed !== null && (earlier.delete(side.id) || time !== undefined)) verdicts++;
    });
    // A ledger keeps what is gone, since a revert may itself be reverted.
    await run.each(earlier.values(), (row) =>
      row.isGone ? out.gone.add(queueKey(row), [row]) : enqueue(out, row),
    );
    return { verdicts };
  },
);
