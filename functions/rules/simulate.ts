import { join } from 'node:path';
import { Random } from '../../shared/base/random.ts';
import type { Demo, DemoRequest } from '../../shared/engine/api/job.ts';
import { storage } from '../../shared/storage/storage.ts';

const DEFAULT_FACTS = 20_000;
const COUNTRIES = 40;
/** A knowledge base is incomplete: this share of what is true is in it. */
const KNOWN = 0.8;
const HELD_OUT = 0.02;
const LINES_PER_WRITE = 10_000;

type State = (subject: string, relation: string, object: string) => void;

/** Cities and countries differ greatly in size, so that the graph has hubs. */
function placesOf(cities: number, random: Random): { pickCity(): number; countryOf: number[] } {
  const skewed = (count: number): number => Math.floor(count * random.next() ** 3);
  return {
    pickCity: () => skewed(cities),
    countryOf: Array.from({ length: cities }, () => skewed(COUNTRIES)),
  };
}

function stateFamily(
  family: number,
  { pickCity, countryOf }: ReturnType<typeof placesOf>,
  random: Random,
  state: State,
): void {
  const home = pickCity();
  const members = Array.from({ length: 2 + random.below(4) }, (_, i) => `person_${family}_${i}`);
  state(members[0], 'isMarriedTo', members[1]);
  state(members[1], 'isMarriedTo', members[0]);
  for (const [i, person] of members.entries()) {
    const isChild = i >= 2;
    const born = random.chance(isChild ? 0.8 : 0.4) ? home : pickCity();
    const lives = random.chance(isChild ? 0.5 : 0.95) ? home : pickCity();
    if (isChild) for (const parent of members.slice(0, 2)) state(parent, 'hasChild', person);
    state(person, 'wasBornIn', `city_${born}`);
    state(person, 'livesIn', `city_${lives}`);
    state(person, 'isCitizenOf', `country_${countryOf[random.chance(0.85) ? born : lives]}`);
    if (random.chance(0.5)) state(person, 'worksAt', `firm_${random.chance(0.8) ? lives : pickCity()}`);
  }
}

/** Writes about `size` facts on families, cities and firms, and a few more that are held out. */
export async function simulate({ folder, size = DEFAULT_FACTS, seed }: DemoRequest): Promise<Demo> {
  const random = new Random(seed);
  const sinks = await Promise.all(
    ['facts.tsv', 'held-out.tsv'].map((name) => storage.create(join(folder, name))),
  );
  const lines: string[][] = [[], []];
  let written = 0;
  const state: State = (subject, relation, object) => {
    const draw = random.next();
    if (draw < KNOWN + HELD_OUT)
      lines[draw < KNOWN ? 0 : 1].push(`<${subject}>\t<${relation}>\t<${object}>\n`);
    if (draw < KNOWN) written++;
  };

  const places = placesOf(Math.ceil(size / 100), random);
  for (const [city, country] of places.countryOf.entries()) {
    state(`city_${city}`, 'isLocatedIn', `country_${country}`);
    state(`firm_${city}`, 'hasSeatIn', `city_${city}`);
  }
  const flush = (): Promise<unknown> =>
    Promise.all(sinks.map((sink, i) => sink.write(lines[i].splice(0).join(''))));
  for (let family = 0; written < size; family++) {
    stateFamily(family, places, random, state);
    if (lines[0].length >= LINES_PER_WRITE) await flush();
  }
  await flush();
  await Promise.all(sinks.map((sink) => sink.close()));
  return { inputs: [sinks[0].location], options: { test: sinks[1].location } };
}
