import { joined } from '../../../shared/engine/api/exchange.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { cellTable } from '../../../shared/engine/api/table.ts';
import { GraphWriter, graphCandidates } from '../graph.ts';
import { endOf } from '../lives.ts';
import { Neo4jWriter, neo4jTables } from '../neo4j-export.ts';
import { options } from '../options.ts';
import { batchesOf, targetOf } from '../pairs.ts';
import { similaritiesOf } from '../similarity.ts';
import { SnapshotWriter, snapshotRows } from '../snapshots.ts';
import { addPair, emptyStatistics } from '../statistics.ts';
import { followed } from './follow.ts';
import { pages, redirects, spanOf, trace } from './trace.ts';

const links = cellTable('links', [
  { name: 'source', type: 'string' },
  { name: 'target', type: 'string' },
  { name: 'ts_from', type: 'timestamp' },
  { name: 'ts_to', type: 'timestamp' },
  { name: 'source_page_id', type: 'int' },
  { name: 'target_page_id', type: 'int' },
  { name: 'revision_id_from', type: 'int' },
  { name: 'revision_id_to', type: 'int' },
]);

const similarities = cellTable('similarity', [
  { name: 'source', type: 'string' },
  { name: 'source_timestamp', type: 'timestamp' },
  { name: 'target', type: 'string' },
  { name: 'target_timestamp', type: 'timestamp' },
  { name: 'similarity', type: 'float' },
  { name: 'ts_from', type: 'timestamp' },
  { name: 'ts_to', type: 'timestamp' },
  { name: 'source_page_id', type: 'int' },
  { name: 'source_revision_id', type: 'int' },
  { name: 'target_page_id', type: 'int' },
  { name: 'target_revision_id', type: 'int' },
]);

const to = { links, ...neo4jTables, ...graphCandidates, ...snapshotRows };

/** Brings together all links to a page, and writes both tables and the CSV files for Neo4j. */
export const compare = stage(
  'compare',
  { options, from: joined({ followed, pages, redirects }), to },
  async (input, out, run) => {
    const { every, minLife, linksOnly } = run.options;
    const traced = await run.receipts(trace);
    const byTitle = new Map((await input.pages.all()).map((page) => [page.title, page]));
    const targets = (await input.followed.groups()).map((own) =>
      targetOf(own, byTitle.get(own[0].target), minLife),
    );
    const similarity = linksOnly ? undefined : await run.writer(similarities);
    const exports = [
      new Neo4jWriter(out, run.options),
      new GraphWriter(out, spanOf(traced)[1]),
      new SnapshotWriter(out, run.options, await input.redirects.all()),
    ] as const;
    const statistics = emptyStatistics();

    await run.each(targets, (target) => {
      statistics.shortLives += target.shortLives;
      if (target.page || target.incoming.length > 0) for (const writer of exports) writer.addTarget(target);
    });
    for await (const batch of batchesOf(targets, similarity && traced.map(({ timelines }) => timelines))) {
      await run.each(batch.pairs, (pair) => {
        const { source, sourceId, lives } = pair;
        const [target, targetId] = [pair.target.title, pair.target.page?.id ?? null];
        const timelines = batch.timelinesOf(pair);
        const rows = timelines.length > 0 ? similaritiesOf(timelines[0], timelines[1], lives, every) : [];
        for (const life of lives) {
          out.links.add([source, target, life.from, endOf(life), sourceId, targetId, life.fromId, life.toId]);
        }
        for (const row of rows) {
          similarity?.add([
            source,
            row.sourceTime,
            target,
            row.targetTime,
            row.value,
            row.from,
            endOf(row),
            sourceId,
            row.sourceRevision,
            targetId,
            row.targetRevision,
          ]);
        }
        for (const writer of exports) writer.addPair(pair, rows, timelines);
        addPair(statistics, source, target, lives, rows);
      });
    }
    return { statistics, neo4j: exports[0].parts(run) };
  },
);
