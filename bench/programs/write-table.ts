// Encodes a simulated table in the shape of the wikidata job's features, and prints the time and size as JSON.
import { parquetWriteBuffer } from 'hyparquet-writer';
import { Random } from '../../shared/base/random.ts';
import { csvEncoder, csvText } from '../../shared/formats/tables/csv.ts';
import { parquetEncoder } from '../../shared/formats/tables/parquet.ts';
import { type Batch, type Column, isMissing, type TableEncoder } from '../../shared/formats/tables/table.ts';

const PARTS = 8;
const ROWS_PER_PART = 7750;

const random = new Random(1);
const count = (mean: number): number => Math.floor(-mean * Math.log(1 - random.next()));
const often = (share: number): boolean => random.next() < share;

/** How many columns there are of each kind, and how a cell of one is drawn. */
const NUMBERS: [number, Column['type'], (row: number) => number][] = [
  [2, 'int', (row) => 1e9 + 1000 * row + count(100)],
  [1, 'timestamp', (row) => 1.4e9 + 600 * row + count(100)],
  [44, 'float', () => Number(often(0.05))],
  [40, 'float', () => (often(0.2) ? Number.NaN : count(8))],
  [30, 'float', () => (often(0.6) ? Number.NaN : count(6) / (1 + count(20)))],
  [8, 'float', () => count(2000)],
];
const TEXTS: (() => string | null)[] = [
  () => `Q${count(500)}`,
  () => `User ${count(300)}`,
  () => `wbsetclaim-${count(3)}`,
  () => (often(0.7) ? null : `l${count(10)}`),
  () => `/* wbsetlabel-add:1|en */ a label, number ${count(1e5)}`,
];

const kinds = NUMBERS.flatMap(([times, type, draw]) => Array.from({ length: times }, () => ({ type, draw })));
const columns = [...kinds.map(({ type }) => type), ...TEXTS.map(() => 'string' as const)].map(
  (type, i): Column => ({ name: `column_${i}`, type }),
);
const rows = { length: ROWS_PER_PART };
const parts = Array.from(
  { length: PARTS },
  (): Batch => [
    ...kinds.map(({ type, draw }) =>
      new (type === 'float' ? Float32Array : Float64Array)(ROWS_PER_PART).map((_, row) => draw(row)),
    ),
    ...TEXTS.map((draw) => Array.from(rows, draw)),
  ],
);

const sizeWith = (encoder: TableEncoder, batch: Batch): number =>
  encoder.encode(batch).length + encoder.finish().length;

function hyparquetWriter(batch: Batch): number {
  const columnData = columns.map(({ name, type }, i) => ({
    name,
    type: ({ string: 'STRING', float: 'FLOAT' } as const)[type as 'string' | 'float'] ?? 'INT64',
    data: Array.from(batch[i], (cell) => {
      if (isMissing(cell)) return null;
      return type === 'string' || type === 'float' ? cell : BigInt(Number(cell));
    }),
  }));
  return parquetWriteBuffer({ columnData, rowGroupSize: ROWS_PER_PART }).byteLength;
}

function joinedStrings(batch: Batch): number {
  const lines = Array.from(rows, (_, row) =>
    batch
      .map((cells) => cells[row])
      .map((cell) => (typeof cell === 'string' ? csvText(cell) : isMissing(cell) ? '' : cell))
      .join(','),
  );
  return Buffer.from(lines.join('\n')).length;
}

const WRITERS: Record<string, (batch: Batch) => number> = {
  parquet: (batch) => sizeWith(parquetEncoder(columns), batch),
  csv: (batch) => sizeWith(csvEncoder(columns), batch),
  'hyparquet-writer': hyparquetWriter,
  'Array.join': joinedStrings,
};

const before = process.cpuUsage();
const bytes = parts.map(WRITERS[process.argv[2]]).reduce((sum, size) => sum + size);
const { user, system } = process.cpuUsage(before);
console.log(JSON.stringify({ seconds: (user + system) / 1e6, bytes }));
