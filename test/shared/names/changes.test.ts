import fc from 'fast-check';
import { expect, it } from 'vitest';
import { changeAt, creation } from '../../../shared/formats/wikibase/change.ts';
import { describeChanges, idsIn, summarize, withNames } from '../../../shared/names/changes.ts';
import { markWords } from '../../../shared/report/queue-words.ts';

const names = new Map(
  Object.entries({
    P27: 'country of citizenship',
    P26: 'spouse',
    P580: 'start time',
    P248: 'stated in',
    Q34: 'Sweden',
    Q97: 'Atlantic Ocean',
    Q11573: 'metre',
    Q405: 'Moon',
    Q90: 'Paris',
    Q830149: 'Paris',
  }),
);
const statement = (key, before, after, statementId = 's') =>
  changeAt({ part: 'statement', key, statementId }, before, after);
const within = (part, snakProperty, before, after) =>
  changeAt({ part, key: 'P26', statementId: 's', snakProperty }, before, after);
const term = (part, key, before, after) => changeAt({ part, key }, before, after);
const said = (...changes) => summarize(describeChanges(changes, names));

it.each([
  ['+1946-06-14T00:00:00Z/11', '14 June 1946'],
  ['+1946-06-00T00:00:00Z/10', 'June 1946'],
  ['+1946-01-01T00:00:00Z/9', '1946'],
  ['+1946-00-00T00:00:00Z/8', '1940s'],
  ['+1900-00-00T00:00:00Z/7', '19th century'],
  ['+1201-00-00T00:00:00Z/7', '13th century'],
  ['+2001-00-00T00:00:00Z/6', '3rd millennium'],
  ['-0044-03-15T00:00:00Z/11/J', '15 March 44 BCE (Julian)'],
  ['+1.9[+1.8,+2.0]U11573', '1.9 metre (1.8 to 2.0)'],
  ['+6931000', '6,931,000'],
  ['-12345678901234567890.5', '-12,345,678,901,234,567,890.5'],
  ['@43.26/-10.92', '43.26° N, 10.92° W'],
  ['@-3/4/Q405', '3° S, 4° E on Moon'],
  ['de:Alte Brücke', 'Alte Brücke (German)'],
  ['https://example.org/a', 'https://example.org/a'],
  ['somevalue', 'unknown value'],
  ['novalue', 'no value'],
  ['Q404', 'Q404'],
])('reads the value %s as %s', (value, words) => {
  expect(said(statement('P9', null, value))).toBe(`adds P9: ${words}`);
});

it.each([
  [statement('P27', 'Q34', 'Q97'), 'country of citizenship: Sweden → Atlantic Ocean'],
  [term('label', 'de', 'Q34', '+5'), 'label (German): Q34 → +5'],
  [term('alias', 'mul', 'Bob', null), 'removes alias (all languages): Bob'],
  [term('sitelink', 'dewiki', null, 'Mostar'), 'adds sitelink (German Wikipedia): Mostar'],
  [term('sitelink', 'frwikiquote', 'A', 'B'), 'sitelink (French Wikiquote): A → B'],
  [term('sitelink', 'commonswiki', 'A', 'B'), 'sitelink (commonswiki): A → B'],
  [
    { ...within('rank', null, 'normal', 'preferred'), statementValue: 'Q90' },
    'spouse (Paris) › rank: normal → preferred',
  ],
  [
    changeAt({ part: 'qualifier', key: null, snakProperty: 'P580' }, null, 'Q90'),
    'adds qualifier › start time: Paris',
  ],
  [within('rank', null, 'normal', 'deprecated'), 'spouse › rank: normal → deprecated'],
  [within('qualifier', 'P580', null, '+1977-00-00T00:00:00Z/9'), 'adds spouse › start time: 1977'],
  [
    within('reference', null, 'P248=Q34; P9=a; b=c', null),
    'removes spouse › reference: stated in: Sweden; P9: a; b=c',
  ],
  [changeAt({ part: 'description', key: 'en' }, null, 'hi', 'change'), 'sets description (English): hi'],
  [changeAt({ part: 'entity', key: null }, null, 'Q34', 'change'), 'sets redirect: Sweden'],
  [creation(), 'creates the page'],
])('says what a change of each part did (%#)', (change, words) => {
  expect(said(change)).toBe(words);
});

it('shows the difference between two values that would read alike', () => {
  expect(said(statement('P9', 'Q90', 'Q830149'))).toBe('P9: Paris (Q90) → Paris (Q830149)');
  expect(said(statement('P9', '+1946-00-00T00:00:00Z/9', '+1946-01-01T00:00:00Z/9'))).toContain(
    '+1946-01-01',
  );
  expect(said(term('label', 'en', 'Bob', 'Bo\u200bb'))).toBe('label (English): Bob → Bo\\u200bb');
  expect(said(term('label', 'en', null, 'a\u202eb'))).toBe('adds label (English): a\\u202eb');
});

it('tells a statement with its qualifiers and references as one change, and asks only for the names in that', () => {
  const changes = [
    statement('P26', null, 'Q1'),
    within('qualifier', 'P580', null, '+1977-04-07T00:00:00Z/11'),
    within('reference', null, null, 'P248=Q2'),
    statement('P27', 'Q34', 'Q97', 't'),
  ];
  expect(said(...changes)).toBe(
    'country of citizenship: Sweden → Atlantic Ocean; adds spouse: Q1 (with start time: 7 April 1977, 1 reference)',
  );
  expect(idsIn(changes).sort()).toEqual(['P26', 'P27', 'P580', 'Q1', 'Q34', 'Q97']);
});

it("tells one language's aliases together, so that many that go do not hide one that comes", () => {
  const gone = [...'abcdefg'].map((alias) => term('alias', 'en', alias, null));
  expect(said(...gone, term('alias', 'en', null, 'poop'))).toBe(
    'alias (English): a | b | c | d | e | f | g → poop',
  );
});

it("tells one qualifier's values together", () => {
  const values = ['Q34', 'Q97'].map((value) => within('qualifier', 'P27', value, null));
  expect(said(...values, within('qualifier', 'P9', null, 'x'))).toBe(
    'removes spouse › country of citizenship: Sweden | Atlantic Ocean; adds spouse › P9: x',
  );
});

it('says how much a summary leaves out', () => {
  const aliases = [...'abcdefg'].map((alias) => term('alias', `${alias}xx`, null, alias));
  expect(summarize(describeChanges(aliases, names), 10)).toMatch(/: e; and 12 more changes$/);
  expect(said(term('alias', 'en', null, '😀'.repeat(503)))).toMatch(/😀… \(3 more characters\)$/u);
});

it('names the ids in a reason or a comment, but not those in an address', () => {
  expect(withNames('[[Property:P27]]: [[Q97|x]], P26 and Q7 at https://a.example/Q34', names)).toBe(
    'country of citizenship: Atlantic Ocean, spouse and Q7 at https://a.example/Q34',
  );
});

it('marks the words that differ, in any script', () => {
  expect(markWords('Taylor Swift', 'Taylor Resentida Swift')).toEqual([
    ['Taylor Swift'],
    ['Taylor ', 'Resentida', ' Swift'],
  ]);
  expect(markWords('東京の村', '東京の川')[1]).toEqual(['東京の', '川', '']);
  expect(markWords('a b', 'b a')[1]).toEqual(['', 'b a', '']);
});

it('loses no letter in marking, and marks something exactly when the texts differ', () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'b', ' ', ',', '川', '😀') });
  fc.assert(
    fc.property(text, text, (before, after) => {
      const sides = markWords(before, after);
      expect(sides.map((side) => side.join(''))).toEqual([before, after]);
      expect(sides.some((side) => side.length > 1)).toBe(before !== after);
    }),
    { seed: 1 },
  );
});
