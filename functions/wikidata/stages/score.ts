import type { Run, Stage } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { packArrays } from '../../../shared/formats/arrays.ts';
import { type Matrix, rowsWhere, selectRows } from '../../../shared/learn/matrix.ts';
import { loadShard } from '../../../shared/storage/storage.ts';
import { encode } from '../learning/encoding.ts';
import { reasonsFor } from '../learning/explanations.ts';
import { type Frame, type Strings, takeRows, unpackFrame } from '../learning/frame.ts';
import { mostSuspect, type Suspect } from '../learning/queue.ts';
import { loadRowKeys, type RowKeys, UNLABELLED } from '../learning/row-keys.ts';
import { ScoreCounts } from '../learning/score-counts.ts';
import { partOf, type Split } from '../learning/split.ts';
import { loadGivenModel, type StoredModel, scoreMatrix } from '../learning/stored-model.ts';
import { columnsOf } from '../learning/trial.ts';
import type { Options } from '../options.ts';
import { assemble, type Slice } from './assemble.ts';
import { encodedRows } from './encode.ts';
import { ablate, bestOf, type Trained, train } from './train.ts';

interface Task {
  slice: Slice;
  split: Split;
  /** The shards of `contenders`. */
  models: string[];
}

/** Shards of one slice. */
export interface Scored {
  /** Lines of `scores.csv`. */
  lines: string;
  /** The packed `ScoreCounts` of the test rows: the kept model's first, then the other contenders'. */
  counts: string;
  suspects: string;
}

/** Every model that was trained, the one that is kept first. None with `--model`. */
export async function contenders(run: Run<Options>): Promise<Trained[]> {
  const trained = await run.receipts(train);
  const best = bestOf(trained);
  return best ? [best, ...trained.filter((other) => other !== best), ...(await run.receipts(ablate))] : [];
}

const loadTrained = async (shard: string): Promise<StoredModel> =>
  JSON.parse((await loadShard(shard)).toString());

/** The model that scores every revision. */
export async function keptModel(run: Run<Options>, models: string[]): Promise<StoredModel> {
  return (await loadGivenModel(run)) ?? loadTrained(models[0]);
}

interface ScoredSlice {
  keys: RowKeys;
  frame: Frame;
  matrix: Matrix;
  scores: Float64Array;
}

function suspectsIn(
  { keys, frame, matrix, scores }: ScoredSlice,
  split: Split,
  model: StoredModel,
): Suspect[] {
  // The model has learned the reverted training rows by heart, so their scores show nothing.
  const fair = rowsWhere(
    scores.length,
    (row) => !keys.reverted[row] || partOf(split, keys, row) !== 'training',
  );
  const top = mostSuspect(
    fair.map((row) => ({ row, id: keys.ids[row], score: scores[row], reverted: keys.reverted[row] === 1 })),
  );
  const rows = top.map(({ row }) => row);
  const reasons = reasonsFor(model, takeRows(frame, rows), selectRows(matrix, rows));
  const { title, editor, comment } = frame as Record<string, Strings>;
  return top.map(({ row, ...suspect }, i) => ({
    ...suspect,
    time: keys.times[row],
    title: title[row] ?? '',
    editor: editor[row],
    anonymous: keys.anonymous[row] === 1,
    comment: comment[row],
    reasons: reasons[i],
  }));
}

/** Scores every revision with the kept model, and the test rows with every other. */
export const score: Stage<Options, Task, Scored> = {
  name: 'score',

  async plan(run) {
    const models = (await contenders(run)).map(({ model }) => model);
    if (models.length === 0 && !run.options.model) return [];
    const split = (await encodedRows(run))?.split ?? { by: 'none' };
    return (await run.receipts(assemble)).map((slice) => ({ slice, split, models }));
  },

  async work({ slice, split, models }, run) {
    const kept = await keptModel(run, models);
    const keys = await loadRowKeys(slice.keys);
    const frame = unpackFrame(await loadShard(slice.frame));
    const matrix = encode(kept.encoders, frame);
    const scores = scoreMatrix(kept, matrix);

    const testRows = rowsWhere(
      scores.length,
      (row) => keys.labels[row] !== UNLABELLED && partOf(split, keys, row) === 'test',
    );
    const test = takeRows({ ...keys, scores }, testRows);
    const counts = [new ScoreCounts().addRows(test.scores, test).pack()];
    for (const shard of models.slice(1)) {
      const other = await loadTrained(shard);
      const columns = selectRows(columnsOf(other.encoders, kept.encoders, matrix), testRows);
      counts.push(new ScoreCounts().addRows(scoreMatrix(other, columns), test).pack());
    }

    const lines = Array.from(scores, (value, row) => `${keys.ids[row]},${value}\n`);
    return {
      lines: await saveShard(run, 'lines', lines.join('')),
      counts: await saveShard(run, 'counts', packArrays(Object.fromEntries(counts.entries()))),
      suspects: await saveShard(
        run,
        'suspects',
        JSON.stringify(suspectsIn({ keys, frame, matrix, scores }, split, kept)),
      ),
    };
  },
};
