import type { Revert } from '../../../shared/formats/mediawiki/reverts.ts';
import { editorOf, isRegistered } from '../../../shared/formats/mediawiki/revision.ts';
import type { Change } from '../../../shared/formats/wikibase/change.ts';
import { addedText, mainChange } from '../inputs/diff.ts';
import type { Extracted } from '../inputs/extracted.ts';
import type { ChangePast, SessionSoFar } from './background.ts';
import { type Applied, type Fact, NEW_SESSION, type Step, type Totals, type WalkMemory } from './memory.ts';
import { holdsOne, Places } from './places.ts';

/** A revert of more than this, with no text to tell its changes, leaves the entity's state unknown. */
const MOST_UNDONE = 200;
const SESSION_TEXT = 160;

/** Applies a page's edits in order, and knows at each what went before at the places that it changes. */
export class EntityWalk {
  readonly places: Places;
  private readonly revisions: Extracted[];
  private readonly history: Applied[];
  private readonly totals: Totals;

  /** `createdAt` is NaN unless the history starts with the page's creation. */
  constructor(
    memory: WalkMemory,
    private readonly createdAt: number,
  ) {
    this.places = new Places(memory, createdAt);
    this.revisions = memory.revisions;
    this.history = memory.applied;
    this.totals = memory.totals;
  }

  /** Call before the changes are applied. */
  pastOf(index: number, changes: Change[]): ChangePast | null {
    const main = mainChange(changes);
    if (!main || main.part === 'entity' || main.key === null) return null;
    const { timestamp: time } = this.revisions[index];
    const place = this.places.find(main);
    const factOf = (value: string | null): Fact | undefined =>
      value === null ? undefined : place?.facts.get(value);
    // A comment does not tell the old value, but the one that an earlier comment put there is known.
    const old =
      main.action === 'add' ? undefined : (factOf(main.oldValue) ?? (holdsOne(main) ? place?.current : null));
    const isKnown = main.action !== 'add' && (main.oldValue !== null || Boolean(old));
    const since = (put = Number.NaN): number =>
      isKnown ? time - (Number.isNaN(put) ? this.createdAt : put) : Number.NaN;
    const author: Extracted | undefined = old ? this.revisions[old.putBy] : undefined;
    const now = factOf(main.newValue);
    const ifNew = (value = 0): number => (main.newValue === null ? Number.NaN : value);
    return {
      oldAge: since(old?.firstPut),
      oldStood: since(old?.lastPut),
      oldIsOwn: author ? Number(editorOf(author) === editorOf(this.revisions[index])) : Number.NaN,
      oldIsAnonymous: author ? Number(isRegistered(author) === false) : Number.NaN,
      newStood: ifNew(now?.stood),
      newReverts: ifNew(now?.reverts),
      placeEdits: place?.edits ?? 0,
      placeReverts: place?.reverts ?? 0,
      placeIdle: time - (place?.editedAt ?? Number.NaN),
    };
  }

  /** Applies the next revision's changes, and returns its session with them. */
  apply(
    changes: Change[],
    { known, followsGap }: Pick<Applied, 'known' | 'followsGap'>,
    sessionStart: number,
  ): SessionSoFar {
    const { totals } = this;
    const index = this.history.length;
    const { timestamp } = this.revisions[index];
    if (sessionStart === index) [totals.session, totals.sessionText] = [NEW_SESSION, ''];
    const session = { ...totals.session, earlierText: totals.sessionText };
    const main = mainChange(changes);
    const isRepeat = main !== undefined && (this.places.find(main)?.editedBy ?? -1) >= sessionStart;
    session.changes += changes.length;
    session.repeats += Number(isRepeat);
    const steps = changes.map((change) => {
      if (change.part === 'entity') totals.redirectAt = change.newValue === null ? -1 : index;
      const step = this.places.apply(change, index, timestamp);
      if (change.part === 'reference') session.references += step.now ? 1 : 0;
      else if (step.old && !(step.old.putBy >= sessionStart)) session.losses++;
      return step;
    });
    this.history.push({ steps, known, followsGap });
    totals.sessionText = `${totals.sessionText} ${addedText(changes)}`.slice(-SESSION_TEXT).trim();
    totals.session = session;
    return session;
  }

  /** Lets a revert that has no text to compare stand for the opposite of what it reverts. */
  undo({ first, last }: Revert): void {
    const index = this.history.length - 1;
    const own = this.history[index];
    if (own.known === 'all' || last - first >= MOST_UNDONE) return;
    const victims = this.history.slice(first, last + 1);
    if (victims.reduce((count, { steps }) => count + steps.length, own.steps.length) > MOST_UNDONE) return;
    // What its own comment tells is among what it takes back.
    const steps: Step[] = [...victims, own].flatMap((applied) => applied.steps).reverse();
    const undone = steps.map((step) => this.places.undo(step, index, this.revisions[index].timestamp));
    const { totals } = this;
    if (first <= totals.redirectAt && totals.redirectAt <= last) totals.redirectAt = -1;
    own.steps = undone.slice(own.steps.length);
    own.known = 'undoing';
  }

  /** Counts a revert by another editor against the values and places of the revision that it took back. */
  blame(index: number): void {
    const steps = this.history[index].steps.map((step) => step.wider ?? step);
    for (const place of new Set(steps.map((step) => step.place))) place.reverts++;
    for (const { now } of steps) if (now) now.reverts++;
  }
}
