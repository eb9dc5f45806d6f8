// Follows an entity's values through its history by its edits' changes alone, so that no text need be kept.
import { hashNumber } from '../../../shared/base/random.ts';
import type { Change } from '../../../shared/formats/wikibase/change.ts';
import type { Fact, Place, Step, WalkMemory } from './memory.ts';

/** Stands for a value that a comment does not tell. */
const UNTOLD = '\0';

export function holdsOne({ part, statementId }: Change): boolean {
  if (part === 'statement') return statementId !== null;
  return part === 'label' || part === 'description' || part === 'sitelink' || part === 'rank';
}

export const placeKey = ({ part, key, statementId, snakProperty }: Change): string =>
  `${part} ${statementId?.toUpperCase() ?? key} ${snakProperty}`;

const amongSiblings = ({ part, action, key, snakProperty, oldValue, newValue }: Change): Change => ({
  part,
  action,
  key,
  statementId: null,
  snakProperty,
  oldValue,
  newValue,
});

export class Places {
  /** A value that no change put there has stood since `createdAt`, which is NaN if that is unknown. */
  constructor(
    private readonly memory: WalkMemory,
    private readonly createdAt: number,
  ) {}

  /** What is known of a change's place, where all the statements of a property count as one place. */
  find(change: Change): Place | undefined {
    return this.memory.places.get(placeKey(change.part === 'statement' ? amongSiblings(change) : change));
  }

  /** Whether the statement that a change is in has been removed. */
  lacksStatementOf(change: Change): boolean {
    return (
      this.memory.places.get(placeKey({ ...change, part: 'statement', snakProperty: null }))?.current === null
    );
  }

  apply(change: Change, index: number, time: number): Step {
    const { action, oldValue, newValue } = change;
    const place = this.placeOf(change);
    const replaced = oldValue === null && holdsOne(change) ? place.current : undefined;
    const old = action === 'add' ? null : (replaced ?? this.factOf(place, oldValue ?? UNTOLD));
    const now = action === 'remove' ? null : this.factOf(place, newValue ?? `${UNTOLD}${index}`);
    const step = this.move({ change, place, old, now }, index, time);
    const { totals } = this.memory;
    totals.content += (now?.weight ?? 0) - (old?.weight ?? 0);
    if (change.part === 'statement' && change.statementId !== null) {
      const { content } = totals;
      step.wider = this.apply(amongSiblings(change), index, time);
      totals.content = content;
    }
    return step;
  }

  /** Takes a step back, for a revert whose own changes are not known. */
  undo({ change, place, old, now, wider }: Step, index: number, time: number): Step {
    const step = this.move({ change, place, old: now, now: old }, index, time);
    step.wider = wider && this.undo(wider, index, time);
    return step;
  }

  private move(
    { change, place, old, now }: Pick<Step, 'change' | 'place' | 'old' | 'now'>,
    index: number,
    time: number,
  ): Step {
    if (old) {
      old.count--;
      old.stood += time - (Number.isNaN(old.lastPut) ? this.createdAt : old.lastPut) || 0;
      old.replaced = now !== null;
    }
    if (now) {
      now.count++;
      now.putBy = index;
      now.lastPut = time;
      if (Number.isNaN(now.firstPut) && now.count > 0) now.firstPut = time;
    }
    if (place.editedBy !== index) place.edits++;
    place.current = now;
    place.editedBy = index;
    place.editedAt = time;
    return { change, place, old, now, oldCount: old?.count ?? 0, newCount: now?.count ?? 0, wider: null };
  }

  private placeOf(change: Change): Place {
    const key = placeKey(change);
    let place = this.memory.places.get(key);
    if (!place) {
      place = {
        facts: this.memory.factsAt(key),
        current: undefined,
        edits: 0,
        reverts: 0,
        editedBy: -1,
        editedAt: Number.NaN,
      };
      this.memory.places.set(key, place);
    }
    return place;
  }

  private factOf({ facts }: Place, value: string): Fact {
    let fact = facts.get(value);
    if (!fact) {
      const [never, weight] = [Number.NaN, hashNumber(this.memory.totals.facts++)];
      fact = {
        value,
        count: 0,
        putBy: never,
        firstPut: never,
        lastPut: never,
        stood: 0,
        replaced: false,
        reverts: 0,
        weight,
      };
      facts.set(value, fact);
    }
    return fact;
  }
}
