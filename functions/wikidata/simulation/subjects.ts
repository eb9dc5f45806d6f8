// What the simulated items are about: made-up people, villages and films, described with Wikidata's real properties.
import type { Random } from '../../../shared/base/random.ts';
import { amountValue, dayValue, itemValue, type Snaks, textValue, type Value } from './entity.ts';
import { graffiti, nameIn, skewed } from './vocabulary.ts';

type Named = Record<string, string>;

const CLASSES: Named = { Q5: 'human', Q532: 'village', Q11424: 'film' };
const GENDERS: Named = { Q6581097: 'male', Q6581072: 'female' };
const COUNTRIES: Named = {
  Q30: 'United States',
  Q183: 'Germany',
  Q142: 'France',
  Q29: 'Spain',
  Q34: 'Sweden',
  Q17: 'Japan',
  Q96: 'Mexico',
  Q668: 'India',
  Q155: 'Brazil',
  Q1033: 'Nigeria',
};
const OCCUPATIONS: Named = {
  Q82955: 'politician',
  Q937857: 'association football player',
  Q33999: 'actor',
  Q36180: 'writer',
  Q177220: 'singer',
  Q1028181: 'painter',
  Q169470: 'physicist',
};
const GENRES: Named = {
  Q130232: 'drama film',
  Q157443: 'comedy film',
  Q93204: 'documentary film',
  Q200092: 'horror film',
};
/** What vandals put in the place of a country or an occupation. */
const ABSURD: Named = {
  Q97: 'Atlantic Ocean',
  Q111: 'Mars',
  Q405: 'Moon',
  Q144: 'dog',
  Q146: 'house cat',
  Q177: 'pizza',
  Q503: 'banana',
  Q10998: 'potato',
  Q7857: 'toilet',
  Q7358: 'clown',
};
const SOURCES: Named = {
  Q36578: 'Integrated Authority File',
  Q54919: 'Virtual International Authority File',
};
const UNITS: Named = { Q174728: 'centimetre', Q11573: 'metre', Q7727: 'minute' };
const OF_REFERENCES: Named = {
  P248: 'stated in',
  P854: 'reference URL',
  P813: 'retrieved',
  P585: 'point in time',
};

/** Far above Wikidata's own, so that no simulated item has the id of a real one. */
const FIRST_ITEM = 900_000_000;

export const itemId = (number: number): string => `Q${FIRST_ITEM + number}`;

export interface Property {
  id: string;
  name: string;
  /** How many statements an item may have of it. */
  most: number;
  /** `number` is that of the item in hand. */
  usual(random: Random, number: number): Value;
  absurd(random: Random): Value;
}

export interface Subject {
  instanceOf: Property;
  properties: Property[];
  /** In English. */
  describe(random: Random): string;
}

function oneOf(named: Named, random: Random): string {
  const ids = Object.keys(named);
  return ids[Math.floor(ids.length * random.next() ** 1.5)];
}

const absurdItem = (random: Random): Value => itemValue(random.pick(Object.keys(ABSURD)));

const choice = (id: string, name: string, values: Named, most = 1): Property => ({
  id,
  name,
  most,
  usual: (random) => itemValue(oneOf(values, random)),
  absurd: absurdItem,
});

/** Points to a simulated item of a subject, among those that come before, so that the input has its name. */
const pointer = (id: string, name: string, subject: number, most = 1): Property => ({
  id,
  name,
  most,
  usual: (random, number) =>
    itemValue(itemId(1 + subject + SUBJECTS.length * skewed(random, number / SUBJECTS.length))),
  absurd: absurdItem,
});

const dayIn = (from: number, years: number, random: Random): Value =>
  dayValue(from + random.below(years), 1 + random.below(12), 1 + random.below(28));

const day = (id: string, name: string, from: number): Property => ({
  id,
  name,
  most: 1,
  usual: (random) => dayIn(from, 70, random),
  absurd: (random) => dayIn(random.pick([1066, 1492, 2069, 3000]), 1, random),
});

const amount = (id: string, name: string, [least, most]: number[], unit?: string): Property => ({
  id,
  name,
  most: 1,
  usual: (random) => amountValue(least + random.below(most - least), unit),
  absurd: (random) => amountValue(random.pick([0, 1, 69, 420, 9999999]), unit),
});

const text = (id: string, name: string, datatype: string, usual: (random: Random) => string): Property => ({
  id,
  name,
  most: 1,
  usual: (random) => textValue(usual(random), datatype),
  absurd: (random) => textValue(graffiti(random), datatype),
});

const identifier = (id: string, name: string): Property =>
  text(id, name, 'external-id', (random) => String(10_000_000 + random.below(90_000_000)));

const address = (random: Random): string =>
  `https://${nameIn('en', random).replace(' ', '-').toLowerCase()}.example/`;

const OF_ALL = [
  text('P373', 'Commons category', 'string', (random) => nameIn('en', random)),
  text('P18', 'image', 'commonsMedia', (random) => `${nameIn('en', random)} ${2000 + random.below(24)}.jpg`),
  text('P856', 'official website', 'url', address),
  identifier('P214', 'VIAF cluster ID'),
  identifier('P227', 'GND ID'),
];

const instanceOf = (id: string): Property => choice('P31', 'instance of', { [id]: CLASSES[id] });
const nameOfOne = (named: Named, random: Random): string => named[oneOf(named, random)];
const [PERSON, VILLAGE] = [0, 1];

const SUBJECTS: Subject[] = [
  {
    instanceOf: instanceOf('Q5'),
    properties: [
      choice('P21', 'sex or gender', GENDERS),
      choice('P27', 'country of citizenship', COUNTRIES, 2),
      choice('P106', 'occupation', OCCUPATIONS, 4),
      day('P569', 'date of birth', 1930),
      pointer('P19', 'place of birth', VILLAGE),
      pointer('P26', 'spouse', PERSON, 2),
      amount('P2048', 'height', [150, 200], 'Q174728'),
      ...OF_ALL,
    ],
    describe: (random) => `${nameOfOne(OCCUPATIONS, random)} from ${nameOfOne(COUNTRIES, random)}`,
  },
  {
    instanceOf: instanceOf('Q532'),
    properties: [
      choice('P17', 'country', COUNTRIES),
      { ...amount('P1082', 'population', [80, 9000]), most: 5 },
      amount('P2044', 'elevation above sea level', [2, 1800], 'Q11573'),
      pointer('P6', 'head of government', PERSON, 3),
      day('P571', 'inception', 1750),
      identifier('P1566', 'GeoNames ID'),
      ...OF_ALL,
    ],
    describe: (random) => `village in ${nameIn('en', random)}, ${nameOfOne(COUNTRIES, random)}`,
  },
  {
    instanceOf: instanceOf('Q11424'),
    properties: [
      choice('P495', 'country of origin', COUNTRIES, 2),
      choice('P136', 'genre', GENRES, 2),
      pointer('P57', 'director', PERSON),
      pointer('P161', 'cast member', PERSON, 8),
      day('P577', 'publication date', 1950),
      amount('P2047', 'duration', [70, 160], 'Q7727'),
      ...OF_ALL,
    ],
    describe: (random) =>
      `${1950 + random.below(70)} ${nameOfOne(GENRES, random)} by ${nameIn('en', random)}`,
  },
];

export const numberOf = (id: string): number => Number(id.slice(1)) - FIRST_ITEM;

export const subjectOf = (id: string): Subject =>
  SUBJECTS[(numberOf(id) + SUBJECTS.length - 1) % SUBJECTS.length];

export function reference(random: Random): Snaks {
  const source: Snaks[number] = random.chance(0.6)
    ? ['P248', itemValue(oneOf(SOURCES, random))]
    : ['P854', textValue(address(random), 'url')];
  return [source, ['P813', dayIn(2018, 5, random)]];
}

export const qualifiers = (random: Random): Snaks => [['P585', dayIn(1990, 33, random)]];

/** The English names of the properties and real items that simulated items use, by id. */
export function simulatedNames(): Map<string, string> {
  const properties = SUBJECTS.flatMap((subject) => [subject.instanceOf, ...subject.properties]);
  const named = [OF_REFERENCES, CLASSES, GENDERS, COUNTRIES, OCCUPATIONS, GENRES, ABSURD, SOURCES, UNITS];
  return new Map([
    ...properties.map(({ id, name }): [string, string] => [id, name]),
    ...named.flatMap(Object.entries),
  ]);
}
