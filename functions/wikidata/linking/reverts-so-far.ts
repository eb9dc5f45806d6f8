import type { Revert } from '../../../shared/formats/mediawiki/reverts.ts';
import { isRegistered } from '../../../shared/formats/mediawiki/revision.ts';
import type { Climate } from './background.ts';
import type { WalkMemory } from './memory.ts';
import { isOwn } from './reverts.ts';

/** Each revision counts for this much of the one after it, so about the last twenty set the climate. */
const FADE = 0.95;

/** The reverts by other editors that a page has seen up to each edit, as far as anyone could know then. */
export class RevertsSoFar {
  constructor(private readonly memory: WalkMemory) {}

  climateAt(index: number): Climate {
    const { recent, anonymous, revertedAt } = this.memory.totals;
    return {
      revertedShare: recent.reverted / recent.all,
      anonymousRevertedShare: anonymous.reverted / anonymous.all,
      secondsSinceRevert: this.memory.revisions[index].timestamp - revertedAt,
    };
  }

  /** Counts the next revision, and returns the other editors' revisions that it is the first to revert. */
  add(index: number, revert: Revert | undefined): number[] {
    const { revisions, totals } = this.memory;
    const { recent, anonymous } = totals;
    recent.all = recent.all * FADE + 1;
    recent.reverted *= FADE;
    if (isRegistered(revisions[index]) === false) anonymous.all++;
    const victims = revert
      ? this.mark(revert).filter((victim) => !isOwn(revisions[index], revisions[victim]))
      : [];
    for (const victim of victims) {
      totals.reverted++;
      totals.revertedAt = revisions[index].timestamp;
      recent.reverted += FADE ** (index - victim);
      if (isRegistered(revisions[victim]) === false) anonymous.reverted++;
    }
    return victims;
  }

  private mark({ first, last }: Revert): number[] {
    const { revertedFrom } = this.memory;
    const fresh: number[] = [];
    for (let i = last; i >= first; i--) {
      const from = revertedFrom.get(i);
      if (from === undefined) fresh.push(i);
      revertedFrom.set(i, Math.min(from ?? i, first));
      i = from ?? i;
    }
    return fresh;
  }
}
