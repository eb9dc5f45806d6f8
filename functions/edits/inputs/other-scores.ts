// `--compare`: another system's scores of the test edits.
import { ByteWindow, wholeFile } from '../../../shared/codecs/window.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import { type CsvSchema, readCsvHeader } from '../../../shared/formats/tables/csv-header.ts';
import { readCsv } from '../../../shared/formats/tables/csv-reader.ts';
import type { CsvRow } from '../../../shared/formats/tables/csv-row.ts';
import { type Comparison, compare } from '../../../shared/learn/comparison.ts';
import { suspicions, type Tested } from '../learning/evaluation.ts';

const SCHEMA: CsvSchema<'revision_id' | 'score'> = {
  columns: {
    revision_id: { aliases: ['rev_id', 'revid'] },
    score: { aliases: ['vandalism_score', 'probability'] },
  },
  isData: ([id]) => /^\d+$/.test(id),
};

/** The files may be of any size, since only the wanted rows are kept. */
async function scoresOf(wanted: Set<number>, run: Run): Promise<Map<number, number>> {
  const scores = new Map<number, number>();
  for (const file of run.files('compare')) {
    const header = await readCsvHeader(file, SCHEMA);
    const keep = (row: CsvRow): void => {
      const [id, score] = [row.wholeNumber(header.columns.revision_id), row.number(header.columns.score)];
      if (!wanted.has(id) || Number.isNaN(score)) return;
      if ((scores.get(id) ?? score) !== score) throw row.error(`revision ${id} has another score already.`);
      scores.set(id, score);
    };
    const window = new ByteWindow(await wholeFile(file));
    try {
      for await (const _ of readCsv(window, header, run, keep));
    } finally {
      await window.close();
    }
  }
  return scores;
}

export async function comparisonOf(tested: Tested[], run: Run): Promise<Comparison | undefined> {
  if (run.files('compare').length === 0) return undefined;
  const others = await scoresOf(new Set(tested.map(({ revisionId }) => revisionId)), run);
  const both = tested.filter(({ revisionId }) => others.has(revisionId));
  if (both.length === 0) {
    run.warn('--compare has the revision id of no test edit, so nothing is compared.');
    return undefined;
  }
  const { scores, labels } = suspicions(both);
  const pairs = {
    sessionIds: Float64Array.from(both, ({ session }) => session),
    labels: Uint8Array.from(labels),
    weights: new Float64Array(both.length).fill(1),
    model: Float64Array.from(scores),
    other: Float64Array.from(both, ({ revisionId }) => others.get(revisionId) ?? 0),
  };
  return compare(pairs, run.options.seed);
}
