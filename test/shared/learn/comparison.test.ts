import { expect, it } from 'vitest';
import { Random } from '../../../shared/base/random.ts';
import { compare } from '../../../shared/learn/comparison.ts';

/** Two equally good systems, on sessions whose edits share their label and their scores. */
function equalSystems(seed, editsPerSession) {
  const random = new Random(seed);
  const rows = Array.from({ length: 150 }, (_, session) => {
    const label = Number(session % 4 === 0);
    const [model, other] = [0, 1].map(() => label / 3 + random.next());
    return Array(editsPerSession).fill({ session, label, model, other });
  }).flat();
  const column = (name) => Float64Array.from(rows, (row) => row[name] ?? 1);
  const [sessionIds, weights, model, other] = ['session', 'weight', 'model', 'other'].map(column);
  return compare({ sessionIds, labels: Uint8Array.from(column('label')), weights, model, other }, seed);
}

it('gives an interval that holds the true difference about 95 times in 100', () => {
  const intervals = Array.from({ length: 100 }, (_, seed) => equalSystems(seed, 1).difference.rocAucInterval);
  const holding = intervals.filter(([low, high]) => low <= 0 && high >= 0).length;
  expect(holding).toBeGreaterThanOrEqual(88);
  expect(holding).toBeLessThan(100);
});

it('is no surer of a difference when each session repeats itself', () => {
  const [once, repeated] = [1, 5].map((edits) => equalSystems(1, edits).difference.rocAucInterval);
  expect(repeated).toEqual(once.map((bound) => expect.closeTo(bound, 9)));
});
