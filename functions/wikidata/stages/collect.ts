import { inBatches, mapAhead } from '../../../shared/base/concurrency.ts';
import type { Run, TaskRun } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { tasks } from '../../../shared/engine/api/sources/tasks.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { packArrays, unpackArrays } from '../../../shared/formats/arrays.ts';
import type { Pairs } from '../../../shared/learn/comparison.ts';
import { append, loadShard } from '../../../shared/storage/storage.ts';
import { stackRows } from '../learning/frame.ts';
import { packCounts, type ScoreCounts, sumCounts } from '../learning/score-counts.ts';
import { type Scored, score } from './score.ts';

/** Their lines make a shard of about 100 MB, which S3 can copy as one part of `scores.csv`. A small `--partition-size` asks for less. */
const SLICES_PER_SHARD = 256;
const SLICE_BYTES = 400_000;
const SHARDS_AT_ONCE = 8;

/** The test rows of some slices. */
export interface Tested {
  /** Of each contender. */
  counts: ScoreCounts[];
  pairs: Pairs | undefined;
}

async function testedIn(parts: Scored[]): Promise<Tested> {
  const counts: ScoreCounts[] = [];
  for await (const shard of mapAhead(parts, SHARDS_AT_ONCE, (part) => loadShard(part.counts)))
    sumCounts(counts, shard);
  const pairs: Pairs[] = [];
  const paired = parts.flatMap((part) => part.pairs ?? []);
  for await (const shard of mapAhead(paired, SHARDS_AT_ONCE, loadShard))
    pairs.push(unpackArrays<Pairs>(shard));
  return { counts, pairs: pairs.length > 0 ? stackRows(pairs) : undefined };
}

async function plan(run: Run): Promise<Scored[][]> {
  const slices = await run.receipts(score);
  const asked = Math.max(2, Math.floor((run.options.partitionSize ?? Infinity) / SLICE_BYTES));
  const each = Math.min(SLICES_PER_SHARD, asked);
  return slices.length > each ? [...inBatches(slices, each)] : [];
}

/** In a large run, joins the scores of neighbouring slices, so that the report need not read them all. */
export const collect = stage('collect', { from: tasks(plan) }, async (slices, _out, run): Promise<Scored> => {
  const lines = await run.createShard('lines');
  let size = 0;
  for await (const bytes of mapAhead(slices, SHARDS_AT_ONCE, (slice) => loadShard(slice.lines.location))) {
    await lines.write(bytes);
    size += bytes.length;
  }
  await lines.close();
  const { counts, pairs } = await testedIn(slices);
  return {
    lines: { location: lines.location, size },
    counts: await saveShard(run, 'counts', packCounts(counts)),
    pairs: pairs && (await saveShard(run, 'pairs', packArrays(pairs))),
  };
});

/** Writes `scores.csv`, and returns all test rows. */
export async function gatherScores(run: TaskRun): Promise<Tested> {
  const collected = await run.receipts(collect);
  const parts = collected.length > 0 ? collected : await run.receipts(score);
  const file = await run.createOutput('scores.csv');
  await file.write('REVISION_ID,VANDALISM_SCORE\n');
  for (const { lines } of parts) if (lines.size > 0) await append(file, { ...lines, version: '' });
  await file.close();
  return testedIn(parts);
}
