import fc from 'fast-check';
import { expect, it } from 'vitest';
import { CHARACTER_CLASS_NAMES, profileCharacters } from '../../../shared/text/characters.ts';
import { wordKey } from '../../../shared/text/word-keys.ts';
import { overlapOf, profileWords } from '../../../shared/text/words.ts';

function countsOf(text) {
  const { counts } = profileCharacters(text);
  return Object.fromEntries(CHARACTER_CLASS_NAMES.map((name, i) => [name, counts[i]]));
}

it('counts characters by class', () => {
  expect(countsOf('Big RED bus')).toMatchObject({
    upper_case: 4,
    lower_case: 5,
    blank: 2,
    hex_digit: 4,
    latin: 9,
  });
  expect(countsOf('(Мир) 世界\t€5')).toMatchObject({
    bracket: 2,
    cyrillic: 3,
    han: 2,
    control: 1,
    symbol: 1,
    digit: 1,
  });
});

it('counts a character beyond 16 bits once', () => {
  expect(profileCharacters('a😀😀😀𑀓')).toMatchObject({ length: 5, longestRun: 3 });
  expect(countsOf('𑀓').brahmi).toBe(1);
});

it('counts words by case and by list', () => {
  expect(profileWords('Mary spoke Español, the SHIT [[Q42]] https://www.example.org')).toMatchObject({
    capitalised: 4,
    lowerCase: 6,
    longest: 7,
    femaleNames: 1,
    languageNames: 1,
    bad: 1,
    banned: 1,
    itemIds: 1,
    urls: 1,
  });
});

it('measures the words that two texts share', () => {
  expect(overlapOf(profileWords('The red bus, BUS').words, profileWords('the bus stop').words)).toEqual({
    shared: 2,
    sharedWithoutStopWords: 1,
    jaccard: 2 / 4,
  });
});

it('finds the words that a plain pattern finds, in any script', () => {
  const piece = fc.oneof(
    fc.constantFrom(
      ' ',
      ', ',
      'Q42',
      'q7x',
      'The',
      'ΟΔΟΣ',
      'İz',
      'ǅ',
      '𐐀𐐨',
      'é',
      'e\u0301',
      'ϒ',
      '火',
      '\ud800',
    ),
    fc.string({ maxLength: 3 }),
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const words = pieces.join('').match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
      const isLower = (word) => word === word.toLowerCase();
      expect(profileWords(pieces.join(''))).toMatchObject({
        words: words.map((word) => wordKey(word.toLowerCase())),
        longest: Math.max(0, ...words.map((word) => [...word].length)),
        lowerCase: words.filter((word) => isLower(word) && /^\p{Ll}/u.test(word)).length,
        capitalised: words.filter((word) => !isLower(word) && /^[\p{Lu}\p{Lt}]/u.test(word)).length,
        itemIds: words.filter((word) => /^[Qq]\d+$/.test(word)).length,
      });
    }),
    { seed: 1, numRuns: 500 },
  );
});
