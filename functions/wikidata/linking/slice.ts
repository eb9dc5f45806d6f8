// A slice is the revisions of all pages in a stretch of time. As objects they would take ten times the memory, so
// they stay packed, and only a few are unpacked at once.
import { ByteReader, ByteWriter } from '../../../shared/formats/bytes.ts';
import { layout, type Packed, packed, unpacked } from '../../../shared/formats/rows.ts';
import { isScored } from '../inputs/extracted.ts';
import { inTimeOrder, type Linked, linkedLayout } from './linked.ts';

export type PackedRow = Linked | Packed<Linked>;

interface Timed {
  time: number;
  row: PackedRow;
}

/** So few that they stay in the processor's cache while each feature goes over them. */
const BATCH_ROWS = 256;

const packedLayout = packed(linkedLayout);

export const timedLayout = layout.row<Timed>({ time: layout.number, row: packedLayout });

/**
 * Orders the rows of many pages. Two dumps may hold a moved page under two titles, and then the first title's
 * copy of a revision stays, with what either knows of its revert. Items and properties cannot be moved.
 */
export function orderSlice(rows: Linked[]): Linked[] {
  rows.sort(({ revision: a }, { revision: b }) => inTimeOrder(a, b) || (a.title < b.title ? -1 : 1));
  let kept: Linked | undefined;
  return rows.filter((row) => {
    if (row.revision.isPast || isScored(row.revision)) return true;
    if (!kept || inTimeOrder(kept.revision, row.revision) !== 0) kept = row;
    kept.fate.rolledBack ||= row.fate.rolledBack;
    kept.fate.undone ||= row.fate.undone;
    kept.fate.reversal ??= row.fate.reversal;
    return kept === row;
  });
}

/** The rows in order, each beside its packed form. No second is cut in two, since `orderSlice` must see it whole. */
export function* batchesOf(slice: Timed[]): Generator<{ row: Linked; packed: PackedRow }[]> {
  slice.sort((a, b) => a.time - b.time);
  for (let start = 0, end = 0; start < slice.length; start = end) {
    end = Math.min(start + BATCH_ROWS, slice.length);
    while (end < slice.length && slice[end].time === slice[end - 1].time) end++;
    const packedOf = new Map(slice.slice(start, end).map(({ row }) => [unpacked(row), row]));
    yield orderSlice([...packedOf.keys()]).map((row) => ({ row, packed: packedOf.get(row) ?? row }));
  }
}

/** `room` is about as many bytes as they take. */
export function packRows(rows: PackedRow[], room: number): Buffer {
  const out = new ByteWriter(room);
  for (const row of rows) packedLayout.write(out, row);
  return out.bytes;
}

/** Gives the row at an index of what `packRows` made. */
export function rowFinder(shard: Buffer): (index: number) => Linked {
  const rows: PackedRow[] = [];
  for (const reader = new ByteReader(shard); !reader.done; ) rows.push(packedLayout.read(reader));
  return (index) => unpacked(rows[index]);
}
