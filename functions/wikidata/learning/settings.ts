import { type ClassifierName, candidateSettings, type Settings } from '../../../shared/learn/classifiers.ts';

/** From this many vandal edits on, the learners' own defaults serve. */
const PLENTY = 2000;
const FEW_ROWS = 10_000;

/**
 * The settings to try, the default first. Deep trees learn a few hundred vandal edits by heart, so with fewer of
 * those the trees are smaller and their leaves more cautious.
 */
export function settingsFor(
  classifier: ClassifierName,
  { rows, positives }: { rows: number; positives: number },
): Settings[] {
  const candidates = candidateSettings(classifier);
  const oneFor = (edits: number, least: number, most: number): number =>
    Math.max(least, Math.min(most, Math.round(positives / edits)));
  // Smaller steps depend less on the seed, and cost little while the rows are few.
  const trees = rows < FEW_ROWS ? 200 : 100;
  const cautious: Partial<Record<ClassifierName, Settings>> = {
    forest: { minLeaf: oneFor(25, 2, 12) },
    boosting: {
      trees,
      learningRate: 10 / trees,
      leaves: oneFor(60, 6, 31),
      minLeaf: oneFor(7, 2, 40),
      l2: oneFor(10, 1, 30),
      columnShare: 0.3,
      // So few vandal edits among the validation rows would stop it at a random tree.
      patience: trees,
    },
  };
  const changes = positives < PLENTY ? cautious[classifier] : undefined;
  return changes ? [{ ...candidates[0], ...changes }, ...candidates.slice(1)] : candidates;
}
