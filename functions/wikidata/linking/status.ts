import type { Change } from '../../../shared/formats/wikibase/change.ts';
import type { Status } from './fate.ts';
import { holdsOne, type Places, type Step } from './places.ts';

/** A revision as it was applied to its entity's places. */
export interface Applied {
  steps: Step[];
  /** What is known of its changes: all, what its comment tells, that it undoes others, or nothing. */
  known: 'all' | 'told' | 'undoing' | 'nothing';
  /** Revisions before it are missing from the input. */
  followsGap: boolean;
  isReverted: boolean;
}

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

/** The status of each revision of a page at the end of its history. `redirectAt` is the index of a standing redirect. */
export function statusesOf(history: Applied[], places: Places, redirectAt: number): (Status | null)[] {
  const statuses: (Status | null)[] = Array(history.length).fill(null);
  // What later revisions may have changed unseen, and what they changed at all.
  const [doubted, edited] = [new Set<string>(), new Set<string>()];
  let isBlind = false;
  const hasComments = history.some(({ known }) => known === 'told');

  const statusOf = ({ steps, known, isReverted }: Applied, index: number): Status | null => {
    if (known !== 'all' && isReverted) return 'reverted';
    if (steps.length === 0) return null;
    const outcomes = steps.map((step) => {
      if (step.change.part !== 'entity' || step.change.action === 'add') return outcomeOf(step, places);
      return (step.change.newValue === null ? redirectAt < 0 : redirectAt === index)
        ? 'standing'
        : 'reverted';
    });
    const standing = steps.filter((_, i) => outcomes[i] === 'standing');
    if (standing.length === 0) return outcomes.includes('overwritten') ? 'overwritten' : 'reverted';
    if (index < redirectAt) return 'overwritten';
    const isDoubted = ({ change }: Step): boolean =>
      doubted.has(scopeOf(change)) || (known !== 'all' && !isExact(change) && edited.has(scopeOf(change)));
    if (isBlind || (hasComments && standing.some(isDoubted))) return isReverted ? 'reverted' : null;
    return standing.length === steps.length ? 'standing' : 'partly';
  };

  for (let index = history.length - 1; index >= 0; index--) {
    const applied = history[index];
    statuses[index] = statusOf(applied, index);
    const { steps, known, followsGap, isReverted } = applied;
    isBlind ||= followsGap || (known === 'nothing' && !isReverted);
    for (const { change } of hasComments && !isReverted ? steps : []) {
      edited.add(scopeOf(change));
      if (known !== 'told' || change.action === 'add' || (isExact(change) && holdsOne(change))) continue;
      if (change.key === null) isBlind = true;
      else doubted.add(scopeOf(change));
    }
  }
  return statuses;
}
