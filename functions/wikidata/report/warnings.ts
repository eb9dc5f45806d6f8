import { totalOf } from '../../../shared/base/sums.ts';
import { countOf, excerpt, formatCount } from '../../../shared/base/wording.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import { formatNumber } from '../../../shared/report/numbers.ts';
import { isExtra } from '../learning/encoding.ts';
import type { Metrics } from '../learning/metrics.ts';
import type { StoredModel } from '../learning/stored-model.ts';
import type { Options } from '../options.ts';
import { extraColumnsOf } from '../research/extra-features.ts';
import type { Slice } from '../stages/assemble.ts';

export function warnOfSideFiles(run: Run<Options>, slices: Slice[]): void {
  for (const [option, file, found, effect] of [
    ['truth', 'truth file', 'inTruth', 'They have no label, and are neither trained nor tested on'],
    ['meta', 'meta file', 'inMeta', 'Their places and tags are missing'],
    ['extraFeatures', 'file of extra features', 'inExtra', 'Theirs are missing'],
  ] as const) {
    const lacking = totalOf(slices, 'revisions') - totalOf(slices, found);
    if (run.options[option] && lacking > 0)
      run.warn(`The ${file} has no row for ${countOf(lacking, 'revision')}. ${effect}.`);
  }
}

/** A model that was not trained in this run may expect other extra features than the run has. */
export async function warnOfExtraFeatures(run: Run<Options>, { encoders }: StoredModel): Promise<void> {
  const given = (await extraColumnsOf(run)).map(({ name }) => name);
  const used = encoders.flatMap(({ feature }) => (isExtra(feature) ? feature.slice('extra:'.length) : []));
  const [lacking, unused] = [
    used.filter((name) => !given.includes(name)),
    given.filter((name) => !used.includes(name)),
  ];
  if (lacking.length > 0)
    run.warn(
      `The model was trained with extra features that this run lacks, so its scores are less sure: ${excerpt(lacking.join(', '))}.`,
    );
  if (unused.length > 0)
    run.warn(
      `The model was not trained with these extra features, so they are only in features/: ${excerpt(unused.join(', '))}.`,
    );
}

export function warnOfMetrics(run: Run<Options>, metrics: Metrics, wasTrained: boolean): void {
  const { rocAuc, baseline, rows, vandalism, comparison } = metrics;
  if (Number.isNaN(rocAuc)) {
    // A run that fell back on the starter model has said already that it lacks labels.
    if (wasTrained || run.options.model)
      run.warn('The test rows lack vandal edits or good ones, so the model could not be evaluated.');
    return;
  }
  const worse = (
    [
      ['ROC-AUC', 'rocAuc'],
      ['PR-AUC', 'prAuc'],
    ] as const
  )
    .filter(([, key]) => metrics[key] < baseline[key])
    .map(
      ([name, key]) =>
        `${name} ${formatNumber(metrics[key], 'decimal')} against ${formatNumber(baseline[key], 'decimal')}`,
    );
  if (worse.length > 0) {
    const cause =
      run.options.fair && wasTrained
        ? 'With --fair it cannot see who edited.'
        : 'Trust its queue less, or train on more edits like these.';
    run.warn(
      `The model does worse than "is anonymous" alone on ${countOf(rows, 'test edit')}, ${formatCount(vandalism)} of them vandalism: ${worse.join(', ')}. ${cause}`,
    );
  }
  const lacking = rows - (comparison?.rows ?? 0);
  if (run.options.compare && !comparison?.isSampled && lacking > 0)
    run.warn(
      `--compare has no score for ${countOf(lacking, 'test edit')}. Both systems are measured without them.`,
    );
}
