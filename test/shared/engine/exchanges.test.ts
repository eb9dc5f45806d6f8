import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { exchange, joined } from '../../../shared/engine/api/exchange.ts';
import { defineJob } from '../../../shared/engine/api/job.ts';
import { slices } from '../../../shared/engine/api/slices.ts';
import { smallValues } from '../../../shared/engine/api/small-values.ts';
import { tasks } from '../../../shared/engine/api/sources/tasks.ts';
import { reportStage, stage } from '../../../shared/engine/api/stage.ts';
import { layout } from '../../../shared/formats/rows.ts';
import { runJob } from '../../support/runs.ts';

const rowLayout = layout.row({ key: layout.string, at: layout.number, text: layout.string });
const report = reportStage(async () => ({ counts: {}, metrics: {}, page: () => '' }));

const jobOf = (...stages) =>
  defineJob({
    name: 'exchange',
    url: import.meta.url,
    options: z.object({}),
    needsInput: () => false,
    stages: [...stages, report],
  });

/** A task for each list of rows. A `wide` stage tells its writers that it has 20,000 tasks. */
function writing(name, to, rowsByWriter, wide, add = (out, row) => out.add(row)) {
  const write = stage(name, { from: tasks(() => rowsByWriter), to }, (rows, out, run) =>
    run.each(rows, (row) => add(out, row)),
  );
  return { ...write, work: (task, run) => write.work(wide ? { ...task, tasks: 20_000 } : task, run) };
}

/** Runs some stages and then a reader, and returns what each of its tasks made of its input. */
async function readAfter(stages, declaration, read, partitionSize = '1KB') {
  const got = [];
  const reader = stage('read', declaration, async (input, _out, run) => {
    got[run.index] = await read(input, run);
  });
  const { summary } = await runJob(jobOf(...stages, reader), [], { partitionSize });
  const regrouped = summary.stages.some(({ name, tasks }) => name.startsWith('regroup') && tasks > 0);
  return { got, regrouped };
}

const row = fc.record({
  key: fc.constantFrom(...'abcdefghijklmnopqrstuvwxyzé東'),
  at: fc.oneof(fc.nat(6), fc.nat(100_000)),
  text: fc.string({ unit: 'grapheme', minLength: 20, maxLength: 60 }),
});
const writers = fc.array(fc.array(row, { minLength: 1, maxLength: 30 }), { minLength: 1, maxLength: 4 });
const forAnyRows = (check) => fc.assert(fc.asyncProperty(writers, check), { numRuns: 4 });
const keysOf = (rows) => [...new Set(rows.map(({ key }) => key))].sort();

describe.each([
  ['read as it was written', false],
  ['regrouped', true],
])('an exchange that is %s', (_how, wide) => {
  it('gives one row for each key if it combines them', () =>
    forAnyRows(async (rowsByWriter) => {
      const combine = (a, b) => ({ key: a.key, at: a.at + b.at, text: '' });
      const sums = exchange('sums', rowLayout, { key: ({ key }) => key, combine });
      const write = writing('write', sums, rowsByWriter, wide);
      const { got, regrouped } = await readAfter([write], { from: sums }, (input) => input.all());
      const rows = rowsByWriter.flat();
      const expected = keysOf(rows).map((key) => [
        key,
        rows.reduce((sum, own) => sum + (own.key === key ? own.at : 0), 0),
      ]);
      expect(
        got
          .flat()
          .map(({ key, at }) => [key, at])
          .sort(),
      ).toEqual(expected.sort());
      expect(regrouped).toBe(wide);
    }));

  it("gives each key's rows in order and without repeats, in the same order for any size of task", () =>
    forAnyRows(async (rowsByWriter) => {
      const histories = exchange('histories', rowLayout, {
        key: ({ key }) => key,
        order: (a, b) => a.at - b.at,
        distinct: (first) => first,
      });
      const write = writing('write', histories, rowsByWriter, wide);
      const groupsAt = async (size) =>
        (await readAfter([write], { from: histories }, (input) => input.groups(), size)).got.flat();
      const rows = rowsByWriter.flat();
      const firsts = rows.filter(
        (own) => own === rows.find(({ key, at }) => key === own.key && at === own.at),
      );
      const groups = await groupsAt('1KB');
      expect(groups.toSorted(([a], [b]) => (a.key < b.key ? -1 : 1))).toEqual(
        keysOf(rows).map((key) => firsts.filter((own) => own.key === key).sort((a, b) => a.at - b.at)),
      );
      expect(await groupsAt('1MB')).toEqual(groups);
    }));

  it('gives tasks neighbouring ranges in order', () =>
    forAnyRows(async (rowsByWriter) => {
      const sorted = exchange('sorted', rowLayout, { range: ({ at }) => at, order: (a, b) => a.at - b.at });
      const write = writing('write', sorted, rowsByWriter, wide);
      const { got } = await readAfter([write], { from: sorted }, (input) => input.all());
      expect(got.flat()).toEqual(rowsByWriter.flat().sort((a, b) => a.at - b.at));
    }));

  it('gives a task the same keys of two joined exchanges, and finds any key for it', () =>
    forAnyRows(async (rowsByWriter) => {
      const [left, right] = ['left', 'right'].map((name) =>
        exchange(name, rowLayout, { key: ({ key }) => key }),
      );
      const write = writing('write', { left, right }, rowsByWriter, wide, (out, own) => {
        out.left.add(own);
        out.right.add({ ...own, text: '' });
      });
      const { got } = await readAfter([write], { from: joined({ left, right }) }, async (input, run) => [
        keysOf(await input.left.all()),
        keysOf(await input.right.all()),
        await left.lookup(run, ['a']),
      ]);
      for (const [ofLeft, ofRight, found] of got) {
        expect(ofLeft).toEqual(ofRight);
        expect(found).toEqual(rowsByWriter.flat().filter(({ key }) => key === 'a'));
      }
      expect(got.flatMap(([keys]) => keys).sort()).toEqual(keysOf(rowsByWriter.flat()));
    }));
});

const numbered = Array.from({ length: 900 }, (_, i) => ({
  key: '',
  at: (i * 7919) % 900,
  text: 'x'.repeat(50),
}));
const inThirds = [0, 1, 2].map((third) => numbered.slice(300 * third, 300 * third + 300));

it('cuts a range of any scale into even slices, from a sample', async () => {
  const cuts = slices('cuts');
  const range = ({ at }) => at ** 4 - 1e9;
  const sliced = exchange('sliced', rowLayout, { slices: cuts, range, order: (a, b) => a.at - b.at });
  const sample = writing('sample', cuts, inThirds, false, (out, own) => out.add(own.at, range(own), 5000));
  const { got } = await readAfter([sample, writing('write', sliced, inThirds)], { from: sliced }, (input) =>
    input.all(),
  );
  expect(got.flat().map(({ at }) => at)).toEqual([...numbered.keys()]);
  expect(got.map(({ length }) => length)).toEqual([...Array(15).fill(57), 45]);
});

it('reads a list, and small values, in the order of the stages and tasks that wrote them', async () => {
  const [list, values] = [exchange('list', rowLayout), smallValues('values')];
  const add = (out, own) => {
    out.list.add(own);
    out.values.add(own.at);
  };
  const stages = [
    writing('first', { list, values }, inThirds.slice(0, 2), false, add),
    writing('second', { list, values }, inThirds.slice(2), false, add),
  ];
  const { got } = await readAfter(stages, { from: list }, async (input, run) => ({
    before: input.before,
    rows: await input.all(),
    values: await values.load(run),
  }));
  expect(got.map(({ before }) => before)).toEqual([0, 300, 600]);
  expect(got.flatMap(({ rows }) => rows)).toEqual(numbered);
  expect(got[2].values).toEqual(numbered.map(({ at }) => at));
});

it('shares a key of 150 MB among regrouping tasks, and hands it to its reader a few MB at a time', async () => {
  const large = exchange('large', rowLayout, { key: ({ key }) => key });
  const write = writing('write', large, [['a'], ['b'], ['c']], true, (out, letter) => {
    for (let i = 0; i < 500; i++) out.add({ key: 'one', at: i, text: letter.repeat(100_000) });
  });
  const batches = [];
  const read = stage('read', { from: large }, async (input) => {
    for await (const rows of input.batches()) batches.push(rows.map(({ text }) => text[0]).join(''));
  });
  const { summary } = await runJob(jobOf(write, read), []);
  expect(summary.stages[1]).toMatchObject({ name: 'regroup-large', tasks: 2 });
  expect(batches.join('')).toMatch(/^a{500}b{500}c{500}$/);
  expect(Math.max(...batches.map(({ length }) => length))).toBeLessThan(90);
});

it('refuses a job that reads an exchange before all of it is written', () => {
  const rows = exchange('rows', rowLayout, { key: ({ key }) => key });
  const read = stage('read', { from: rows }, async () => {});
  expect(() => jobOf(writing('one', rows, []), read, writing('two', rows, []))).toThrow(
    'The stage read reads rows, and must follow all that write it.',
  );
});

it('refuses a stage of more than 500,000 tasks before any of them runs', async () => {
  const vast = { name: 'vast', plan: async () => Array(500_001).fill(null) };
  await expect(runJob(jobOf(vast), [])).rejects.toThrow(
    'The stage vast would have 500,001 tasks, and may have 500,000. Pass a larger --partition-size',
  );
});
