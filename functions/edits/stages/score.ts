import type { Stage } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { TableWriter } from '../../../shared/engine/api/table.ts';
import { type Delivery, readDelivery } from '../../../shared/engine/shuffle/buckets.ts';
import { LABELS } from '../../../shared/formats/edit-lines.ts';
import type { Column } from '../../../shared/formats/tables/table.ts';
import { type Edit, editLayout, startOf } from '../edit.ts';
import type { Tested } from '../learning/evaluation.ts';
import { lotOf } from '../learning/folds.ts';
import { judge } from '../learning/model.ts';
import { suspicionOf } from '../learning/thresholds.ts';
import type { Options } from '../options.ts';
import { censusOf, sharesOf } from '../store.ts';
import { storedEdits } from './join.ts';
import { isSampled } from './sample.ts';
import { modelOf, train } from './train.ts';

type Split = 'train' | 'test' | 'unused' | 'new';

interface Task {
  delivery: Delivery;
  editsBefore: number;
  /** In the whole run. */
  labelled: number;
}

/** An edit as the report shows it. */
export interface Suspect extends Pick<Edit, 'title' | 'user' | 'comment' | 'url'> {
  score: number;
  predicted: string;
  label: string | null;
  split: Split;
  added: string;
  removed: string;
}

export interface Findings {
  suspects: Suspect[];
  /** Under `--model`, a sample of the labelled edits. */
  tested: Tested[];
}

const COLUMNS: Column[] = [
  { name: 'id', type: 'int' },
  { name: 'title', type: 'string' },
  { name: 'user', type: 'string' },
  { name: 'label', type: 'string' },
  { name: 'predicted', type: 'string' },
  ...LABELS.map((label): Column => ({ name: `p_${label}`, type: 'double' })),
  { name: 'split', type: 'string' },
  { name: 'time', type: 'timestamp' },
];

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

async function* inBatches(delivery: Delivery): AsyncGenerator<Edit[]> {
  for await (const edits of readDelivery(delivery, editLayout)) {
    for (let start = 0; start < edits.length; start += BATCH) yield edits.slice(start, start + BATCH);
  }
}

/** Writes `predictions/`. */
export const score: Stage<Options, Task, { findings: string; flagged: number }> = {
  name: 'score',

  async plan(run) {
    const stored = await storedEdits(run);
    const { labelled } = censusOf(stored);
    let edits = 0;
    return sharesOf(stored, run.workers).map((delivery) => {
      edits += delivery.rows;
      return { delivery, editsBefore: edits - delivery.rows, labelled };
    });
  },

  async work({ delivery, editsBefore, labelled }, run) {
    const model = await modelOf(run);
    const [trained] = await run.receipts(train);
    const splitOf = (edit: Edit): Split => {
      if (!trained || Number.isNaN(edit.label)) return 'new';
      if (!isSampled(edit, labelled, run)) return 'unused';
      return lotOf(edit, run.options.seed).part === trained.heldOut ? 'test' : 'train';
    };
    const table = new TableWriter(run, 'predictions', COLUMNS);
    const findings: Findings = { suspects: [], tested: [] };
    let number = editsBefore;
    let flagged = 0;

    for await (const edits of inBatches(delivery)) {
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
          findings.tested.push({ ...verdict, label: edit.label });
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
      findings.suspects = mostSuspect([...findings.suspects, ...suspects]);
      await table.drain();
    }
    await table.close();
    return { findings: await saveShard(run, 'findings', JSON.stringify(findings)), flagged };
  },
};
