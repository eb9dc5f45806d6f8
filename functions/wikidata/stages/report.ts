import { mapAhead } from '../../../shared/base/concurrency.ts';
import { totalOf } from '../../../shared/base/sums.ts';
import { countOf } from '../../../shared/base/wording.ts';
import { type Outcome, oneTask, type Run, type Stage, type TaskRun } from '../../../shared/engine/api/job.ts';
import { saveOutput, saveReport } from '../../../shared/engine/api/shards.ts';
import { unpackArrays } from '../../../shared/formats/arrays.ts';
import { readSiteInfo } from '../../../shared/formats/mediawiki/site-info.ts';
import { formatTimestamp } from '../../../shared/formats/tables/csv.ts';
import { loadShard } from '../../../shared/storage/storage.ts';
import { type Metrics, metricsOf } from '../learning/metrics.ts';
import { mostSuspect, type Suspect } from '../learning/queue.ts';
import { type CountedRows, ScoreCounts } from '../learning/score-counts.ts';
import type { StoredModel } from '../learning/stored-model.ts';
import { type Options, trainingFlags } from '../options.ts';
import { type Findings, renderPage } from '../report/page.ts';
import { assemble, type Slice } from './assemble.ts';
import { encodedRows } from './encode.ts';
import { link } from './link.ts';
import { contenders, keptModel, type Scored, score } from './score.ts';
import { crossValidated, tune } from './tune.ts';

const SLICES_AT_ONCE = 8;

function warnOfSideFiles(run: Run<Options>, slices: Slice[]): void {
  for (const [option, found, effect] of [
    ['truth', 'inTruth', 'They have no label, and are neither trained nor tested on'],
    ['meta', 'inMeta', 'Their places and tags are missing'],
  ] as const) {
    const lacking = totalOf(slices, 'revisions') - totalOf(slices, found);
    if (run.options[option] && lacking > 0)
      run.warn(`The ${option} file has no row for ${countOf(lacking, 'revision')}. ${effect}.`);
  }
}

function warnOfGivenModel(run: Run<Options>, model: StoredModel, slices: Slice[]): void {
  for (const option of model.trainedWith.filter((name) => !run.options[name])) {
    run.warn(`The model was trained with --${option}, which this run lacks, so its scores are less sure.`);
  }
  if (model.label !== run.options.label) {
    run.warn(
      `The model was trained with --label ${model.label}, and is evaluated on --label ${run.options.label}.`,
    );
  }
  const unused = trainingFlags(run.options);
  if (unused.length > 0)
    run.warn(`A given model is not trained again, so these had no effect: ${unused.join(', ')}.`);
  if (slices.some(({ since }) => since !== null && since <= model.trainedUntil)) {
    const until = formatTimestamp(model.trainedUntil);
    run.warn(
      `The model was trained on edits up to ${until}. If it saw some of these, the figures flatter it.`,
    );
  }
}

/** Joins the slices: writes `scores.csv`, and returns each contender's test rows and the review queue. */
async function gather(
  run: TaskRun,
  scored: Scored[],
): Promise<{ tests: CountedRows[]; suspects: Suspect[] }> {
  const file = await run.createOutput('scores.csv');
  await file.write('REVISION_ID,VANDALISM_SCORE\n');
  const counts: ScoreCounts[] = [];
  let suspects: Suspect[] = [];
  const load = (slice: Scored): Promise<Buffer[]> =>
    Promise.all([slice.lines, slice.counts, slice.suspects].map(loadShard));
  for await (const [lines, packed, found] of mapAhead(scored, SLICES_AT_ONCE, load)) {
    await file.write(lines);
    for (const [i, pairs] of Object.values(unpackArrays<Record<number, Uint32Array>>(packed)).entries()) {
      counts[i] ??= new ScoreCounts();
      counts[i].addPacked(pairs);
    }
    suspects = mostSuspect([...suspects, ...JSON.parse(found.toString())]);
  }
  await file.close();
  return { tests: counts.map((ofModel) => ofModel.rows()), suspects };
}

async function findingsOf(run: TaskRun<Options>, slices: Slice[]): Promise<Findings | undefined> {
  const scored = await run.receipts(score);
  if (scored.length === 0) return undefined;
  const trained = await contenders(run);
  const model = await keptModel(
    run,
    trained.map((one) => one.model),
  );
  await saveOutput(run, 'model.json', JSON.stringify(model));
  if (run.options.model) warnOfGivenModel(run, model, slices);

  const { tests, suspects } = await gather(run, scored);
  const metrics: Metrics = metricsOf({
    model,
    trained,
    tests,
    encoded: await encodedRows(run),
    crossValidation: crossValidated(await run.receipts(tune)),
    seed: run.options.seed,
  });
  if (Number.isNaN(metrics.rocAuc))
    run.warn('The test rows lack vandal edits or good ones, so the model could not be evaluated.');
  return { metrics, tests, suspects, threshold: model.threshold, site: await readSiteInfo(run.inputs[0]) };
}

/** Evaluates the models, and writes `scores.csv`, `model.json` and the report. */
export const report: Stage<Options, null, Outcome> = {
  name: 'report',
  plan: oneTask,

  async work(_task, run) {
    const slices = await run.receipts(assemble);
    warnOfSideFiles(run, slices);
    const findings = await findingsOf(run, slices);
    const counts = {
      pages: totalOf(await run.receipts(link), 'pages'),
      revisions: totalOf(slices, 'revisions'),
      vandalism: totalOf(slices, 'vandalism'),
    };
    await saveReport(run, (facts) => renderPage(counts, findings, facts));
    return { counts, metrics: { ...findings?.metrics } };
  },
};
