import fc from 'fast-check';
import { expect, it } from 'vitest';
import { packFrame, takeRows, unpackFrame } from '../../../functions/wikidata/learning/frame.ts';

const text = fc.oneof(fc.constantFrom(null, '', 'null', 'Q5'), fc.string({ unit: 'binary' }));
const table = fc.array(fc.record({ text, number: fc.float(), taken: fc.boolean() }), { size: 'medium' });

it('gives back the rows of a packed frame, with missing and empty strings kept apart', () => {
  fc.assert(
    fc.property(table, (rows) => {
      const frameOf = (some) => ({
        text: some.map((row) => row.text),
        number: Float32Array.from(some, (row) => row.number),
      });
      const picked = [...rows.keys()].filter((i) => rows[i].taken).reverse();
      expect(takeRows(unpackFrame(packFrame(frameOf(rows))), picked)).toEqual(
        frameOf(picked.map((i) => rows[i])),
      );
    }),
  );
});
