import type { Change } from '../../../shared/formats/wikibase/change.ts';
import type { Fate, Status } from './fate.ts';
import type { Applied, Step, Totals, WalkMemory } from './memory.ts';
import { holdsOne, type Places } from './places.ts';

type Outcome = Exclude<Status, 'partly'>;

const cameBack = (step: Step | null): boolean =>
  step !== null && step.old !== null && step.old.count > step.oldCount;

function outcomeOf(step: Step, places: Places): Outcome {
  const { change, place, old, now, newCount } = step;
  if (change.part === 'rank' && places.lacksStatementOf(change)) return 'overwritten';
  if (!holdsOne(change)) {
    if (now ? now.count >= newCount : !cameBack(step)) return 'standing';
    return (old ? cameBack(step) : !now?.replaced) ? 'reverted' : 'overwritten';
  }
  // A statement that is typed in again has another id.
  if (place.current === null && cameBack(step.wider)) return 'reverted';
  return place.current === now ? 'standing' : place.current === old ? 'reverted' : 'overwritten';
}

/** A comment names no statement, so it casts doubt on all that a property holds. */
const scopeOf = ({ part, key }: Change): string => (key?.startsWith('P') ? key : `${part} ${key}`);

/** A comment has a term as it is, and an item by its id, but words other values its own way. */
function isExact(change: Change): boolean {
  const value = change.newValue ?? change.oldValue;
  return change.key !== null && value !== null && (holdsOne(change) || /^Q\d+$/.test(value));
}

/** What later revisions may have changed unseen, and what they changed at all. */
interface Doubts {
  doubted: Set<string>;
  edited: Set<string>;
  isBlind: boolean;
}

const noDoubts = (): Doubts => ({ doubted: new Set(), edited: new Set(), isBlind: false });

function statusOf(
  { steps, known }: Applied,
  index: number,
  isReverted: boolean,
  places: Places,
  { redirectAt, hasComments }: Totals,
  { doubted, edited, isBlind }: Doubts,
): Status | null {
  if (known !== 'all' && isReverted) return 'reverted';
  if (steps.length === 0) return null;
  const outcomes = steps.map((step) => {
    if (step.change.part !== 'entity' || step.change.action === 'add') return outcomeOf(step, places);
    return (step.change.newValue === null ? redirectAt < 0 : redirectAt === index) ? 'standing' : 'reverted';
  });
  const standing = steps.filter((_, i) => outcomes[i] === 'standing');
  if (standing.length === 0) return outcomes.includes('overwritten') ? 'overwritten' : 'reverted';
  if (index < redirectAt) return 'overwritten';
  const isDoubted = ({ change }: Step): boolean =>
    doubted.has(scopeOf(change)) || (known !== 'all' && !isExact(change) && edited.has(scopeOf(change)));
  if (isBlind || (hasComments && standing.some(isDoubted))) return isReverted ? 'reverted' : null;
  return standing.length === steps.length ? 'standing' : 'partly';
}

/** Of a revision after `Totals.lastUncertain`. That depends on nothing but what its places hold. */
export function certainStatus(index: number, { applied, totals }: WalkMemory, places: Places): Status | null {
  return statusOf(applied[index], index, false, places, totals, noDoubts());
}

/** Tells of an earlier revision whether those from an index on can have changed its status. */
export function touchedSince(first: number, { applied, totals }: WalkMemory): (earlier: number) => boolean {
  if (totals.lastUncertain >= first) return () => true;
  const changes = applied.slice(first).flatMap(({ steps }) => steps.map(({ change }) => change));
  if (changes.some(({ part }) => part === 'entity')) return () => true;
  const scopes = new Set(changes.map(scopeOf));
  return (earlier) => applied[earlier].steps.some(({ change }) => scopes.has(scopeOf(change)));
}

/** Enters their status at the end of the history in the fates of a page's last revisions. */
export function markStatuses(fates: Fate[], { applied, totals }: WalkMemory, places: Places): void {
  const doubts = noDoubts();
  for (let at = fates.length - 1, index = applied.length - 1; at >= 0; at--, index--) {
    const isReverted = fates[at].reversal !== null;
    fates[at].status = statusOf(applied[index], index, isReverted, places, totals, doubts);
    const { steps, known, followsGap } = applied[index];
    doubts.isBlind ||= followsGap || (known === 'nothing' && !isReverted);
    for (const { change } of totals.hasComments && !isReverted ? steps : []) {
      doubts.edited.add(scopeOf(change));
      if (known !== 'told' || change.action === 'add' || (isExact(change) && holdsOne(change))) continue;
      if (change.key === null) doubts.isBlind = true;
      else doubts.doubted.add(scopeOf(change));
    }
  }
}
