import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ByteReader, ByteWriter } from '../../../shared/formats/bytes.ts';
import { layout, packed, unpacked } from '../../../shared/formats/rows.ts';

const rowLayout = layout.row({ id: layout.number, texts: layout.list(layout.stringOrNull) });
const rowsLayout = layout.list(packed(rowLayout));

function throughBytes(rows) {
  const out = new ByteWriter();
  rowsLayout.write(out, rows);
  return rowsLayout.read(new ByteReader(out.bytes));
}

it('reads back the rows that it wrote, also when they were passed on packed', () => {
  const text = fc
    .tuple(fc.oneof(fc.string(), fc.string({ unit: 'grapheme' })), fc.constantFrom(1, 1, 9, 150))
    .map(([piece, times]) => piece.repeat(times));
  const row = fc.record({ id: fc.double().map((id) => id + 0), texts: fc.array(fc.option(text)) });
  fc.assert(
    fc.property(fc.array(row), (rows) => {
      const once = throughBytes(rows);
      expect(once.map(unpacked)).toEqual(rows);
      expect(throughBytes(once).map(unpacked)).toEqual(rows);
    }),
    { seed: 1 },
  );
});
