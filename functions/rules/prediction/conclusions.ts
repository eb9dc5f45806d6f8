import { type Measured, X } from '../mining/rule.ts';
import type { Ranker } from './ranking.ts';
import type { Reasoner } from './reasoner.ts';

export interface Conclusion<Evidence> {
  object: number;
  /** Of the rules that give it, the best first. */
  places: number[];
  /** From 1. Those that tie share a rank. */
  rank: number;
  evidence: Evidence;
}

/**
 * What the rules imply of a subject and the graph lacks, the likeliest first. `evidenceOf` is called for the best
 * rule of each, while the matcher holds the values that fired it.
 */
export function conclusionsAbout<Evidence>(
  subject: number,
  reasoner: Reasoner,
  ranker: Ranker,
  evidenceOf: (rule: Measured) => Evidence,
): Conclusion<Evidence>[] {
  const found: Conclusion<Evidence>[] = [];
  reasoner.answers(X, subject, (object, rule, places) => {
    if (!reasoner.knows(subject, object)) found.push({ object, places, rank: 1, evidence: evidenceOf(rule) });
  });
  if (found.length > 1) found.sort((a, b) => ranker.compare(b.places, a.places));
  for (let i = 1; i < found.length; i++)
    found[i].rank = ranker.compare(found[i - 1].places, found[i].places) > 0 ? i + 1 : found[i - 1].rank;
  return found;
}
