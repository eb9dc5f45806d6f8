import { totalOf } from '../../../shared/base/sums.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { tasks } from '../../../shared/engine/api/sources/tasks.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { packArrays } from '../../../shared/formats/arrays.ts';
import { rowsWhere, selectRows } from '../../../shared/learn/matrix.ts';
import { loadShard } from '../../../shared/storage/storage.ts';
import { encode } from '../learning/encoding.ts';
import { takeRows, unpackFrame } from '../learning/frame.ts';
import { loadRowKeys, UNLABELLED } from '../learning/row-keys.ts';
import { packCounts, ScoreCounts } from '../learning/score-counts.ts';
import { partOf, type Split } from '../learning/split.ts';
import { loadGivenModel, type StoredModel, scoreMatrix, starterModel } from '../learning/stored-model.ts';
import { columnsOf } from '../learning/trial.ts';
import { rowFinder } from '../linking/slice.ts';
import { type Options, options } from '../options.ts';
import { enqueue, toQueue } from '../queue/enqueue.ts';
import { suspectsIn, vandalLabelsIn } from '../queue/suspects.ts';
import { pairsIn } from '../research/comparison.ts';
import { assemble, type Slice } from './assemble.ts';
import { encodedRows } from './encode.ts';
import { ablate, bestOf, type Trained, train } from './train.ts';

interface Task {
  slice: Slice;
  split: Split;
  /** The shards of `contenders`. */
  models: string[];
  /** The run's good edits and its vandal edits. */
  totals: number[];
}

/** Shards of one slice. */
export interface Scored {
  /** Lines of `scores.csv`. */
  lines: { location: string; size: number };
  /** The packed `ScoreCounts` of the test rows: the kept model's first, then the other contenders'. */
  counts: string;
  /** With `--compare`: the packed `Pairs`. */
  pairs?: string;
}

/** Every model that was trained, the one that is kept first. None with `--model`. */
export async function contenders(run: Run<Options>): Promise<Trained[]> {
  const trained = await run.receipts(train);
  const best = bestOf(trained);
  return best ? [best, ...trained.filter((other) => other !== best), ...(await run.receipts(ablate))] : [];
}

const loadTrained = async (shard: string): Promise<StoredModel> =>
  JSON.parse((await loadShard(shard)).toString());

/** The model that scores every revision: the given one, the best of those trained, or else the starter. */
export async function keptModel(run: Run<Options>, models: string[]): Promise<StoredModel> {
  return (await loadGivenModel(run)) ?? (models.length > 0 ? loadTrained(models[0]) : starterModel());
}

async function plan(run: Run<Options>): Promise<Task[]> {
  const models = (await contenders(run)).map(({ model }) => model);
  const split = (await encodedRows(run))?.split ?? { by: 'none' };
  const slices = await run.receipts(assemble);
  const totals = [totalOf(slices, 'negatives'), totalOf(slices, 'positives')];
  return slices.map((slice) => ({ slice, split, models, totals }));
}

/** Scores every revision with the kept model and the test rows with every other, and picks the queue's rows. */
export const score = stage(
  'score',
  { options, from: tasks(plan), to: toQueue },
  async ({ slice, split, models, totals }, out, run): Promise<Scored> => {
    const kept = await keptModel(run, models);
    const keys = await loadRowKeys(slice.keys);
    const frame = unpackFrame(await loadShard(slice.frame));
    const matrix = encode(kept.encoders, frame);
    const scores = scoreMatrix(kept, matrix);
    const scored = { keys, frame, matrix, scores, rowAt: rowFinder(await loadShard(slice.rows)) };
    await run.each(suspectsIn(scored, split, kept), (row) => enqueue(out, row));
    await run.each(vandalLabelsIn(scored), out.nameSources.add);

    const testRows = rowsWhere(
      scores.length,
      (row) => keys.labels[row] !== UNLABELLED && partOf(split, keys, row) === 'test',
    );
    const test = takeRows({ ...keys, scores }, testRows);
    const counts = [new ScoreCounts().addRows(test.scores, test)];
    for (const shard of models.slice(1)) {
      const other = await loadTrained(shard);
      const columns = selectRows(columnsOf(other.encoders, kept.encoders, matrix), testRows);
      counts.push(new ScoreCounts().addRows(scoreMatrix(other, columns), test));
    }

    const lines = Array.from(scores, (value, row) => `${keys.ids[row]},${value}\n`).join('');
    const pairs = run.options.compare && packArrays(pairsIn(test, totals, run.options.seed));
    return {
      lines: { location: await saveShard(run, 'lines', lines), size: lines.length },
      counts: await saveShard(run, 'counts', packCounts(counts)),
      pairs: pairs ? await saveShard(run, 'pairs', pairs) : undefined,
    };
  },
);
