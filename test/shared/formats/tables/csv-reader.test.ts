import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ByteWindow, wholeFile } from '../../../../shared/codecs/window.ts';
import { cut } from '../../../../shared/engine/schedule/partitions.ts';
import { checkSpans } from '../../../../shared/engine/schedule/spans.ts';
import { readCsvHeader } from '../../../../shared/formats/tables/csv-header.ts';
import { loadCsv, readCsv } from '../../../../shared/formats/tables/csv-reader.ts';
import { fileInfo, scratchFile } from '../../../support/files.ts';

const SCHEMA = { columns: { rev_id: { aliases: ['revision'] }, bad: {}, place: { optional: true } } };
const fileOf = (contents) => fileInfo(scratchFile('side.csv', contents));

async function load(contents, schema = SCHEMA) {
  const [warnings, skipped] = [[], []];
  const listener = { warn: (text) => warnings.push(text), skip: (error) => skipped.push(error) };
  const rows = await loadCsv(fileOf(contents), schema, listener, (row, { columns }) => [
    row.wholeNumber(columns.rev_id),
    row.boolean(columns.bad),
    row.text(columns.place),
  ]);
  return { rows, warnings, skipped };
}

it.each([
  ['plainly', 'REV_ID,BAD,PLACE\n16,T,NA\n1234,F,007\n'],
  ['with semicolons and CRLF', 'REV_ID;BAD;PLACE\r\n16;WAHR;NA\r\n1.234;FALSCH;007\r\n'],
  ['with tabs and CR', 'REV_ID\tBAD\tPLACE\r16\t1\tNA\r1 234\t0\t007'],
  ['with pipes and padding', ' Rev Id | Bad | Place \n 16 | yes | "NA" \n1234\u00a0| no |" 007"\n'],
  ['with a sep= line', 'sep=:\nrevision:bad:place\n16.0:true:NA\n1.234E+03:False:="007"\n'],
  ['under a title', 'Labels, "final"\n,,\nplace,bad,rev-id,note\nNA,T,16,"a\nb"\n,,,\n\n007,F,"1,234",\n'],
  ['with empty columns round it', ',REV_ID,BAD,PLACE,,\n,16,T,NA,,\n,1234,F,007,,\n'],
  [
    'as two joined files',
    'Labels\nREV_ID,BAD,PLACE\n16,T,NA\n\ufeffLabels\n"rev_id",bad,place\n1234,F,007\n',
  ],
])('reads a sheet saved %s', async (_, contents) => {
  const rows = [
    [16, true, 'NA'],
    [1234, false, '007'],
  ];
  expect(await load(contents)).toEqual({ rows, warnings: [], skipped: [] });
});

it('reads a file with no header only where the caller allows it', async () => {
  const isData = ([id]) => /^\d+$/.test(id);
  expect((await load('16;T\n', { ...SCHEMA, isData })).rows).toEqual([[16, true, '']]);
  await expect(load('16;T\n')).rejects.toThrow('has no column named rev_id or bad in "16;T"');
});

it('makes text that looks the same the same', async () => {
  const { rows } = await load('rev_id,bad,place\n1,T,Sa\u0303o\u00a0Paulo\n');
  expect(rows).toEqual([[1, true, 'S\u00e3o Paulo']]);
});

it('skips a cell that is only partly UTF-8', async () => {
  const { rows, skipped } = await load(Buffer.from('rev_id,bad,place\n1,T,K\xc3\xb6ln\x92\n', 'latin1'));
  expect([rows, String(skipped)]).toEqual([[], expect.stringContaining('only partly UTF-8')]);
});

it('reads Windows-1252, and says so', async () => {
  const { rows, warnings } = await load(Buffer.from('rev_id,bad,place\n1,T,K\xf6ln \x80\n', 'latin1'));
  expect(rows).toEqual([[1, true, 'Köln €']]);
  expect(warnings).toEqual([expect.stringContaining('read as Windows-1252')]);
});

it.each([
  ['1.2E+09,T,x\n', 'rev_id "1.2E+09" was rounded by a spreadsheet'],
  ['16.000,T,x\n', 'may group thousands'],
  ['1.5,T,x\n', 'is not a whole number'],
  ['9007199254740993,T,x\n', 'is too large'],
  [',T,x\n', 'rev_id is empty'],
  ['1,maybe,x\n', 'bad "maybe" is neither true nor false'],
  ['1\n', 'has 1 cell, not 3'],
  ['1,T', 'looks cut short'],
  ['1,T,Paris, Texas\n', 'has 4 cells, not 3'],
  ['1,T,"a"b\n', 'text follows the closing quote'],
  ['1,T,"a\n2,T,b\n', 'never closes'],
])('skips %j with its place and cause', async (line, cause) => {
  const { rows, skipped } = await load(`rev_id,bad,place\n7,F,x\n${line}`);
  expect(rows).toEqual([[7, false, 'x']]);
  expect(skipped).toMatchObject([{ message: expect.stringContaining(cause), place: { offset: 23 } }]);
});

it.each([
  ['', 'is empty'],
  ['rev_id,bad,BAD\n', 'two columns named "bad"'],
  ['rev_id,bad\n1,T\nbad,rev_id\n1,0\n', 'another order'],
])('refuses %j whole', async (contents, cause) => {
  await expect(load(contents)).rejects.toThrow(cause);
});

it.each([
  'Degrees, weekly\nfirm,w1,w2,w3\na,0.5,"1,250",\n',
  'Degrees, weekly\nfirm;w1;w2;w3\na;0,5;1.250;\n',
])('finds a header of unknown names, and the decimal mark, in %j', async (contents) => {
  const toRow = (row, { names }) => [names[0], row.number(1), row.number(2), row.number(3)];
  const rows = await loadCsv(fileOf(contents), { columns: {} }, { warn() {} }, toRow);
  expect(rows).toEqual([['firm', 0.5, 1250, Number.NaN]]);
});

/** Reads as the engine does: every partition from its guess, and again where the guess was wrong. */
async function readInPartitions(contents, size) {
  const file = fileOf(contents);
  const header = await readCsvHeader(file, { columns: { a: {}, b: {} } });
  const partitions = cut(await wholeFile(file), size);
  const read = async (partition) => {
    const [window, rows] = [new ByteWindow(partition), []];
    const listener = { warn() {}, skip: (error) => rows.push(error.message.replace(file.location, '')) };
    for await (const _ of readCsv(window, header, listener, (row) => rows.push([row.text(0), row.text(1)])));
    await window.close();
    return { span: window.span, rows };
  };
  const cuts = partitions.map(({ start, end }) => ({ file: file.location, size: file.size, start, end }));
  const records = await Promise.all(partitions.map(read));
  const corrections = () => checkSpans(cuts, records).corrections;
  for (let wrong = corrections(); wrong.length > 0; wrong = corrections()) {
    for (const { index, from } of wrong) records[index] = await read({ ...partitions[index], from });
  }
  return records.flatMap(({ rows }) => rows);
}

const messy = (maxLength) => fc.string({ unit: fc.constantFrom(...'1é,,""\n\r '), maxLength, size: 'max' });
const sizes = fc.integer({ min: 3, max: 40 });

it('gives the rows of csv-parse wherever the file is cut', async () => {
  const cell = fc.oneof(
    fc.stringMatching(/^[x1é]{0,5}$/),
    messy(12).map((text) => `"${text.replaceAll('"', '""')}"`),
  );
  const table = fc.array(fc.tuple(cell, cell), { maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(table, fc.constantFrom('\n', '\r\n', '\r'), sizes, async (rows, end, size) => {
      const text = ['A title', 'a,b', ...rows].join(end);
      const expected = parse(text, { relax_column_count: true })
        .slice(2)
        .map((cells) => cells.map((value) => value.trim()))
        .filter((cells) => cells.join('') !== '');
      expect(await readInPartitions(text, size)).toEqual(expected);
    }),
  );
});

it('gives the same rows and errors wherever a broken file is cut', async () => {
  await fc.assert(
    fc.asyncProperty(messy(80), sizes, async (body, size) => {
      const text = `a,b\n${body}`;
      expect(await readInPartitions(text, size)).toEqual(await readInPartitions(text, 1000));
    }),
  );
});
