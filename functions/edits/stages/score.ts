import { saveShard } from '../../../shared/engine/api/shards.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { cellTable } from '../../../shared/engine/api/table.ts';
import { LABELS } from '../../../shared/formats/edit-lines.ts';
import type { Column } from '../../../shared/formats/tables/table.ts';
import { type Edit, startOf } from '../edit.ts';
import type { Tested } from '../learning/evaluation.ts';
import { samplingOf } from '../learning/folds.ts';
import { judge } from '../learning/model.ts';
import { suspicionOf } from '../learning/thresholds.ts';
import { options } from '../options.ts';
import { allEdits, censusOf } from '../store.ts';
import { isSampled } from './sample.ts';
import { modelOf, train } from './train.ts';

type Split = 'train' | 'test' | 'unused' | 'new';

/** An edit as the report shows it. */
export interface Suspect extends Pick<Edit, 'title' | 'user' | 'comment' | 'url'> {
  score: number;
  predicted: string;
  label: string | null;
  split: Split;
  added: string;
  removed: string;
}

export interface Highlights {
  suspects: Suspect[];
  /** Under `--model`, a sample of the labelled edits. */
  tested: Tested[];
}

const predictions = cellTable('predictions', [
  { name: 'id', type: 'int' },
  { name: 'title', type: 'string' },
  { name: 'user', type: 'string' },
  { name: 'label', type: 'string' },
  { name: 'predicted', type: 'string' },
  ...LABELS.map((label): Column => ({ name: `p_${label}`, type: 'double' })),
  { name: 'split', type: 'string' },
  { name: 'time', type: 'timestamp' },
]);

const BATCH = 2000;
const SUSPECTS = 500;
const SHOWN_CHARACTERS = 240;

export function mostSuspect(suspects: Suspect[]): Suspect[] {
  return suspects.toSorted((a, b) => b.score - a.score).slice(0, SUSPECTS);
}

function shown(text: string): string {
  const line = text.replaceAll('\n', ' … ');
  return line.length > SHOWN_CHARACTERS ? `${startOf(line, SHOWN_CHARACTERS)} …` : line;
}

/** Writes `predictions/`. */
export const score = stage(
  'score',
  { options, from: allEdits, to: predictions },
  async (input, table, run) => {
    const { labelled } = await censusOf(run);
    const model = await modelOf(run);
    const [trained] = await run.receipts(train);
    const splitOf = (edit: Edit): Split => {
      if (!trained || Number.isNaN(edit.label)) return 'new';
      if (!isSampled(edit, labelled, run)) return 'unused';
      return samplingOf(edit, run.options.seed).part === trained.heldOut ? 'test' : 'train';
    };
    const highlights: Highlights = { suspects: [], tested: [] };
    let number = input.before;
    let flagged = 0;

    await input.eachBatch(BATCH, (edits) => {
      const suspects = judge(model, edits).map((verdict, row): Suspect => {
        const edit = edits[row];
        const { id, title, user, comment, url, time, change } = edit;
        const [label, predicted, split] = [
          LABELS[edit.label] ?? null,
          LABELS[verdict.predicted],
          splitOf(edit),
        ];
        number++;
        table.add([
          Number.isNaN(id) ? number : id,
          title,
          user,
          label,
          predicted,
          ...verdict.probabilities,
          split,
          time,
        ]);
        if (predicted !== 'safe') flagged++;
        if (!trained && isSampled(edit, labelled, run))
          highlights.tested.push({ ...verdict, label: edit.label });
        const [added, removed] = [shown(change.added), shown(change.removed)];
        const score = suspicionOf(verdict.probabilities);
        return {
          title: shown(title),
          user: user && shown(user),
          comment: shown(comment),
          url,
          score,
          predicted,
          label,
          split,
          added,
          removed,
        };
      });
      highlights.suspects = mostSuspect([...highlights.suspects, ...suspects]);
    });
    return { highlights: await saveShard(run, 'highlights', JSON.stringify(highlights)), flagged };
  },
);
