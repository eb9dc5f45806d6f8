import fc from 'fast-check';
import { RandomForestClassifier } from 'ml-random-forest';
import { expect, it } from 'vitest';
import { hashNumber } from '../../../shared/base/random.ts';
import { contributions, predict, train } from '../../../shared/learn/classifiers.ts';
import { rocAuc } from '../../../shared/learn/metrics.ts';
import { planBins } from '../../../shared/learn/trees/bins.ts';
import { Splitter } from '../../../shared/learn/trees/splitter.ts';
import { goesLeft } from '../../../shared/learn/trees/trees.ts';
import { largestDifference, matrixOf, noisySum, peerRows } from './datasets.ts';

it.each([0, 1])('finds as good a split as an exhaustive search, with %i histogram slots', (slots) => {
  const value = fc.oneof(
    fc.integer({ min: -2, max: 2 }),
    fc.float(),
    fc.constantFrom(Number.NaN, Infinity, -Infinity),
  );
  const row = fc.record({
    values: fc.array(value, { minLength: 9, maxLength: 9 }),
    label: fc.nat(1),
    weight: fc.integer({ min: 1, max: 4 }),
  });
  fc.assert(
    fc.property(
      fc.array(row, { minLength: 1, maxLength: 60, size: 'max' }),
      fc.integer({ min: 1, max: 4 }),
      (rows, minLeaf) => {
        const fit = (side: typeof rows) =>
          side.reduce((sum, { label, weight }) => sum + label * weight, 0) ** 2 /
          side.reduce((sum, { weight }) => sum + weight, 0);
        const leftOf = (column: number, threshold: number, missingLeft: boolean) =>
          rows.filter(({ values }) => goesLeft(values[column], threshold, missingLeft));
        const gainOf = (left: typeof rows) =>
          Math.min(left.length, rows.length - left.length) < minLeaf
            ? -1
            : fit(left) + fit(rows.filter((each) => !left.includes(each))) - fit(rows);
        const gains = rows.flatMap(({ values }) =>
          values.flatMap((threshold, column) =>
            Number.isNaN(threshold)
              ? [-1]
              : [true, false].map((side) => gainOf(leftOf(column, threshold, side))),
          ),
        );

        const matrix = matrixOf(
          ...rows[0].values.map((_, column) => rows.map(({ values }) => values[column])),
        );
        const splitter = new Splitter(matrix, 255, slots);
        const [weights, positive] = matrixOf(
          rows.map((each) => each.weight),
          rows.map((each) => each.weight * each.label),
        ).columns;
        splitter.enter(0, splitter.startTree(positive, weights, { minLeaf, minHessian: 0, l2: 0 }));
        if (slots > 0) {
          splitter.fill(0);
          splitter.searchSlot(
            0,
            matrix.columns.map(() => true),
          );
        } else for (const column of matrix.columns.keys()) splitter.searchColumn(column);
        const split = splitter.best();
        expect(split?.gain ?? -1).toBeCloseTo(Math.max(...gains), 3);
        if (!split) return;
        const left = leftOf(split.column, split.threshold, split.missingLeft);
        expect(gainOf(left)).toBeCloseTo(split.gain, 3);
        const moved = splitter.list.subarray(0, splitter.apply(split, 0, rows.length));
        expect([...moved]).toEqual(left.map((each) => rows.indexOf(each)));
      },
    ),
    { numRuns: 60 },
  );
});

it('boosts to the probabilities of LightGBM 4.7, with weights and missing values', async () => {
  const { matrix, twoClasses: labels, weights } = peerRows();
  for (let row = 0; row < matrix.rows; row += 5) matrix.columns[1][row] = Number.NaN;
  const model = await train(
    'boosting',
    { matrix, labels, weights },
    { seed: 1, settings: { trees: 10, leaves: 5, minLeaf: 1 } },
  );
  const expected = [0.141741, 0.151431, 0.141741, 0.141741, 0.554674, 0.73748, 0.534912, 0.271331];
  expect(largestDifference(predict(model, matrix).subarray(0, 8), expected)).toBeLessThan(2e-6);
});

it('keeps only the boosted trees that help the validation rows', async () => {
  const [data, validation, test] = [1, 2, 3].map((seed) => noisySum(600, seed));
  const options = { seed: 1, settings: { trees: 300, learningRate: 0.3, minLeaf: 2, l2: 0 } };
  const losses = [];
  for (const model of [
    await train('boosting', data, { ...options, validation }),
    await train('boosting', data, options),
  ]) {
    losses.push(
      predict(model, test.matrix).reduce((sum, p, row) => sum - Math.log(test.labels[row] ? p : 1 - p), 0),
    );
  }
  expect(losses[0]).toBeLessThan(losses[1] / 1.5);
});

it('scores with every vote of ml-random-forest’s trees', async () => {
  const [{ matrix, labels }, test] = [noisySum(80, 1), noisySum(200, 2)];
  // Whole numbers, so that many rows lie exactly on a threshold.
  for (const column of [...matrix.columns, ...test.matrix.columns])
    column.set(column.map((value) => Math.round(3 * value)));
  const byRow = ({ rows, columns }: typeof matrix) =>
    Array.from({ length: rows }, (_, row) => columns.map((column) => column[row]));
  const library = new RandomForestClassifier({ nEstimators: 8, seed: hashNumber(1) | 0, noOOB: true });
  library.train(byRow(matrix), [...labels]);
  const votes = library.predictionValues(byRow(test.matrix)).to2DArray();
  const model = await train(
    'forest',
    { matrix, labels },
    { seed: 1, engine: 'ml-random-forest', settings: { trees: 8 } },
  );
  expect([...predict(model, test.matrix)]).toEqual(
    votes.map((row) => row.reduce((sum, vote) => sum + vote) / 8),
  );
});

it.each(['forest', 'tree', 'boosting'] as const)('lets %s learn from a value being missing', async (name) => {
  const labels = Uint8Array.from({ length: 200 }, (_, row) => row % 2);
  const matrix = matrixOf(Array.from(labels, (label, row) => (label ? Number.NaN : row)));
  const model = await train(name, { matrix, labels }, { seed: 1 });
  expect([...predict(model, matrixOf([Number.NaN, -5, 100, 1e9, Infinity]))].map(Math.round)).toEqual([
    1, 0, 0, 0, 0,
  ]);
});

it('gives the score that a plain walk of each row gives, over several blocks of rows', async () => {
  const [data, { matrix }] = [noisySum(1500, 1), noisySum(4099, 2)];
  for (const column of [...data.matrix.columns, ...matrix.columns])
    column.set(column.map((value) => ((value * 1e3) % 7 > 5 ? Number.NaN : value)));
  const model = await train('forest', data, { seed: 1, settings: { trees: 5 } });
  const moved = contributions(model, matrix);
  const starts = predict(model, matrix).map((score, row) =>
    moved.reduce((rest, column) => rest - column[row], score),
  );
  expect(Math.max(...starts) - Math.min(...starts)).toBeLessThan(1e-5);
  expect(starts[0]).toBeCloseTo(data.labels.filter(Boolean).length / 1500, 1);
});

it('finds a flag that is set in three rows of 200,000', async () => {
  const labels = new Uint8Array(200_000).fill(1, 1000, 1003);
  const data = { matrix: matrixOf(labels), labels };
  const model = await train('tree', data, { seed: 1, settings: { minLeaf: 1, minLeafShare: 0 } });
  expect(rocAuc(predict(model, data.matrix), labels)).toBe(1);
});

it('spends no more than one bin on a value that fills most rows', () => {
  const column = Array.from({ length: 10_000 }, (_, row) => Math.min(row, 1000));
  const [{ edges, size }] = planBins(matrixOf(column), 101);
  expect([size, edges[1], edges[50], edges[100]]).toEqual([102, 9.5, 499.5, 999.5]);
});

it('lets ml-random-forest take one class and a constant column, and refuses it a missing value', async () => {
  const options = { seed: 1, engine: 'ml-random-forest', settings: { trees: 3 } } as const;
  const labels = new Uint8Array(6).fill(1);
  const model = await train('forest', { matrix: matrixOf(labels), labels }, options);
  expect([...predict(model, matrixOf([0, 1]))]).toEqual([1, 1]);
  const missing = { matrix: matrixOf([1, 2, 3, 4, 5, Number.NaN]), labels };
  await expect(train('forest', missing, options)).rejects.toThrow('needs missing values filled');
});
