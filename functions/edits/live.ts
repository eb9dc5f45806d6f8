import { LABELS } from '../../shared/formats/edit-lines.ts';
import type { ModelFile } from '../../shared/formats/model-file.ts';
import type { LiveScorer } from '../../shared/live/scorer.ts';
import { editOf } from './edit.ts';
import { judge } from './learning/model.ts';
import { reasonsFor } from './learning/reasons.ts';
import { modelFrom } from './learning/stored-model.ts';
import { suspicionOf } from './learning/thresholds.ts';

/** Scores an edit by the very steps of the batch job. */
export function liveScorer(stored: ModelFile): LiveScorer {
  const model = modelFrom(stored);
  return {
    wiki: 'enwiki',
    threshold:
      (model.recipe === 'boosted' ? (model.thresholds.unsafe ?? model.thresholds.vandal) : null) ?? 0.5,
    score(record) {
      const edit = editOf(record);
      const [{ predicted, probabilities }] = judge(model, [edit]);
      const score = suspicionOf(probabilities);
      return {
        score,
        reasons: reasonsFor(edit, model, score),
        predicted: LABELS[predicted],
        probabilities: Object.fromEntries(LABELS.map((label, i) => [label, probabilities[i]])),
      };
    },
  };
}
