import { expect, it } from 'vitest';
import { simulateHistory } from '../../../functions/wikidata/simulation/history.ts';
import { simulatedNames } from '../../../functions/wikidata/simulation/subjects.ts';
import { Random } from '../../../shared/base/random.ts';

const random = new Random(1);
const histories = Array.from({ length: 48 }, (_, i) =>
  simulateHistory(i + 1, 30, { items: 49, visitorsPerWeek: 5 }, random),
);

it('makes entities of some kilobytes, with statement ids, qualifiers and references', () => {
  const sizes = histories.flatMap((history) => history.map(({ json }) => json.length)).sort((a, b) => a - b);
  expect(sizes[sizes.length >> 1]).toBeGreaterThan(4000);
  const statements = histories.flatMap((history) => Object.values(history.at(-1).item.claims).flat());
  expect(new Set(statements.map(({ id }) => id)).size).toBe(statements.length);
  expect(statements.some(({ qualifiers, references }) => qualifiers && references)).toBe(true);
});

it('returns to a recent text only in a revert, which marks the revisions in between', () => {
  for (const history of histories) {
    for (const [i, { json }] of history.entries()) {
      const back = history.slice(Math.max(0, i - 16), i).reverse();
      const between = back.slice(
        0,
        Math.max(
          0,
          back.findIndex((earlier) => earlier.json === json),
        ),
      );
      expect(back[0]?.json).not.toBe(json);
      expect(between.filter(({ rolledBack, undone }) => !rolledBack && !undone)).toEqual([]);
    }
  }
});

it('has a name for every property and every item that is not simulated itself', () => {
  const texts = histories.map((history) => history.at(-1).json).join();
  const ids = new Set(texts.match(/(?<=")[PQ]\d{1,8}(?=")/g));
  expect(ids.size).toBeGreaterThan(40);
  expect([...ids].filter((id) => !simulatedNames().has(id))).toEqual([]);
});
