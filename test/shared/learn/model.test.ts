import fc from 'fast-check';
import { expect, it } from 'vitest';
import { UsageError } from '../../../shared/base/errors.ts';
import { parseModel, predict, train } from '../../../shared/learn/classifiers.ts';
import { sealModel } from '../../../shared/learn/model.ts';
import { pack } from '../../../shared/learn/packed.ts';
import { matrixOf, noisySum } from './datasets.ts';

const data = noisySum(100, 1);
const forest = await train('forest', data, { seed: 1, settings: { trees: 2 } });
const perceptron = await train('perceptron', data, { seed: 1, settings: { units: 2, epochs: 1 } });

function forestOf(splits: number[], thresholds: number[], values: number[]) {
  const trees = {
    splits: pack(Uint16Array.from(splits)),
    thresholds: pack(Float32Array.from(thresholds)),
    values: pack(Float32Array.from(values)),
  };
  return sealModel({ classifier: 'forest', importance: [1], trees });
}

function networkOf(...layers: number[][]) {
  const scalings = [{ unit: 0, mean: 0, factor: 1 }];
  return sealModel({
    classifier: 'perceptron',
    importance: [1],
    scalings,
    layers: layers.map((layer) => pack(Float32Array.from(layer))),
  });
}

it('reads trees as docs/learning.md describes them', () => {
  const model = parseModel(forestOf([3, 0, 0, 0], [2], [0.5, 0.25, 1, 0]), 1);
  expect([...predict(model, matrixOf([2, 2.5, Number.NaN]))]).toEqual([0.125, 0.5, 0.125]);
});

it('takes a model whose keys were put in another order', () => {
  expect(parseModel(Object.fromEntries(Object.entries(forest).reverse()), 5)).toEqual(forest);
});

it.each([forest, perceptron])('notices any changed character of a $classifier', (model) => {
  const text = JSON.stringify(model);
  fc.assert(
    fc.property(fc.nat(text.length - 1), fc.constantFrom('1', '7', 'A'), (at, character) => {
      let json: unknown;
      try {
        json = JSON.parse(text.slice(0, at) + character + text.slice(at + 1));
      } catch {
        return;
      }
      if (JSON.stringify(json) !== text) expect(() => parseModel(json, 5)).toThrow(UsageError);
    }),
  );
});

it.each([
  ['no model', null, 'it has no version and checksum'],
  ['a later version', { ...forest, version: 2 }, 'has format version 2, and this Winnower reads version 1'],
  ['a lost part', { ...forest, trees: undefined }, '"trees" is missing or wrong'],
  ['other columns', forest, 'takes 5 columns, not 1'],
  ['no trees', forestOf([], [], []), 'a tree is cut short'],
  ['a split with one child', forestOf([2, 0], [1], [0, 0]), 'a tree is cut short'],
  ['a column out of range', forestOf([4, 0, 0], [1], [0, 0, 0]), 'a split names no column'],
  ['a lost threshold', forestOf([2, 0, 0], [], [0, 0, 0]), 'a split has no threshold'],
  ['a lost value', forestOf([2, 0, 0], [1], [0, 0]), 'a node has no finite value'],
  ['a leaf above 1', forestOf([0], [], [2]), 'a leaf holds no probability'],
  [
    'an endless tree',
    forestOf(...([2, 0, 0].map((value) => new Array(2000).fill(value)) as [number[], number[], number[]])),
    'over 1024 levels deep',
  ],
  ['layers of unlike size', networkOf([1, 1, 1, 1], [1, 1]), 'its layers do not fit together'],
  ['a NaN weight', networkOf([Number.NaN, 0]), 'its weights are out of range'],
  ['weights that overflow', networkOf([1e30, 0], [1e30, 0]), 'its weights are out of range'],
])('refuses %s', (_, json, message) => {
  expect(() => parseModel(json, 1)).toThrow(message);
});
