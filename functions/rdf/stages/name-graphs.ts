import type { Stage } from '../../../shared/engine/api/job.ts';
import { type Delivery, planDeliveries, readDelivery } from '../../../shared/engine/shuffle/buckets.ts';
import { INHERITED_GRAPH } from '../../../shared/formats/rdf/source.ts';
import { splitQuad, type Term } from '../../../shared/formats/rdf/terms.ts';
import { layout } from '../../../shared/formats/rows.ts';
import type { Options } from '../options.ts';
import { inBatches, quadWriter, type Written } from '../output.ts';
import { convert } from './convert.ts';

interface Task {
  /** The convert task whose part this one writes. */
  part: number;
  graph: Term;
  held: Delivery;
}

/** Finishes the partitions of TriX that started inside a graph, now that the ones before them have told its name. */
export const nameGraphs: Stage<Options, Task, Written> = {
  name: 'name-graphs',

  async plan(run) {
    const tasks: Task[] = [];
    let graph = '';
    for (const [part, { held, lastGraph }] of (await run.receipts(convert)).entries()) {
      if (held) tasks.push({ part, graph, held: planDeliveries([held], [0])[0] });
      graph = lastGraph ?? graph;
    }
    return tasks;
  },

  async work({ part, graph, held }, run) {
    const writer = quadWriter({ ...run, index: part });
    for await (const lines of readDelivery(held, layout.string)) {
      for (const batch of inBatches(lines)) {
        const quads = batch.map(splitQuad);
        for (const quad of quads) if (quad.graph === INHERITED_GRAPH) quad.graph = graph;
        await writer.write(quads);
      }
    }
    return writer.close();
  },
};
