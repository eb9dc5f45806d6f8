import { mapAhead, mapRequests } from '../../../shared/base/concurrency.ts';
import { totalOf } from '../../../shared/base/sums.ts';
import type { Outcome, Run } from '../../../shared/engine/api/job.ts';
import { saveOutput } from '../../../shared/engine/api/shards.ts';
import { reportStage } from '../../../shared/engine/api/stage.ts';
import { loadShard } from '../../../shared/storage/storage.ts';
import { SAFE, UNSAFE, VANDAL } from '../edit.ts';
import { comparisonOf } from '../inputs/other-scores.ts';
import { evaluate, type Result, type Tested, type Trial } from '../learning/evaluation.ts';
import { modelToJson } from '../learning/stored-model.ts';
import type { Options } from '../options.ts';
import { Sessions } from '../queue.ts';
import { censusOf } from '../store.ts';
import { type Highlights, score } from './score.ts';
import { modelOf, train } from './train.ts';

async function load<Value>(location: string): Promise<Value> {
  return JSON.parse((await loadShard(location)).toString());
}

async function gatherHighlights(run: Run<Options>): Promise<{ sessions: Sessions; tested: Tested[] }> {
  const sessions = new Sessions();
  const tested: Tested[] = [];
  const receipts = await run.receipts(score);
  for await (const part of mapAhead(receipts, 16, ({ highlights }) => load<Highlights>(highlights))) {
    // JSON has made null of a time that is not known.
    for (const session of part.sessions) sessions.add({ ...session, time: session.time ?? Number.NaN });
    for (const one of part.tested) tested.push(one);
  }
  sessions.count += totalOf(receipts, 'unshown');
  return { sessions, tested };
}

const resultOf = (trial: Trial): Result => ({ ...trial, evaluation: evaluate(trial.tested) });

/** The figures of the run's model, with those of every variant below them. */
function metricsOf(results: Result[]): Outcome['metrics'] {
  const variants = Object.fromEntries(results.map(({ key, evaluation }) => [key, evaluation]));
  return { ...results[0].evaluation, ...(results.length > 1 && { variants }) };
}

export const report = reportStage<Options>(async (run) => {
  const model = await modelOf(run);
  const { edits, byLabel } = await censusOf(run);
  const { sessions, tested } = await gatherHighlights(run);
  const scored = await run.receipts(score);
  const [flagged, queued] = [totalOf(scored, 'flagged'), totalOf(scored, 'queued')];
  const parts = await mapRequests(await run.receipts(train), ({ trials }) => load<Trial[]>(trials));
  const results = (parts[0] ?? [{ key: 'given', name: 'the given model', tested }]).map(resultOf);
  const crossValidated =
    parts.length > 1
      ? results.map((trial, i) => resultOf({ ...trial, tested: parts.flatMap((part) => part[i].tested) }))
      : undefined;

  const comparison = await comparisonOf(results[0].tested, run);

  const { renderPage } = await import('../page.ts');
  const found = {
    edits,
    flagged,
    queued,
    sessions,
    model,
    trained: parts.length > 0,
    results,
    crossValidated,
    comparison,
  };
  if (found.trained) await saveOutput(run, 'model.json', modelToJson(model));
  return {
    page: (facts) => renderPage(found, facts),
    counts: { edits, safe: byLabel[SAFE], unsafe: byLabel[UNSAFE], vandal: byLabel[VANDAL] },
    metrics: {
      flagged,
      queued,
      ...metricsOf(results),
      ...(crossValidated && { crossValidated: metricsOf(crossValidated) }),
      ...(comparison && { comparison }),
    },
  };
});
