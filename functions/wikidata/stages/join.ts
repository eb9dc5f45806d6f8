import { joined } from '../../../shared/engine/api/exchange.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { placedRows, placements, sideRows } from '../exchanges.ts';
import { hasSideRows } from '../inputs/side-files.ts';
import { options } from '../options.ts';

/** Sends each row of a side file to the slice that holds its revision. Those of other revisions end here. */
export const join = stage(
  'join',
  { options, from: joined({ placements, sideRows }), to: placedRows, when: hasSideRows },
  async (input, out) => {
    const timeOf = new Map<number, number>();
    await input.placements.each(({ id, time }) => timeOf.set(id, time));
    await input.sideRows.each((side) => {
      const time = timeOf.get(side.id);
      if (time !== undefined) out.add({ time, side });
    });
  },
);
