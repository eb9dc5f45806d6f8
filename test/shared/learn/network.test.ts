import { expect, it } from 'vitest';
import { Random } from '../../../shared/base/random.ts';
import { predict, train } from '../../../shared/learn/classifiers.ts';
import { rocAuc } from '../../../shared/learn/metrics.ts';
import { Network } from '../../../shared/learn/network/network.ts';
import { largestDifference, matrixOf, noisySum } from './datasets.ts';

const SIZES = [3, 10, 5, 1];

function plainOutput(layers: ArrayLike<number>[], inputs: number[]) {
  let values = inputs;
  for (const [i, layer] of layers.entries()) {
    const units = SIZES[i + 1];
    const sums = Array.from({ length: units }, (_, unit) =>
      [...values, 1].reduce((sum, value, input) => sum + value * layer[input * units + unit], 0),
    );
    values = i + 1 < layers.length ? sums.map((sum) => Math.max(0, sum)) : sums;
  }
  return values[0];
}

it('takes the steps that Adam takes on numerical gradients of plain loops', () => {
  const random = new Random(1);
  const draw = (length: number) => Array.from({ length }, () => Math.fround(random.normal()));
  let layers = SIZES.slice(1).map((units, i) => draw((SIZES[i] + 1) * units));
  const network = new Network(SIZES).load(layers.map((layer) => Float32Array.from(layer)));
  const [means, powers] = [0, 1].map(() => layers.map((layer) => layer.map(() => 0)));
  for (let step = 1; step <= 3; step++) {
    const rows = Array.from({ length: 9 - step }, () => draw(3));
    const slopes = draw(rows.length);
    for (const [i, row] of rows.entries()) network.inputs.set(row, i * network.stride);
    network.forward(rows.length);
    const outputs = rows.map((_, i) => network.output(i));
    expect(
      largestDifference(
        outputs,
        rows.map((row) => plainOutput(layers, row)),
      ),
    ).toBeLessThan(1e-4);
    network.learn(Float32Array.from(slopes), 0.01, 0.5);

    const loss = (at: number[][]) => rows.reduce((sum, row, i) => sum + slopes[i] * plainOutput(at, row), 0);
    layers = layers.map((layer, i, all) =>
      layer.map((weight, at) => {
        const isBias = at >= SIZES[i] * SIZES[i + 1];
        const gradient =
          (loss(all.with(i, layer.with(at, weight + 1e-6))) - loss(all)) / 1e-6 + (isBias ? 0 : 0.5 * weight);
        means[i][at] = 0.9 * means[i][at] + 0.1 * gradient;
        powers[i][at] = 0.999 * powers[i][at] + 0.001 * gradient ** 2;
        return (
          weight -
          (0.01 * means[i][at]) / (1 - 0.9 ** step) / (Math.sqrt(powers[i][at] / (1 - 0.999 ** step)) + 1e-8)
        );
      }),
    );
    expect(
      largestDifference(
        network.save().flatMap((layer) => [...layer]),
        layers.flat(),
      ),
    ).toBeLessThan(1e-5);
  }
});

it('lets the perceptron learn a product, which no linear model can', async () => {
  const [data, test] = [1, 2].map((seed) => {
    const { matrix } = noisySum(2000, seed);
    return {
      matrix,
      labels: Uint8Array.from(matrix.columns[0], (x, row) => +(x * matrix.columns[1][row] > 0)),
    };
  });
  const model = await train('perceptron', data, { seed: 1 });
  expect(rocAuc(predict(model, test.matrix), test.labels)).toBeGreaterThan(0.98);
});

it.each(['logistic', 'perceptron'] as const)(
  'lets %s learn from counts that span eight orders of magnitude',
  async (name) => {
    const [data, test] = [1, 2].map((seed) => {
      const { matrix, labels } = noisySum(2000, seed);
      return {
        matrix: matrixOf(
          ...matrix.columns.map((column) => column.map((x) => Math.floor(Math.exp(8 + 3 * x)))),
        ),
        labels,
      };
    });
    const model = await train(name, data, { seed: 1 });
    expect(rocAuc(predict(model, test.matrix), test.labels)).toBeGreaterThan(0.96);
  },
);
