// Changes in words: "country of citizenship: Sweden → Atlantic Ocean".
import { countOf, printable } from '../base/wording.ts';
import type { Change } from '../formats/wikibase/change.ts';
import { markWords, type ShownChange, type ShownValue } from '../report/queue-words.ts';
import { idsShownBy, type Names } from './languages.ts';
import {
  isEntityId,
  languageInWords,
  nameOf,
  referenceInWords,
  siteInWords,
  valueInWords,
} from './values.ts';

const TERMS: Change['part'][] = ['label', 'description', 'alias'];
/** These hold what an editor typed, even if it looks like an id or a date. */
const TEXTS: Change['part'][] = [...TERMS, 'sitelink', 'rank'];
/** What was there before is likelier to be missed than what is new. */
const ACTIONS_BY_WEIGHT: Change['action'][] = ['change', 'remove', 'add'];
/** Bare, or as a link in a comment. */
const ID_IN_TEXT = /\[\[(?:Property:|Item:)?([QP][1-9]\d*)(?:\|[^[\]]*)?\]\]|(?<![\w/=:$-])([QP][1-9]\d*)\b/g;
const QUALIFIERS_IN_NOTE = 4;
/** In longer lists, the words that match are mostly those of different values. */
const MOST_COMPARED = 4;
const LONGEST_IN_PLACE = 60;
const CHANGES_IN_SUMMARY = 5;
const LONGEST_IN_SUMMARY = 500;

/** A change to a statement's rank, qualifiers or references may say which statement it is in. */
export type ToldChange = Change & { statementValue?: string };

/** What the values share that are told as one list: a language's aliases, or one qualifier's values. */
function listOf({ part, key, statementId, snakProperty }: Change): string | undefined {
  if (part === 'alias') return `alias ${key}`;
  return part === 'qualifier' && statementId !== null ? `${statementId} ${snakProperty}` : undefined;
}

/** One group for each thing that was done, the weightiest first. A statement comes or goes with its details. */
export function groupChanges<Told extends Change>(changes: readonly Told[]): Told[][] {
  const groups: Told[][] = [];
  const byBond = new Map<string | undefined, Told[]>();
  for (const change of changes) {
    const { part, action, statementId } = change;
    const whole = action !== 'change' && statementId !== null ? `${action} ${statementId}` : undefined;
    const list = listOf(change);
    const own = part !== 'statement' && (byBond.get(whole) ?? byBond.get(list));
    if (own) own.push(change);
    else {
      const [group, bond] = [[change], part === 'statement' ? whole : list];
      groups.push(group);
      if (bond) byBond.set(bond, group);
    }
  }
  const weightOf = (group: Change[]): number => ACTIONS_BY_WEIGHT.indexOf(actionOf(group));
  return groups.sort((a, b) => weightOf(a) - weightOf(b));
}

function actionOf([{ action }, ...others]: Change[]): Change['action'] {
  return others.every((other) => other.action === action) ? action : 'change';
}

/** The language of a label, description or alias, in words. */
export function languageOfChange({ part, key }: Change): string | null {
  return key !== null && TERMS.includes(part) ? languageInWords(key) : null;
}

function clipped(text: string): string {
  const letters = [...text];
  return letters.length > LONGEST_IN_PLACE ? `${letters.slice(0, LONGEST_IN_PLACE).join('')}…` : text;
}

function placeOf(change: ToldChange, names: Names): string {
  const { part, action, key, snakProperty, statementValue } = change;
  if (part === 'entity') return action === 'change' ? 'redirect' : 'page';
  const detail = snakProperty === null ? part : nameOf(snakProperty, names);
  if (key === null) return snakProperty === null ? part : `qualifier › ${detail}`;
  if (part === 'statement') return nameOf(key, names);
  if (part === 'sitelink' || part === 'badge') return `${part} (${siteInWords(key)})`;
  if (TERMS.includes(part)) return `${part} (${languageInWords(key)})`;
  const which = statementValue ? ` (${clipped(valueInWords(statementValue, names))})` : '';
  return `${nameOf(key, names)}${which} › ${detail}`;
}

function inWords({ part }: Change, value: string, names: Names): string {
  if (TEXTS.includes(part)) return value;
  return part === 'reference' ? referenceInWords(value, names) : valueInWords(value, names);
}

const lookOf = (text: string): string => text.normalize('NFKC').replace(/\p{Cf}/gu, '');

const spelledOut = (text: string): string =>
  text.replace(/[^ -~]/gu, (letter) => `\\u${letter.codePointAt(0)?.toString(16).padStart(4, '0')}`);

/** The two sides in words, unless those would hide the difference. */
function sidesOf(change: Change, names: Names): (string | null)[] {
  const values = [change.oldValue, change.newValue];
  const words = values.map((value) => (value === null ? null : inWords(change, value, names)));
  const areAlike = ([a, b]: (string | null)[]): boolean =>
    a !== null && b !== null && lookOf(a) === lookOf(b);
  if (!areAlike(words)) return words;
  if (areAlike(values)) return values.map((value) => value && spelledOut(value));
  return values.map((value, i) =>
    value !== null && isEntityId(value) && value !== words[i] ? `${words[i]} (${value})` : value,
  );
}

function noteOf(companions: Change[], names: Names): string | undefined {
  const qualifiers = companions.filter(({ part }) => part === 'qualifier');
  const references = companions.filter(({ part }) => part === 'reference').length;
  const more = qualifiers.length - QUALIFIERS_IN_NOTE;
  const parts = [
    ...qualifiers
      .slice(0, QUALIFIERS_IN_NOTE)
      .map(
        ({ snakProperty, oldValue, newValue }) =>
          `${nameOf(snakProperty ?? 'qualifier', names)}: ${valueInWords(newValue ?? oldValue ?? '', names)}`,
      ),
    more > 0 && countOf(more, 'more qualifier'),
    references > 0 && countOf(references, 'reference'),
  ].filter(Boolean);
  return parts.length > 0 ? printable(`with ${parts.join(', ')}`) : undefined;
}

/** Those that went beside those that came, with the bars that Wikidata puts between aliases. */
function describeList(group: ToldChange[], names: Names): ShownChange {
  const [before, after] = (['oldValue', 'newValue'] as const).map((side) => {
    const values = group.flatMap((change) =>
      change[side] === null ? [] : inWords(change, change[side], names),
    );
    return values.length > 0 ? printable(values.join(' | ')) : null;
  });
  const isCompared = before !== null && after !== null && group.length <= MOST_COMPARED;
  const marks = isCompared ? markWords(before, after) : [];
  return {
    place: printable(placeOf(group[0], names)),
    action: actionOf(group),
    before: before === null ? null : { words: marks[0] ?? [before] },
    after: after === null ? null : { words: marks[1] ?? [after] },
  };
}

function describe(group: ToldChange[], names: Names): ShownChange {
  const [change, ...companions] = group;
  const { part, action, oldValue, newValue } = change;
  if (part !== 'statement' && companions.length > 0) return describeList(group, names);
  const [before, after] = sidesOf(change, names).map((side) => side && printable(side));
  const idOf = (value: string | null): string | undefined =>
    value !== null && !TEXTS.includes(part) && isEntityId(value) ? value : undefined;
  // Two names that share a word are still two things.
  const isCompared = before !== null && after !== null && !idOf(oldValue) && !idOf(newValue);
  const marks = isCompared ? markWords(before, after) : [];
  const shown = (words: string | null, value: string | null, side: number): ShownValue | null =>
    words === null ? null : { words: marks[side] ?? [words], id: idOf(value) };
  return {
    place: printable(placeOf(change, names)),
    action,
    before: shown(before, oldValue, 0),
    after: part === 'entity' && action === 'add' ? { words: ['created'] } : shown(after, newValue, 1),
    note: noteOf(companions, names),
  };
}

/** One for each of `groupChanges`. An id that has no name stays as it is. */
export function describeChanges(changes: readonly ToldChange[], names: Names): ShownChange[] {
  return groupChanges(changes).map((group) => describe(group, names));
}

function sentenceOf({ place, action, before, after, note }: ShownChange): string {
  const [from, to] = [before, after].map((value) => {
    const letters = [...(value?.words.join('') ?? '')];
    const more = letters.length - LONGEST_IN_SUMMARY;
    const rest = more > 0 ? `… (${countOf(more, 'more character')})` : '';
    return letters.slice(0, LONGEST_IN_SUMMARY).join('') + rest;
  });
  if (place === 'page' && action === 'add') return 'creates the page';
  if (before && after) return `${place}: ${from} → ${to}`;
  const verb = { add: 'adds', remove: 'removes', change: after ? 'sets' : 'changes' }[action];
  return `${verb} ${place}${before || after ? `: ${from}${to}` : ''}${note ? ` (${note})` : ''}`;
}

/** One line for an edit. `unlisted` is how many changes it has besides these. */
export function summarize(changes: readonly ShownChange[], unlisted = 0): string {
  const more = unlisted + Math.max(0, changes.length - CHANGES_IN_SUMMARY);
  const sentences = changes.slice(0, CHANGES_IN_SUMMARY).map(sentenceOf);
  return [...sentences, ...(more > 0 ? [`and ${countOf(more, 'more change')}`] : [])].join('; ');
}

/** The ids whose names `describeChanges` looks for, each once. */
export function idsIn(changes: readonly Change[]): string[] {
  return idsShownBy((names) => describeChanges(changes, names));
}

/** A reason or a comment with names in place of its ids. */
export function withNames(text: string, names: Names): string {
  return text.replace(ID_IN_TEXT, (_, linked?: string, bare?: string) => nameOf(linked ?? bare ?? '', names));
}
