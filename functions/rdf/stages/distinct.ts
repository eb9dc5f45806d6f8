import type { Stage } from '../../../shared/engine/api/job.ts';
import { shareOf } from '../../../shared/engine/schedule/partitions.ts';
import {
  bytesExchanged,
  type Delivery,
  groupBuckets,
  planDeliveries,
  readDelivery,
} from '../../../shared/engine/shuffle/buckets.ts';
import { splitQuad } from '../../../shared/formats/rdf/terms.ts';
import { layout } from '../../../shared/formats/rows.ts';
import type { Options } from '../options.ts';
import { inBatches, partWriter, type Written } from '../output.ts';
import { convert } from './convert.ts';
import { nameGraphs } from './name-graphs.ts';

/** Bytes of lines per task. The set of them takes two to three times as much memory. */
const SMALLEST_SHARE = 4 << 20;
const LARGEST_SHARE = 32 << 20;

/** Under `--distinct`, writes each statement once. Otherwise it has no tasks. */
export const distinct: Stage<Options, Delivery, Written> = {
  name: 'distinct',

  async plan(run) {
    if (!run.options.distinct) return [];
    const receipts: Written[] = [...(await run.receipts(convert)), ...(await run.receipts(nameGraphs))];
    const written = receipts.flatMap(({ lines }) => lines ?? []);
    const share = shareOf(bytesExchanged(written), run.workers, SMALLEST_SHARE, LARGEST_SHARE);
    return planDeliveries(written, groupBuckets(written, share));
  },

  async work(delivery, run) {
    const seen = new Set<string>();
    const isNew = (line: string): boolean => seen.size < seen.add(line).size;
    const writer = partWriter(run);
    for await (const lines of readDelivery(delivery, layout.string)) {
      for (const batch of inBatches(lines)) await writer.write(batch.filter(isNew).map(splitQuad));
    }
    return writer.close();
  },
};
