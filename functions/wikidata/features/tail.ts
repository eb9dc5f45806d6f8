// The features of the comment's tail: the character, word, sentence and statement groups.
import { afterProperty } from '../../../shared/formats/wikibase/comment.ts';
import { CHARACTER_CLASS_NAMES, CHARACTER_CLASSES } from '../../../shared/text/characters.ts';
import type { WordProfile } from '../../../shared/text/words.ts';
import type { Edit } from './edit.ts';
import {
  CONTEXT,
  category,
  count,
  type Feature,
  flag,
  ratio,
  SAMPLE_CONTEXT,
  type Traits,
} from './feature.ts';
import { atLeast, percent } from './phrases.ts';

const LETTERS = CHARACTER_CLASS_NAMES.indexOf('letter');

function foreignLetterRatio({ comment: { language, parts, characters } }: Edit): number | null {
  return language?.foreignLetter
    ? (parts.tail.match(language.foreignLetter)?.length ?? 0) / characters.counts[LETTERS]
    : null;
}

// An empty tail has a length of 0, so its ratios come out as NaN: missing.
export const character: Feature[] = [
  ...CHARACTER_CLASS_NAMES.map((name, i) =>
    ratio(
      `${name}_ratio`,
      `Share of ${CHARACTER_CLASSES[name].meaning} in the tail`,
      ({ comment: { characters } }) => characters.counts[i] / characters.length,
    ),
  ),
  count(
    'longest_character_run',
    'Longest run of one character in the tail',
    (e) => e.comment.characters.longestRun || null,
  ),
  ratio(
    'foreign_letter_ratio',
    "Share of the tail's letters that are not in its language's script",
    foreignLetterRatio,
  ),
];

type Counter = (words: WordProfile) => number;

const wordRatio = (name: string, what: string, counter: Counter): Feature =>
  ratio(
    name,
    `Share of ${what} among the tail's words`,
    ({ comment: { words } }) => counter(words) / words.words.length,
  );

const hasWord = (name: string, what: string, counter: Counter, traits?: Traits): Feature =>
  flag(name, `The tail has ${what}`, ({ comment }) => counter(comment.words) > 0, traits);

const RUDE = atLeast(1, 'has an insult or a rude word');

const addedShare = (name: string, what: string, counter: Counter): Feature =>
  ratio(
    name,
    `Share of the tail's ${what} beyond those of the parent's tail`,
    ({ comment, parentComment }) => {
      if (!parentComment || comment.parts.tail === '') return null;
      const now = counter(comment.words);
      return now === 0 ? 0 : Math.max(0, now - counter(parentComment.words)) / now;
    },
  );

export const word: Feature[] = [
  wordRatio('language_word_ratio', 'names of languages', (words) => words.languageNames),
  hasWord('has_language_word', 'the name of a language', (words) => words.languageNames),
  wordRatio('lower_case_word_ratio', 'lower-case words', (words) => words.lowerCase),
  wordRatio('capitalised_word_ratio', 'capitalised words', (words) => words.capitalised),
  count('longest_word', "Length of the tail's longest word", (e) => e.comment.words.longest || null),
  hasWord('has_url', 'a URL', (words) => words.urls),
  wordRatio('bad_word_ratio', 'insults and swear words', (words) => words.bad),
  wordRatio('banned_word_ratio', 'obscene words', (words) => words.banned),
  hasWord('has_bad_word', 'an insult or swear word', (words) => words.bad, RUDE),
  hasWord('has_banned_word', 'an obscene word', (words) => words.banned, RUDE),
  hasWord('has_female_name', 'a female first name', (words) => words.femaleNames),
  hasWord('has_male_name', 'a male first name', (words) => words.maleNames),
  count('shared_words', "Words shared with the parent's tail", (e) => e.overlap?.shared),
  count(
    'shared_words_without_stop_words',
    "Words shared with the parent's tail, less stop words",
    (e) => e.overlap?.sharedWithoutStopWords,
  ),
  addedShare('item_ids_added_ratio', 'Q-ids', (words) => words.itemIds),
  addedShare('language_words_added_ratio', 'names of languages', (words) => words.languageNames),
  addedShare('links_added_ratio', 'URLs', (words) => words.urls),
];

const similarityFor =
  (action: string) =>
  (edit: Edit): number | null =>
    edit.comment.parts.action === action ? edit.revision.labelSitelinkSimilarity : null;

export const sentence: Feature[] = [
  count('tail_length', 'Length of the comment tail', (e) => e.comment.characters.length),
  ratio(
    'sitelink_label_similarity',
    "Similarity of a new sitelink to the item's label",
    similarityFor('wbsetsitelink'),
  ),
  ratio(
    'label_sitelink_similarity',
    "Similarity of a new label to the item's sitelink",
    similarityFor('wbsetlabel'),
  ),
  ratio(
    'parent_tail_similarity',
    "Similarity of the tail's words to the parent's (Jaccard)",
    (e) => e.overlap?.jaccard,
  ),
];

/** The texts show for sure where the value ends and a tool's summary starts. */
function literalValue({ comment: { parts }, changed: { diff, main } }: Edit): string | null {
  const exact = diff && (main?.newValue ?? main?.oldValue);
  const isTold =
    exact && parts.literalValue !== null && `${afterProperty(parts.tail)}, `.startsWith(`${exact}, `);
  return isTold ? exact : parts.literalValue;
}

export const statement: Feature[] = [
  category('property', "The statement's property", (e) => e.comment.parts.property),
  category('literal_value', "The statement's value, when it is no item", literalValue),
  category('item_value', "The statement's value, when it is an item", (e) => e.comment.parts.itemValue),
  count(
    'property_earlier_edits',
    "The property's earlier edits, on any item",
    (e) => e.propertyPast?.edits,
    SAMPLE_CONTEXT,
  ),
  ratio(
    'property_reverted_ratio',
    "Reverted share of the property's earlier edits",
    ({ propertyPast: past }) => past && past.reverted / past.edits,
    {
      ...CONTEXT,
      ...atLeast(0.1, (share) => `${percent(share)} of this property's earlier edits were reverted`),
    },
  ),
  count(
    'value_earlier_edits',
    'Earlier edits that gave this property this item',
    (e) => e.valuePast?.edits,
    SAMPLE_CONTEXT,
  ),
];
