import { isAnonymousName } from '../../../shared/formats/mediawiki/revision.ts';
import {
  CHARACTER_CLASS_NAMES,
  CHARACTER_CLASSES,
  type CharacterClass,
  type CharacterProfile,
  profileCharacters,
} from '../../../shared/text/characters.ts';
import { overlapOf, profileWords, type WordProfile } from '../../../shared/text/words.ts';
import type { Change, Edit } from '../edit.ts';
import { parseComment } from './comment.ts';

interface Profile extends WordProfile {
  text: string;
  characters: CharacterProfile;
}

/** What the measures are taken from, worked out once for an edit. */
interface Sources {
  change: Change;
  added: Profile;
  removed: Profile;
  comment: Profile;
  section: string;
  user: string | null;
}

export interface Measure {
  meaning: string;
  /** NaN when it does not apply. */
  of(sources: Sources): number;
}

const measure = (meaning: string, of: Measure['of']): Measure => ({ meaning, of });
const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

const PARTS = { added: 'added text', removed: 'removed text', comment: 'comment' };

function characterShares(part: keyof typeof PARTS, classes: CharacterClass[]): Measure[] {
  return classes.map((name) => {
    const index = CHARACTER_CLASS_NAMES.indexOf(name);
    return measure(`${PARTS[part]}: share of ${CHARACTER_CLASSES[name].meaning}`, (sources) => {
      const { counts, length } = sources[part].characters;
      return counts[index] / length;
    });
  });
}

function wordMeasures(part: keyof typeof PARTS): Measure[] {
  const ofPart = (meaning: string, of: (profile: Profile) => number): Measure =>
    measure(`${PARTS[part]}: ${meaning}`, (sources) => of(sources[part]));
  return [
    ofPart('words', ({ words }) => words.length),
    ofPart('longest word', ({ longest }) => longest),
    ofPart('longest run of one character', ({ characters }) => characters.longestRun),
    ofPart('share of lower-case words', ({ lowerCase, words }) => lowerCase / words.length),
    ofPart('share of capitalised words', ({ capitalised, words }) => capitalised / words.length),
    ofPart('share of stop words', ({ stop, words }) => stop / words.length),
    ofPart('share of bad words', ({ bad, banned, words }) => (bad + banned) / words.length),
    ofPart('first names', ({ femaleNames, maleNames }) => femaleNames + maleNames),
    ofPart('web addresses', ({ urls }) => urls),
  ];
}

function netCount(what: string, pattern: RegExp): Measure {
  return measure(
    `${what} added, less those removed`,
    ({ added, removed }) => count(added.text, pattern) - count(removed.text, pattern),
  );
}

const firstCharacters = (text: string): number[] =>
  Array.from(text.slice(0, 100), (character) => character.codePointAt(0) as number);

const imbalance = (text: string): number => count(text, /[[{(<]/g) - count(text, /[\]})>]/g);

const COMMON: CharacterClass[] = [
  'upper_case',
  'lower_case',
  'digit',
  'white_space',
  'punctuation',
  'bracket',
  'symbol',
];

export const TEXT_MEASURES: Measure[] = [
  measure('characters added', ({ change }) => change.addedLength),
  measure('characters removed', ({ change }) => change.removedLength),
  measure('growth of the page', ({ change }) => change.growth),
  measure('growth as a share of the page', ({ change }) => change.growth / (change.pageLength + 1)),
  measure('length of the page', ({ change }) => change.pageLength),
  measure('how far down the page', ({ change }) => change.place),
  measure('share of added words new to the page', ({ change }) => change.novelty),
  measure('stretches added', ({ added }) => count(added.text, /\n/g)),
  measure('stretches removed', ({ removed }) => count(removed.text, /\n/g)),
  measure('length of the changed lines', ({ change }) => change.lines.length),
  measure('added share of the changed lines', ({ change }) => change.added.length / change.lines.length),
  measure(
    'share of markup in the changed lines',
    ({ change }) => count(change.lines, /[[{|=<]/g) / change.lines.length,
  ),
  measure(
    'likeness of added and removed words',
    ({ added, removed }) => overlapOf(added.words, removed.words).jaccard,
  ),
  measure(
    'likeness of added and removed characters',
    ({ added, removed }) => overlapOf(firstCharacters(added.text), firstCharacters(removed.text)).jaccard,
  ),
  measure(
    'words in both the comment and the added text',
    ({ added, comment }) => overlapOf(comment.words, added.words).shared,
  ),
  measure('brackets left unpaired', ({ added, removed }) =>
    Math.abs(imbalance(added.text) - imbalance(removed.text)),
  ),
  netCount('links', /\[\[/g),
  netCount('templates', /\{\{/g),
  netCount('references', /<ref/g),
  netCount('exclamation and question marks', /[!?]/g),
  measure('comment: length', ({ comment }) => comment.characters.length),
  measure('comment: names a section', ({ section }) => Number(section !== '')),
  ...characterShares('added', [...COMMON, 'letter', 'latin', 'ascii']),
  ...characterShares('removed', COMMON),
  ...characterShares('comment', COMMON),
  ...wordMeasures('added'),
  ...wordMeasures('removed'),
  ...wordMeasures('comment'),
];

function ofAccount(meaning: string, of: (name: string) => number): Measure {
  return measure(`editor: ${meaning}`, ({ user }) =>
    user === null || isAnonymousName(user) ? Number.NaN : of(user),
  );
}

export const EDITOR_MEASURES: Measure[] = [
  measure('editor: is logged out', ({ user }) =>
    user === null ? Number.NaN : Number(isAnonymousName(user)),
  ),
  ofAccount('length of the name', (name) => name.length),
  ofAccount('digits in the name', (name) => count(name, /\d/g)),
  ofAccount('capitals in the name', (name) => count(name, /\p{Lu}/gu)),
];

const profileOf = (text: string): Profile => ({
  text,
  characters: profileCharacters(text),
  ...profileWords(text),
});

/** A column for each measure. */
export function measureEdits(edits: Edit[], measures: Measure[]): Float32Array[] {
  const columns = measures.map(() => new Float32Array(edits.length));
  edits.forEach(({ change, comment, user }, row) => {
    const { section, message } = parseComment(comment);
    const [added, removed] = [profileOf(change.added), profileOf(change.removed)];
    const sources: Sources = { change, added, removed, comment: profileOf(message), section, user };
    for (let i = 0; i < measures.length; i++) columns[i][row] = measures[i].of(sources);
  });
  return columns;
}
