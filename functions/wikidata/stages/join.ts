import type { Stage } from '../../../shared/engine/api/job.ts';
import type { Spread } from '../../../shared/engine/shuffle/bands.ts';
import {
  bytesExchanged,
  type Delivery,
  type Exchanged,
  ExchangeWriter,
  groupBuckets,
  planDeliveries,
  readDelivery,
} from '../../../shared/engine/shuffle/buckets.ts';
import { sideLayout } from '../inputs/side-files.ts';
import type { Options } from '../options.ts';
import { taskBytes } from '../sizes.ts';
import { placementLayout } from './link.ts';
import { surveyed } from './survey.ts';
import { regroupKeys } from './tally.ts';

interface Task {
  placements: Delivery;
  sideRows: Delivery;
  spread: Spread;
}

/** Sends each row of a side file to the slice that holds its revision. Those of other revisions end here. */
export const join: Stage<Options, Task, Exchanged> = {
  name: 'join',

  async plan(run) {
    const { hasSideRows, sliceStarts } = await surveyed(run);
    if (!hasSideRows) return [];
    const sideRows = await regroupKeys.written(run, 'sideRows');
    const placements = await regroupKeys.written(run, 'placements');
    const both = [...sideRows, ...placements];
    const firsts = groupBuckets(both, taskBytes(run, bytesExchanged(both)));
    const placed = planDeliveries(placements, firsts);
    return planDeliveries(sideRows, firsts).map((delivery, i) => ({
      placements: placed[i],
      sideRows: delivery,
      spread: { writers: firsts.length, buckets: sliceStarts.length },
    }));
  },

  async work({ placements, sideRows, spread }, run) {
    const sliceOfId = new Map<number, number>();
    for await (const rows of readDelivery(placements, placementLayout)) {
      for (const { id, slice } of rows) sliceOfId.set(id, slice);
    }
    const out = new ExchangeWriter(run, 'by-slice', sideLayout, spread);
    for await (const rows of readDelivery(sideRows, sideLayout)) {
      for (const row of rows) {
        const slice = sliceOfId.get(row.id);
        if (slice !== undefined) out.add(slice, row);
      }
      await out.drain();
    }
    return out.close();
  },
};
