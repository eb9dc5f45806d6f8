import { expect, it } from 'vitest';
import { checkSpans } from '../../../shared/engine/schedule/spans.ts';

const cuts = [0, 10, 20, 30].map((start) => ({ file: 'f', size: 40, start, end: start + 10 }));
const at = (byte) => ({ at: byte, skip: 0 });
const read = (start, end) => ({ span: { start: at(start), end: at(end) } });
const nothing = { span: {} };
const corrections = (records) => checkSpans(cuts, records).corrections;
const failed = (start) => ({
  span: { start: at(start) },
  unconfirmedError: { name: 'InputError', message: `bad after ${start}`, place: { file: 'f' } },
});

it('accepts spans that meet, across a partition in which no record starts', () => {
  expect(corrections([read(0, 25), nothing, read(25, 31), read(31, 40)])).toEqual([]);
});

it('runs a task again from where the one before stopped', () => {
  expect(corrections([read(0, 14), read(12, 21), read(21, 31), read(33, 40)])).toEqual([
    { index: 1, from: at(14) },
    { index: 3, from: at(31) },
  ]);
});

it('runs a task again that missed a record start, or saw one inside a record', () => {
  expect(corrections([read(0, 14), nothing, read(21, 40), nothing])).toEqual([{ index: 1, from: at(14) }]);
  expect(corrections([read(0, 25), read(12, 25), read(25, 40), nothing])).toEqual([
    { index: 1, from: at(25) },
  ]);
});

it('believes an error only from a confirmed start', () => {
  expect(corrections([read(0, 14), failed(12), undefined, undefined])).toEqual([{ index: 1, from: at(14) }]);
  expect(corrections([undefined, failed(12), undefined, undefined])).toEqual([]);
  expect(() => corrections([read(0, 12), failed(12), undefined, undefined])).toThrow('bad after 12');
});

it('fails when the last task stops short of the end of the file', () => {
  expect(() => corrections([read(0, 11), read(11, 21), read(21, 31), read(31, 38)])).toThrow('leave a gap');
});
