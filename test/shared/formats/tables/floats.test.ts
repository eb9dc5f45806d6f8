import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatFloat } from '../../../../shared/formats/tables/csv.ts';

it('writes a single-precision number as the shortest of its roundings that reads back', () => {
  const usual = fc.float({ min: 2 ** -20, max: 2 ** 20, noNaN: true });
  const singles = [...fc.sample(usual, { numRuns: 20_000, seed: 1 }), 0.1, 0.001, 0.0009765625, 1e-30].map(
    Math.fround,
  );
  const wrong = singles
    .flatMap((single) => [single, -single])
    .filter((single) => {
      const roundings = [6, 7, 8, 9].map((digits) => Number(single.toPrecision(digits)));
      return formatFloat(single) !== String(roundings.find((short) => Math.fround(short) === single));
    });
  expect(wrong).toEqual([]);
});
