// Words for the reasons that features give.
import { countOf } from '../../../shared/base/wording.ts';
import { isTerm } from '../../../shared/formats/wikibase/change.ts';
import type { Says, Subject } from './feature.ts';

const UNITS: [name: string, seconds: number][] = [
  ['year', 365.25 * 86_400],
  ['month', 30.44 * 86_400],
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
];
const SMALL_NUMBERS = ['one', 'two', 'three', 'four', 'five', 'six', 'seven', 'eight', 'nine'];

/** "six years", "12 edits". */
export function several(count: number, thing: string): string {
  return countOf(count, thing).replace(/^[1-9](?= )/, (digit) => SMALL_NUMBERS[Number(digit) - 1]);
}

export function duration(seconds: number): string {
  const [name, length] = UNITS.find(([, length]) => seconds >= length) ?? ['second', 1];
  return several(Math.floor(seconds / length), name);
}

export const percent = (share: number): string => `${Math.round(100 * share)} %`;

export const times = (count: number): string => ['once', 'twice'][count - 1] ?? several(count, 'time');

/** "description", "statement of P27". Whoever shows a reason turns the ids into names. */
export function thingOf(change: Subject | undefined): string {
  if (!change) return 'value';
  return change.part === 'statement' && change.key ? `statement of ${change.key}` : change.part;
}

export const aThing = (change: Subject | undefined): string =>
  `${/^[aeiou]/.test(thingOf(change)) ? 'an' : 'a'} ${thingOf(change)}`;

export const verbOf = (change: Subject | undefined): string =>
  ({ add: 'adds', remove: 'removes', change: 'replaces' })[change?.action ?? 'change'];

type Words = string | ((value: number, change: Subject | undefined) => string);

function saysIf(holds: (value: number) => boolean, words: Words): { says: Says<number> } {
  return {
    says: (value, change) =>
      holds(value) ? (typeof words === 'string' ? words : words(value, change)) : undefined,
  };
}

/** For words that are true of a text, and not of an item's id or a date. */
export const ofTerms = ({ says }: { says: Says<number> }): { says: Says<number> } => ({
  says: (value, change) => (change && isTerm(change) ? says(value, change) : undefined),
});

/** A feature gives its reason only in the range where the words are true and worth saying. */
export const atLeast = (least: number, words: Words): { says: Says<number> } =>
  saysIf((value) => value >= least, words);
export const atMost = (most: number, words: Words): { says: Says<number> } =>
  saysIf((value) => value <= most, words);
