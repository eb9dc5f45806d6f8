import { saveShard } from '../../../shared/engine/api/shards.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { table } from '../../../shared/engine/api/table.ts';
import { LABELS } from '../../../shared/formats/edit-lines.ts';
import { type Edit, SAFE } from '../edit.ts';
import { type Tested, testedOf } from '../learning/evaluation.ts';
import { partOf } from '../learning/folds.ts';
import { judge } from '../learning/model.ts';
import { suspicionOf } from '../learning/thresholds.ts';
import { options } from '../options.ts';
import { isQueued, reasonsFor, type Session, Sessions, sessionOf, summaryOf } from '../queue.ts';
import { allEdits, censusOf } from '../store.ts';
import { isSampled } from './sample.ts';
import { modelOf, train } from './train.ts';
import { labellerOf, trueLabels } from './truth.ts';

export interface Highlights {
  sessions: Session[];
  /** Under `--model`, a sample of the labelled edits. */
  tested: Tested[];
}

const predictions = table('predictions', {
  id: 'int',
  title: 'string',
  user: 'string',
  label: 'string',
  predicted: 'string',
  p_safe: 'double',
  p_unsafe: 'double',
  p_vandal: 'double',
  split: 'string',
  time: 'timestamp',
  source_id: 'string',
  revision_id: 'int',
  status: 'string',
});

const queue = table('queue', {
  id: 'int',
  revision_id: 'int',
  session_id: 'int',
  title: 'string',
  timestamp: 'timestamp',
  editor: 'string',
  score: 'double',
  status: 'string',
  summary: 'string',
  reasons: 'string',
  url: 'string',
  predicted: 'string',
  source_id: 'string',
});

const BATCH = 2000;

/** Writes `predictions/` and `queue/`. */
export const score = stage(
  'score',
  { options, from: allEdits, to: { predictions, queue }, consults: [trueLabels] },
  async (input, out, run) => {
    const { labelled } = await censusOf(run);
    const model = await modelOf(run);
    const [trained] = await run.receipts(train);
    const withLabel = await labellerOf(input, run);
    const splitOf = (edit: Edit): string => {
      if (!trained || Number.isNaN(edit.label)) return 'new';
      if (!isSampled(edit, labelled, run)) return 'unused';
      return partOf(edit, run.options.seed, trained.testFrom) === trained.heldOut ? 'test' : 'train';
    };
    const sessions = new Sessions();
    const tested: Tested[] = [];
    let [place, flagged, queued] = [input.before, 0, 0];

    await input.eachBatch(BATCH, (batch) => {
      const edits = batch.map(withLabel);
      for (const [row, verdict] of judge(model, edits).entries()) {
        const edit = edits[row];
        const { title, user, time, status, url } = edit;
        place++;
        const [id, split] = [Number.isNaN(edit.id) ? place : edit.id, splitOf(edit)];
        const [p_safe, p_unsafe, p_vandal] = verdict.probabilities;
        const both = {
          id,
          title,
          status,
          predicted: LABELS[verdict.predicted],
          source_id: edit.sourceId,
          revision_id: edit.revisionId,
        };
        out.predictions.add({
          ...both,
          user,
          label: LABELS[edit.label] ?? null,
          p_safe,
          p_unsafe,
          p_vandal,
          split,
          time,
        });
        if (verdict.predicted !== SAFE) flagged++;
        if (!trained && isSampled(edit, labelled, run)) tested.push(testedOf(edit, verdict));
        if (!isQueued(edit, verdict)) continue;

        queued++;
        const reasons = reasonsFor(edit, model);
        sessions.add(sessionOf(edit, verdict, { id, place, split, reasons }));
        out.queue.add({
          ...both,
          session_id: edit.sessionId,
          timestamp: time,
          editor: user,
          score: suspicionOf(verdict.probabilities),
          summary: summaryOf(edit),
          reasons: reasons.join('; ') || null,
          url,
        });
      }
    });
    const highlights: Highlights = { sessions: sessions.kept(), tested };
    const unshown = sessions.count - highlights.sessions.length;
    return {
      highlights: await saveShard(run, 'highlights', JSON.stringify(highlights)),
      flagged,
      queued,
      unshown,
    };
  },
);
