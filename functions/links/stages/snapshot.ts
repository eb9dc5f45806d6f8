import { tasks } from '../../../shared/engine/api/sources/tasks.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { formatTimestamp } from '../../../shared/formats/tables/csv.ts';
import { type Options, options } from '../options.ts';
import { GRAPH_FORMATS } from '../snapshot-formats.ts';
import { snapshotRows, timesOf } from '../snapshots.ts';

const dates = tasks<number, Options>((run) => timesOf(run.options));

/** Writes the graph of one date in each format, and returns the files' paths. */
export const snapshot = stage('snapshot', { options, from: dates }, async (time, _out, run) => {
  const date = formatTimestamp(time).replace('T00:00:00Z', '');
  const isOwn = (row: { time: number }): boolean => row.time === time;
  const paths: string[] = [];
  for (const [ending, format] of Object.entries(GRAPH_FORMATS)) {
    // Windows allows no colon in a file's name.
    const path = `snapshots/${date.replaceAll(':', '')}.${ending}`;
    const file = await run.createOutput(path);
    let edges = 0;
    await file.write(format.head);
    for await (const rows of (await snapshotRows.snapshotNodes.all(run)).batches()) {
      await file.write(rows.filter(isOwn).map(format.node).join(''));
    }
    await file.write(format.middle);
    for await (const rows of (await snapshotRows.snapshotEdges.all(run)).batches()) {
      await file.write(
        rows
          .filter(isOwn)
          .map((edge) => format.edge(edge, edges++))
          .join(''),
      );
    }
    await file.write(format.foot);
    await file.close();
    if (edges === 0) run.warn(`No link stood on ${date}, so its snapshot has none.`);
    paths.push(path);
  }
  return paths;
});
