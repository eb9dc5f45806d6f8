// The features of what an edit changed, which need no more than its text and its parent's.
import { type Change, isTerm } from '../../../shared/formats/wikibase/change.ts';
import { languageInWords, siteInWords } from '../../../shared/names/values.ts';
import { overlapOf } from '../../../shared/text/words.ts';
import { editDistance } from './changed.ts';
import type { Edit } from './edit.ts';
import { category, count, type Feature, flag, ratio, type Subject, type Traits } from './feature.ts';
import { aThing, atLeast, atMost, duration, ofTerms, several, thingOf, verbOf } from './phrases.ts';

function changesThat(
  name: string,
  meaning: string,
  test: (change: Change) => boolean,
  traits?: Traits,
): Feature {
  return count(
    name,
    meaning,
    ({ changed }) => changed.all?.reduce((sum, one) => sum + Number(test(one)), 0),
    traits,
  );
}

function distinct({ changed }: Edit, field: 'part' | 'key'): number | undefined {
  const { all } = changed;
  return all && all.length > 1 ? new Set(all.map((one) => one[field])).size : all?.length;
}

const YEAR_SECONDS = 365.25 * 86_400;

function yearOf(value: string): number {
  const [, year, month, day] = /^([+-]\d+)-(\d\d)-(\d\d)T/.exec(value) ?? [];
  return Number(year) + Math.max(0, Number(month) - 1) / 12 + Math.max(0, Number(day) - 1) / 365;
}

const amountOf = (value: string): number => Number(/^[+-][\d.]+(?=$|[[U])/.exec(value)?.[0]);

/** Compares the old value with the new, where one took the other's place. */
const moved =
  (measure: (old: string, now: string) => number | boolean) =>
  ({ changed: { replacement } }: Edit): number | null =>
    replacement && Number(measure(...replacement));

function keepsReferences({ changed: { main, diff, changes } }: Edit): boolean | null {
  if (!diff?.host || main?.part !== 'statement' || main.action !== 'change') return null;
  const isItsReference = ({ part, statementId }: Change): boolean =>
    part === 'reference' && statementId === main.statementId;
  return diff.host.references > 0 && !changes.some(isItsReference);
}

function unknownWordsAdded({ changed: { diff, added, removed, changes } }: Edit): number | null {
  if (!diff?.newEcho || !added || changes.length > 1) return null;
  const before = diff.oldEcho && removed ? (1 - diff.oldEcho.knownWords) * removed.words.words.length : 0;
  return Math.round((1 - diff.newEcho.knownWords) * added.words.words.length - before);
}

const oftenVandalised = (change: Subject | undefined): string | undefined =>
  change && `${verbOf(change)} ${aThing(change)}, as vandals often do`;

function placeInWords(change: Subject | undefined): string | undefined {
  if (!change?.key) return undefined;
  if (change.part === 'sitelink' || change.part === 'badge')
    return `edits of the link to ${siteInWords(change.key)} are often reverted`;
  return `edits ${isTerm(change) ? `in ${languageInWords(change.key)}` : `of ${change.key}`} are often reverted`;
}

export const change: Feature[] = [
  category(
    'change_kind',
    'The part and action of the main change',
    ({ changed: { main } }) => main && `${main.part} ${main.action}`,
    { says: (_, main) => oftenVandalised(main) },
  ),
  category('change_key', 'Its language, site or property', (e) => e.changed.main?.key, {
    says: (_, main) => placeInWords(main),
  }),
  category(
    'change_place',
    'Its part and key together',
    ({ changed: { main } }) => main && `${main.part} ${main.key}`,
    {
      says: (_, main) => placeInWords(main),
    },
  ),
  category('change_value_type', 'The data type of its value', (e) => e.changed.diff?.host?.type),
  category(
    'change_item',
    'Its new value, when that is an item',
    ({ changed: { main } }) => /^Q\d+$/.exec(main?.newValue ?? '')?.[0],
    { says: (item) => `the value ${item} is rare or often reverted` },
  ),
  count(
    'change_item_digits',
    "Digits in that item's number: the fewer, the better known it is",
    ({ changed: { main } }) => /^Q(\d+)$/.exec(main?.newValue ?? '')?.[1].length,
  ),
  changesThat('change_count', 'Changes in the edit', () => true),
  changesThat('changes_adding', 'Changes that add', ({ action }) => action === 'add'),
  changesThat(
    'changes_removing',
    'Changes that remove',
    ({ action }) => action === 'remove',
    atLeast(2, (n) => `removes ${several(n, 'value')}`),
  ),
  changesThat(
    'changes_replacing',
    'Changes that replace',
    ({ action }) => action === 'change',
    atLeast(1, (n, main) => (n > 1 ? `replaces ${several(n, 'value')}` : `replaces ${aThing(main)}`)),
  ),
  changesThat('changes_of_references', 'Changes to references', ({ part }) => part === 'reference'),
  changesThat('changes_of_qualifiers', 'Changes to qualifiers', ({ part }) => part === 'qualifier'),
  count('changed_parts', 'Kinds of part changed', (e) => distinct(e, 'part')),
  count('changed_keys', 'Languages, sites and properties changed', (e) => distinct(e, 'key')),
  count(
    'statement_references',
    "The changed statement's references",
    (e) => e.changed.diff?.host?.references,
    {
      says: (n, main) => {
        if (main?.part !== 'statement') return undefined;
        if (main.action === 'add') return n === 0 ? 'adds a statement with no reference' : undefined;
        return n > 0 ? `${verbOf(main)} a statement that has ${several(n, 'reference')}` : undefined;
      },
    },
  ),
  count(
    'statement_qualifiers',
    "The changed statement's qualifiers",
    (e) => e.changed.diff?.host?.qualifiers,
  ),
  count(
    'statement_siblings',
    'Statements that its property has afterwards',
    (e) => e.changed.diff?.host?.siblings,
    {
      says: (n, main) => (n === 0 ? `removes the only ${thingOf(main)}` : undefined),
    },
  ),
  category('statement_rank', "The changed statement's rank", (e) => e.changed.diff?.host?.rank),
  flag(
    'keeps_references',
    'A referenced value was changed, and its references were not',
    keepsReferences,
    atLeast(1, 'changes a value and keeps its reference'),
  ),
  ratio(
    'value_distance',
    'Share of characters that differ between the old value and the new',
    ({ changed: { replacement } }) => replacement && editDistance(replacement),
    ofTerms(atLeast(0.6, (_, main) => `the new ${thingOf(main)} is nothing like the old`)),
  ),
  ratio(
    'value_growth',
    'Length of the new value over that of the old',
    moved((old, now) => now.length / old.length),
    ofTerms(atMost(0.6, (_, main) => `cuts the ${thingOf(main)} short`)),
  ),
  ratio(
    'value_words_kept',
    'Similarity of the old words to the new (Jaccard)',
    ({ changed: { added, removed } }) =>
      added && removed && overlapOf(added.words.words, removed.words.words).jaccard,
    atMost(0, 'keeps none of the old words'),
  ),
  count(
    'value_extends_old',
    '1 if the new value holds the old, -1 if the old holds the new, else 0',
    moved((old, now) => Number(now.includes(old)) - Number(old.includes(now))),
    ofTerms(atLeast(1, (_, main) => `tacks something onto the ${thingOf(main)}`)),
  ),
  count(
    'value_changes_case',
    '1 if the two differ only in letter case',
    moved((old, now) => old.toLowerCase() === now.toLowerCase()),
  ),
  ratio(
    'date_moved_years',
    'Years by which a date moved',
    moved((old, now) => Math.abs(yearOf(now) - yearOf(old))),
    atLeast(1 / 366, (years) => `moves a date by ${duration(years * YEAR_SECONDS + 86_400 / 2)}`),
  ),
  ratio(
    'amount_moved',
    'Powers of ten by which an amount moved',
    moved((old, now) =>
      Math.abs(Math.log10((Math.abs(amountOf(now)) + 0.01) / (Math.abs(amountOf(old)) + 0.01))),
    ),
    atLeast(0.3, (powers) => `changes an amount by a factor of ${Number((10 ** powers).toPrecision(2))}`),
  ),
  ratio(
    'new_words_known',
    "Share of a new term's words that the item's other terms and sitelinks have",
    (e) => e.changed.diff?.newEcho?.knownWords,
    atMost(0.7, (share) => `${share > 0 ? 'some' : 'all'} of its words are new to this item`),
  ),
  ratio(
    'old_words_known',
    'The same of the old term',
    (e) => e.changed.diff?.oldEcho?.knownWords,
    atLeast(0.9, (_, main) => `the old ${thingOf(main)} fitted the item's other names`),
  ),
  ratio(
    'words_known_gain',
    'The first of these less the second',
    ({ changed: { diff } }) =>
      diff?.newEcho && diff.oldEcho && diff.newEcho.knownWords - diff.oldEcho.knownWords,
    atMost(-0.2, (_, main) => `the new ${thingOf(main)} fits the item's other names less than the old`),
  ),
  count(
    'unknown_words_added',
    'Words unknown to the item in the new term, less those in the old',
    unknownWordsAdded,
    atLeast(1, (n) => `adds ${several(n, 'word')} that the item has nowhere else`),
  ),
  count(
    'new_term_repeats',
    'Other terms and sitelinks that equal the new term',
    (e) => e.changed.diff?.newEcho?.repeats,
    atMost(0, (_, main) => `no other language has this ${thingOf(main)}`),
  ),
  count(
    'old_term_repeats',
    'Those that equal the old term',
    (e) => e.changed.diff?.oldEcho?.repeats,
    atLeast(2, (n, main) => `${verbOf(main)} ${aThing(main)} that ${several(n, 'other name')} agree with`),
  ),
  flag(
    'has_summary',
    'The comment has a hashtag or a link, as a tool leaves them',
    ({ revision: { comment } }) =>
      comment === null ? null : /#\w|\[\[(?!Q\d|Property:)|\[http/.test(comment),
  ),
];
