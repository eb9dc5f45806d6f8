import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { expect, it } from 'vitest';
import { csvEncoder, csvText } from '../../../../shared/formats/tables/csv.ts';
import { parquetEncoder } from '../../../../shared/formats/tables/parquet.ts';

function fileOf(encoderOf, types, ...batches) {
  const encoder = encoderOf(types.map((type, i) => ({ name: `c${i}`, type })));
  const pieces = batches.map((batch) => Buffer.from(encoder.encode(batch)));
  return Buffer.concat([...pieces, Buffer.from(encoder.finish())]);
}
const parquetOf = (...table) => new Uint8Array(fileOf(parquetEncoder, ...table)).buffer;
const csvCells = (type, cells) =>
  parse(fileOf(csvEncoder, ['int', type], [cells.map(() => 0), cells]), { from: 2 }).map((row) => row[1]);

const VALUES = {
  string: fc.string({ unit: 'binary', maxLength: 50, size: 'max' }),
  boolean: fc.boolean(),
  int: fc.oneof(fc.nat(), fc.maxSafeInteger()),
  float: fc.float({ noNaN: true }).map((value) => value + 0),
  double: fc.double({ noNaN: true }).map((value) => value + 0),
  timestamp: fc.integer({ min: -1e9, max: 2e9 }),
};

/** Runs of values, short and long, with missing ones between. */
const columnOf = (type) =>
  fc
    .array(fc.tuple(fc.option(VALUES[type]), fc.constantFrom(1, 1, 1, 1, 2, 7, 8, 9, 70)), {
      minLength: 1,
      maxLength: 60,
      size: 'max',
    })
    .map((runs) => runs.flatMap(([value, times]) => Array(times).fill(value)));

it.each(Object.keys(VALUES))('writes Parquet %s columns that hyparquet reads back', async (type) => {
  const stored =
    { int: BigInt, timestamp: (seconds) => new Date(seconds * 1000) }[type] ?? ((value) => value);
  await fc.assert(
    fc.asyncProperty(columnOf(type), fc.array(VALUES[type], { minLength: 1 }), async (runs, unlike) => {
      const rows = await parquetReadObjects({ file: parquetOf([type], [runs], [unlike], [[null]]) });
      const expected = [...runs, ...unlike, null].map((cell) => (cell === null ? null : stored(cell)));
      expect(rows.map(({ c0 }) => c0)).toEqual(expected);
    }),
    { numRuns: 40 },
  );
});

it.each([2, 255, 257, 70_000])('packs the codes of a typed array of %i distinct values', async (count) => {
  const cells = Float32Array.from({ length: 2 * count + 1003 }, (_, i) => (i % 11 ? i % count : Number.NaN));
  const rows = await parquetReadObjects({ file: parquetOf(['float'], [cells]) });
  expect(Float32Array.from(rows, ({ c0 }) => c0 ?? Number.NaN).join()).toBe(cells.join());
});

it('records the bounds and the missing values of each column, strings in the order of their bytes', () => {
  const batch = [
    ['😀', '\uffee', null, 'b'],
    [5, -3, 2 ** 40, Number.NaN],
    [0, 1.5, null, null],
    [1, 1, 1, 1],
  ];
  const [{ columns }] = parquetMetadata(parquetOf(['string', 'int', 'float', 'boolean'], batch)).row_groups;
  expect(columns.map(({ meta_data }) => meta_data.statistics)).toMatchObject([
    { min_value: 'b', max_value: '😀', null_count: 1n },
    { min_value: -3n, max_value: 2n ** 40n, null_count: 1n },
    { min_value: 0, max_value: 1.5, null_count: 2n },
    { min_value: true, max_value: true, null_count: 0n },
  ]);
});

it('writes the columns of a table with no rows', () => {
  expect(parquetMetadata(parquetOf(['int'])).schema.map(({ name }) => name)).toEqual(['root', 'c0']);
  expect(String(fileOf(csvEncoder, ['int', 'string']))).toBe('c0,c1\n');
});

it('writes CSV with one header, empty cells for missing values, and formulas made inert', () => {
  const types = ['string', 'boolean', 'float'];
  const first = [['a,"b"', '=1+1', ''], [true, 0, null], Float32Array.of(0.1, -0, Number.NaN)];
  expect(String(fileOf(csvEncoder, types, first, [[null], [1], [-2.5]]))).toBe(
    `c0,c1,c2\n"a,""b""",true,0.1\n'=1+1,false,0\n"",,\n,true,-2.5\n`,
  );
});

function shortest(single) {
  if (Number.isInteger(single)) return String(single);
  const decimals = [6, 7, 8, 9].map((digits) => Number(single.toPrecision(digits)));
  return String(decimals.find((decimal) => Math.fround(decimal) === single));
}
const ratios = fc.tuple(fc.integer({ min: -2e5, max: 2e5 }), fc.integer({ min: 1, max: 1e5 }));

it.each([
  ['string', VALUES.string.map((text) => `x${text}`), String],
  ['int', VALUES.int, String],
  ['double', VALUES.double, String],
  [
    'float',
    fc.oneof(
      VALUES.float,
      ratios.map(([a, b]) => Math.fround(a / b)),
    ),
    shortest,
  ],
  ['timestamp', VALUES.timestamp, (seconds) => `${new Date(seconds * 1000).toISOString().slice(0, 19)}Z`],
])('writes a %s to CSV as JavaScript would', (type, values, format) => {
  const cells = fc.sample(values, 3000);
  expect(csvCells(type, cells)).toEqual(cells.map((cell) => format(cell)));
});

it('quotes text and disarms formulas in bulk as it does for one cell', () => {
  const unit = fc.constantFrom(...`''+-=@1230.,;"é\t\r\n`);
  const cells = fc.sample(fc.string({ unit, maxLength: 5 }), 5000);
  expect(String(fileOf(csvEncoder, ['string'], [cells]))).toBe(`c0\n${cells.map(csvText).join('\n')}\n`);
});

it('compresses long and repetitive text, and reads half a surrogate pair as one character', async () => {
  const cells = ['ab'.repeat(1e5), fc.sample(VALUES.string, 4000).join(''), 'x\ud83d', '\ude00y'];
  const rows = await parquetReadObjects({ file: parquetOf(['string'], [cells]) });
  expect(rows.map(({ c0 }) => c0)).toEqual([cells[0], cells[1], 'x\ufffd', '\ufffdy']);
  expect(parquetOf(['string'], [[cells[0]]]).byteLength).toBeLessThan(12_000);
});

it('marks Parquet timestamps as UTC, for old readers and new', () => {
  const [, time, next] = parquetMetadata(parquetOf(['timestamp', 'int'], [[0], [1]])).schema;
  expect(time).toMatchObject({
    converted_type: 'TIMESTAMP_MILLIS',
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MILLIS' },
  });
  expect(next.name).toBe('c1');
});
