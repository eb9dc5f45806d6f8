import { excerpt } from '../../../shared/base/wording.ts';
import { LABELS, labelNamed } from '../../../shared/formats/edit-lines.ts';
import { type CsvHeader, type CsvSchema, nameKey } from '../../../shared/formats/tables/csv-header.ts';
import type { CsvRow } from '../../../shared/formats/tables/csv-row.ts';
import { parseBoolean } from '../../../shared/formats/tables/csv-values.ts';
import { SAFE, UNSAFE, VANDAL } from '../edit.ts';

const SOURCE_IDS = ['source_id', 'editid', 'id'];

export const TRUTH_SCHEMA: CsvSchema<'revision_id' | 'label' | 'undone' | 'goodfaith'> = {
  columns: {
    revision_id: { aliases: ['rev_id', 'revision', 'newrevisionid', ...SOURCE_IDS] },
    label: {
      aliases: ['class', 'verdict', 'vandalism', 'is_vandalism', 'vandal', 'rollback_reverted', 'damaging'],
    },
    undone: { aliases: ['undo_restore_reverted'], optional: true },
    goodfaith: { optional: true },
  },
  isData: ([id, label]) =>
    /\d/.test(id) && (labelNamed(label) !== undefined || typeof parseBoolean(label) === 'boolean'),
};

/** Whether the file goes by the ids that the input gives its edits, as PAN's does, and not by those of revisions. */
export const goesBySource = ({ names, columns }: CsvHeader): boolean =>
  SOURCE_IDS.map(nameKey).includes(nameKey(names[columns.revision_id]));

/** An index into `LABELS`, or NaN for an empty cell. */
export function labelIn(row: CsvRow, { columns }: CsvHeader): number {
  const text = row.text(columns.label);
  if (text === '') return Number.NaN;
  const named = labelNamed(text);
  if (named) return LABELS.indexOf(named);
  const isBad = parseBoolean(text);
  if (typeof isBad === 'string')
    throw row.error(`the label ${excerpt(text)} is unknown. Use safe, unsafe or vandal, or T and F.`);
  const holds = (column: number): boolean => !row.isEmpty(column) && row.boolean(column);
  if (isBad) return holds(columns.goodfaith) ? UNSAFE : VANDAL;
  return holds(columns.undone) ? UNSAFE : SAFE;
}
