import { distance } from 'fastest-levenshtein';
import { remembering } from '../../../shared/base/remembering.ts';
import { type Change, isTerm } from '../../../shared/formats/wikibase/change.ts';
import { localeOf } from '../../../shared/formats/wikibase/comment.ts';
import { type Language, languageOf } from '../../../shared/formats/wikibase/languages.ts';
import { type CharacterProfile, profileCharacters } from '../../../shared/text/characters.ts';
import { profileWords, type WordProfile } from '../../../shared/text/words.ts';
import { addedText, type Diff, isTyped, mainChange } from '../inputs/diff.ts';
import { changesOf, type KnownChanges, type Linked } from '../linking/linked.ts';

export interface MeasuredText {
  text: string;
  characters: CharacterProfile;
  words: WordProfile;
}

/** An edit's changes, with the measures that several features share. */
export interface Changed extends KnownChanges {
  /** `null` when nothing is known of the changes, as against there being none. */
  all: Change[] | null;
  main: Change | undefined;
  diff: Diff | null;
  /** Of the main change, if it is a term's. */
  language: Language | null;
  /** The words that the edit added, those that its main change took away, and those that its session added before. */
  added: MeasuredText | null;
  removed: MeasuredText | null;
  earlier: MeasuredText | null;
  /** Those of the added words that the old value did not have. */
  fresh: MeasuredText | null;
  /** The main change's old and new value, if it put one in the other's place. */
  replacement: [old: string, now: string] | null;
}

const LONGEST_COMPARED = 250;

/** The share of characters that must be edited to make one text of the other. */
export function editDistance([old, now]: [string, string]): number {
  return distance(old, now) / Math.max(old.length, now.length);
}

function wordsBeyond(text: string, old: string): string {
  const known = new Set(old.split(' '));
  return text
    .split(' ')
    .filter((word) => !known.has(word))
    .join(' ');
}

// Bots add the same words to many items.
const measure = remembering(
  (text: string): MeasuredText | null =>
    text === '' ? null : { text, characters: profileCharacters(text), words: profileWords(text) },
  1024,
);

export function readChanges(row: Linked): Changed {
  const { changes, source } = changesOf(row);
  const main = mainChange(changes);
  const [old, now] = [main?.oldValue, main?.newValue].map((value) => value?.slice(0, LONGEST_COMPARED));
  const locale = main && isTerm(main) && main.key !== null ? localeOf(main.key) : null;
  const added = measure(addedText(changes));
  const removed = main && old && isTyped(main, old) ? measure(old) : null;
  return {
    changes,
    source,
    all: source === 'text' || main ? changes : null,
    main,
    diff: row.revision.diff,
    language: locale === null || locale === 'mul' ? null : languageOf(locale),
    added,
    removed,
    fresh: added && removed ? measure(wordsBeyond(added.text, removed.text)) : added,
    earlier: measure(row.session.earlierText),
    replacement: old && now ? [old, now] : null,
  };
}
