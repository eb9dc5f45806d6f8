// Validation facts choose a relation's ranking in two rounds, since all combinations at once would be too many.
import { sum, totalOf } from '../../../shared/base/sums.ts';
import type { Hits } from './questions.ts';
import { ANY_LENGTH, type Ranking } from './ranking.ts';

/** In each list, a ranking with fewer rules comes before one with more. */
export const KINDS_OF_RULE: Ranking[] = [2, 3, 4, ANY_LENGTH].flatMap((maxAtoms) =>
  (['none', 'closed', 'all'] as const).flatMap((constants) =>
    (['smoothed standard', 'smoothed pca'] as const).map((confidence) => ({
      confidence,
      discount: 0.5,
      minConfidence: 0,
      maxAtoms,
      constants,
    })),
  ),
);

export const waysToCombine = (ranking: Ranking): Ranking[] =>
  [0.1, 0.03, 0.01, 0].flatMap((minConfidence) =>
    [0, 0.25, 0.5, 0.75, 0.9, 1].map((discount) => ({ ...ranking, minConfidence, discount })),
  );

/** A relation is taken to have so many more answers, ranked as those of all relations are. A small one thus follows the rest. */
const BORROWED_ANSWERS = 200;

/** Takes each relation's hits under each of some rankings, and gives the place of the best ranking for each relation. */
export function bestRankings(byRelation: Hits[][][], rankings: number): number[] {
  const own = byRelation.map((ofRankings) =>
    Array.from({ length: rankings }, (_, i) => totalOf(ofRankings[i] ?? [], 'reciprocalRanks')),
  );
  const answers = sum(byRelation.map(([first = []]) => totalOf(first, 'answers')));
  const means = Array.from({ length: rankings }, (_, i) => sum(own.map((sums) => sums[i])) / answers);
  return own.map((sums) => {
    const merits = sums.map((reciprocalRanks, i) => reciprocalRanks + BORROWED_ANSWERS * means[i]);
    return merits.indexOf(Math.max(...merits));
  });
}
