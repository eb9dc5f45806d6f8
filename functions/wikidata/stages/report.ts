import { mapAhead } from '../../../shared/base/concurrency.ts';
import { totalOf } from '../../../shared/base/sums.ts';
import type { Run, TaskRun } from '../../../shared/engine/api/job.ts';
import { saveOutput } from '../../../shared/engine/api/shards.ts';
import { reportStage, type StageRun } from '../../../shared/engine/api/stage.ts';
import { formatTimestamp } from '../../../shared/formats/tables/csv.ts';
import { compare } from '../../../shared/learn/comparison.ts';
import { asksApi } from '../../../shared/names/options.ts';
import { loadShard } from '../../../shared/storage/storage.ts';
import { type Metrics, metricsOf } from '../learning/metrics.ts';
import type { StoredModel } from '../learning/stored-model.ts';
import { type Options, trainingFlags } from '../options.ts';
import { type Lines, MOST_LINES, mergeLines, type Shown } from '../queue/lines.ts';
import { wikiOf } from '../queue/wiki.ts';
import { renderPage } from '../report/page.ts';
import type { ShownQueue } from '../report/queue.ts';
import type { ModelResults } from '../report/results.ts';
import { warnOfExtraFeatures, warnOfMetrics, warnOfSideFiles } from '../report/warnings.ts';
import { assemble, type Slice } from './assemble.ts';
import { gatherScores } from './collect.ts';
import { encodedRows } from './encode.ts';
import { join } from './join.ts';
import { link } from './link.ts';
import { name } from './name.ts';
import { queue } from './queue.ts';
import { contenders, keptModel } from './score.ts';
import { crossValidated, tune } from './tune.ts';

const SHARDS_AT_ONCE = 8;

function warnOfGivenModel(run: Run<Options>, model: StoredModel, slices: Slice[]): void {
  for (const option of model.trainedWith.filter((name) => !run.options[name])) {
    run.warn(`The model was trained with --${option}, which this run lacks, so its scores are less sure.`);
  }
  const unused = trainingFlags(run.options);
  if (unused.length > 0) {
    const which = model.isStarter ? 'The starter model' : 'A given model';
    run.warn(`${which} is not trained again, so these had no effect: ${unused.join(', ')}.`);
  }
  // It is for dumps of any time and label. Its page in the docs lists the few items that it saw.
  if (model.isStarter) return;
  if (model.label !== run.options.label) {
    run.warn(
      `The model was trained with --label ${model.label}, and is evaluated on --label ${run.options.label}.`,
    );
  }
  if (slices.some(({ since }) => since !== null && since <= model.trainedUntil)) {
    const until = formatTimestamp(model.trainedUntil);
    run.warn(
      `The model was trained on edits up to ${until}. If it saw some of these, the figures flatter it.`,
    );
  }
}

async function resultsOf(
  run: TaskRun<Options>,
  slices: Slice[],
  { edits, lines }: Lines,
): Promise<ModelResults | undefined> {
  if (slices.length === 0) return undefined;
  const trained = await contenders(run);
  const model = await keptModel(
    run,
    trained.map((one) => one.model),
  );
  await saveOutput(run, 'model.json', JSON.stringify(model));
  if (trained.length === 0) {
    warnOfGivenModel(run, model, slices);
    await warnOfExtraFeatures(run, model);
  }

  const { seed } = run.options;
  const { counts, pairs } = await gatherScores(run);
  const tests = counts.map((ofModel) => ofModel.rows());
  const crossValidation = crossValidated(await run.receipts(tune));
  const metrics: Metrics = {
    ...metricsOf({ model, trained, tests, encoded: await encodedRows(run), crossValidation, seed }),
    queue: { edits, sessions: lines, threshold: model.threshold },
    comparison: pairs && pairs.labels.length > 0 ? compare(pairs, seed) : undefined,
  };
  warnOfMetrics(run, metrics, trained.length > 0);
  return { metrics, tests, threshold: model.threshold };
}

async function gatherQueue(run: Run<Options>): Promise<ShownQueue> {
  const none: Lines = { worst: [], lines: 0, edits: 0 };
  let [open, gone] = [none, none];
  for await (const shard of mapAhead(await run.receipts(queue), SHARDS_AT_ONCE, loadShard)) {
    const shown: Shown = JSON.parse(shard.toString());
    open = mergeLines(open, shown.open, MOST_LINES.open);
    gone = mergeLines(gone, shown.gone, MOST_LINES.gone);
  }
  const lacksNames = !asksApi(run.options) && totalOf(await run.receipts(name), 'missing') > 0;
  return { open, gone, wiki: await wikiOf(run), lacksNames };
}

/** Evaluates the models, and writes `scores.csv`, `model.json` and the report. */
export const report = reportStage(async (run: StageRun<Options>) => {
  const slices = await run.receipts(assemble);
  warnOfSideFiles(run, slices);
  if (run.options.reviewed && totalOf(await run.receipts(join), 'verdicts') === 0)
    run.warn('--reviewed has no verdict on any revision of this run.');
  const shown = await gatherQueue(run);
  const results = await resultsOf(run, slices, shown.open);
  const counts = {
    pages: totalOf(await run.receipts(link), 'pages'),
    revisions: totalOf(slices, 'revisions'),
    vandalism: totalOf(slices, 'vandalism'),
  };
  return {
    counts,
    metrics: { ...results?.metrics },
    page: (facts) => renderPage(counts, shown, results, facts),
  };
});
