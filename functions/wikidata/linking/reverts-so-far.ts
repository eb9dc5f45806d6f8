import type { Revert } from '../../../shared/formats/mediawiki/reverts.ts';
import { isRegistered } from '../../../shared/formats/mediawiki/revision.ts';
import type { Extracted } from '../inputs/extracted.ts';
import type { Climate } from './background.ts';
import { isOwn } from './reverts.ts';

/** Each revision counts for this much of the one after it, so about the last twenty set the climate. */
const FADE = 0.95;

/** The reverts by other editors that a page has seen up to each edit, as far as anyone could know then. */
export class RevertsSoFar {
  count = 0;
  private latest = Number.NaN;
  private readonly recent = { all: 0, reverted: 0 };
  private readonly anonymous = { all: 0, reverted: 0 };
  /** For each reverted revision, the first of those that run up to it, so that none is walked twice. */
  private readonly revertedFrom: number[] = [];

  constructor(private readonly revisions: Extracted[]) {}

  climateAt(index: number): Climate {
    return {
      revertedShare: this.recent.reverted / this.recent.all,
      anonymousRevertedShare: this.anonymous.reverted / this.anonymous.all,
      secondsSinceRevert: this.revisions[index].timestamp - this.latest,
    };
  }

  /** Counts the next revision, and returns the other editors' revisions that it is the first to revert. */
  add(index: number, revert: Revert | undefined): number[] {
    const { revisions, recent, anonymous } = this;
    recent.all = recent.all * FADE + 1;
    recent.reverted *= FADE;
    if (isRegistered(revisions[index]) === false) anonymous.all++;
    const victims = revert
      ? this.mark(revert).filter((victim) => !isOwn(revisions[index], revisions[victim]))
      : [];
    for (const victim of victims) {
      this.count++;
      this.latest = revisions[index].timestamp;
      recent.reverted += FADE ** (index - victim);
      if (isRegistered(revisions[victim]) === false) anonymous.reverted++;
    }
    return victims;
  }

  private mark({ first, last }: Revert): number[] {
    const fresh: number[] = [];
    for (let i = last; i >= first; i--) {
      const from: number | undefined = this.revertedFrom[i];
      if (from === undefined) fresh.push(i);
      this.revertedFrom[i] = Math.min(from ?? i, first);
      i = from ?? i;
    }
    return fresh;
  }
}
