import { ByteWriter } from '../../shared/formats/bytes.ts';
import type { EditReader } from './features/edit.ts';
import { emptyColumns, FEATURES, fillColumns } from './features/table.ts';
import { isScored } from './inputs/extracted.ts';
import { type SideRow, sideRow, type Verdict } from './inputs/side-files.ts';
import { type Frame, firstRows, stackRows } from './learning/frame.ts';
import { detailsOf, type JudgedEdit, type RowKeys, rowKeysOf } from './learning/row-keys.ts';
import type { Linked } from './linking/linked.ts';
import type { PackedRow } from './linking/slice.ts';
import type { Options } from './options.ts';
import { type ExtraColumn, extraFrame } from './research/extra-features.ts';
import { listedLayout } from './revisions-table.ts';

const NO_SIDE_ROW = sideRow(Number.NaN);

export type Counts = Record<'revisions' | 'vandalism' | 'inTruth' | 'inMeta' | 'inExtra', number>;

interface Sources {
  reader: EditReader;
  sideRows: Map<number, SideRow>;
  extra: ExtraColumn[];
  options: Pick<Options, 'label' | 'truth'>;
}

/** Labels a slice's revisions and puts their features into columns, a batch at a time. */
export class Assembly {
  readonly counts: Counts = { revisions: 0, vandalism: 0, inTruth: 0, inMeta: 0, inExtra: 0 };
  /** Every revision, in `listedLayout`. */
  readonly listed = new ByteWriter(1 << 20);
  /** Those that are scored. */
  readonly rows: PackedRow[] = [];
  private readonly features: Frame;
  private readonly keys: RowKeys[] = [];
  private readonly details: Frame[] = [];

  constructor(
    private readonly sources: Sources,
    mostRows: number,
  ) {
    this.features = emptyColumns(FEATURES, mostRows);
    // A slice with no rows has its columns too.
    this.add([]);
  }

  /** Returns the edits that are scored. */
  add(batch: { row: Linked; packed: PackedRow }[]): JudgedEdit[] {
    const start = this.rows.length;
    const judged: JudgedEdit[] = [];
    for (const { row, packed } of batch) {
      const edit = this.judge(row);
      if (!edit) continue;
      judged.push(edit);
      this.rows.push(packed);
    }
    const edits = judged.map(({ edit }) => edit);
    const extraCells = judged.map(({ side }) => side.extraFeatures);
    fillColumns(this.features, start, edits, FEATURES);
    this.keys.push(rowKeysOf(judged));
    this.details.push({ ...detailsOf(edits), ...extraFrame(this.sources.extra, extraCells) });
    return judged;
  }

  finish(): { keys: RowKeys; frame: Frame } {
    const features = firstRows(this.features, this.rows.length);
    return { keys: stackRows(this.keys), frame: { ...features, ...stackRows(this.details) } };
  }

  private judge(row: Linked): JudgedEdit | undefined {
    const { reader, sideRows, options } = this.sources;
    const { revision, sessionId, fate } = row;
    const side = sideRows.get(revision.id) ?? NO_SIDE_ROW;
    const { truth, meta, json } = side;
    // An earlier run's edit is read too, for the tallies.
    const edit = isScored(revision) ? reader.next(row, meta) : undefined;
    if (revision.isPast) return undefined;

    const verdict: Verdict | null = options.truth ? truth : fate;
    const vandalism =
      side.reviewed ?? (verdict && (verdict.rolledBack || (options.label === 'reverted' && verdict.undone)));
    listedLayout.write(this.listed, {
      revision,
      isScored: edit !== undefined,
      vandalism,
      json,
      sessionId,
      fate,
    });
    const { counts } = this;
    counts.revisions++;
    if (vandalism) counts.vandalism++;
    if (truth) counts.inTruth++;
    if (meta) counts.inMeta++;
    if (side.extraFeatures) counts.inExtra++;
    const reverted = fate.rolledBack || fate.undone || Boolean(truth?.rolledBack || truth?.undone);
    return edit && { edit, row, vandalism, reverted, side };
  }
}
