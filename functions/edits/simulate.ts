import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Random } from '../../shared/base/random.ts';
import type { Demo, DemoRequest } from '../../shared/engine/api/job.ts';
import { type EditRecord, formatEditLine, type Label } from '../../shared/formats/edit-lines.ts';

const list = (text: string): string[] => text.split(', ');

const PLACES = list(
  'Alder, Brack, Corve, Dunmere, Elsing, Farrow, Glaston, Harle, Ivel, Jesmond, Kestle, Lydden',
);
const KINDS = list('Castle, Railway, River, Abbey, Observatory, College, Bridge, Football Club');
const SUBJECTS = list(
  'The main hall, The northern branch, A second tower, The old harbour, The archive, The east wing',
);
const VERBS = list('was opened, was rebuilt, was surveyed, was extended, was closed, was sold, was restored');
const SECTIONS = list('History, Design, Later years, Notable people');
const PRAISE = list(
  'is widely seen as the finest in the world, is truly amazing, is a must for every visitor, is the best',
);
const TAUNTS = list(
  'is so stupid lol, smells like poop, was built by my mom, sucks!!!, is haunted by Kevin haha, HI EVERYONE',
);
const ANY_COMMENT = list(', , , fixed typo, added content, update');

/** Changes a line of an article. */
type Rewrite = (line: string, random: Random) => string;

const year = (random: Random): number => 1700 + random.below(320);
const sentence = (random: Random): string =>
  `${random.pick(SUBJECTS)} ${random.pick(VERBS)} in ${year(random)}.`;
const citation = (random: Random): string =>
  `<ref>{{cite book |title=A History of ${random.pick(PLACES)} |page=${1 + random.below(400)}}}</ref>`;

const cite: Rewrite = (line, random) => `${line} ${sentence(random)}${citation(random)}`;
const linkUp: Rewrite = (line) => line.replace(/in (\d+)/, 'in [[$1]]');
const extend: Rewrite = (line, random) => `${line} ${sentence(random)}`;
const redate: Rewrite = (line, random) => line.replace(/\d{4}/, String(year(random)));
const shorten: Rewrite = (line) => line.slice(0, line.indexOf('.') + 1);
const praise: Rewrite = (line, random) => `${line} It ${random.pick(PRAISE)}.`;
const taunt: Rewrite = (line, random) => `${line} it ${random.pick(TAUNTS)}`;
const mash: Rewrite = (line, random) =>
  line + Array.from({ length: 5 + random.below(20) }, () => random.pick('asdfghjkl')).join('');

/** Every label shares some edits with the others, so that no model can be perfect. */
const HABITS: Record<Label, { rewrites: Rewrite[]; comments: string[]; anonymous: number }> = {
  safe: {
    rewrites: [cite, cite, cite, linkUp, linkUp, extend, redate, shorten],
    comments: [...ANY_COMMENT, ...list('ce, per source, add ref, wikify, trim per talk page')],
    anonymous: 0.15,
  },
  unsafe: { rewrites: [praise, praise, extend, redate, shorten], comments: ANY_COMMENT, anonymous: 0.6 },
  vandal: {
    rewrites: [taunt, taunt, taunt, mash, redate, shorten],
    comments: [...ANY_COMMENT, 'the truth'],
    anonymous: 0.8,
  },
};

function simulateEdit(id: number, random: Random): EditRecord {
  const label = random.chance(0.75) ? 'safe' : random.chance(0.6) ? 'unsafe' : 'vandal';
  const { rewrites, comments, anonymous } = HABITS[label];
  const title = `${random.pick(PLACES)} ${random.pick(KINDS)}`;
  const paragraphs = SECTIONS.map(() =>
    Array.from({ length: 2 + random.below(4) }, () => sentence(random)).join(' '),
  );
  const changed = random.below(SECTIONS.length);
  const article = (texts: string[]): string =>
    [`'''${title}''' is a made-up place.`, ...texts.map((text, i) => `== ${SECTIONS[i]} ==\n${text}`)].join(
      '\n\n',
    );
  return {
    id,
    title,
    user: random.chance(anonymous)
      ? `192.0.2.${random.below(256)}`
      : `${random.pick(PLACES)}er${random.below(90)}`,
    comment: `${random.chance(0.5) ? `/* ${SECTIONS[changed]} */ ` : ''}${random.pick(comments)}`.trim(),
    time: Date.UTC(2024, 0) / 1000 + 30 * id,
    url: null,
    label,
    oldText: article(paragraphs),
    newText: article(paragraphs.with(changed, random.pick(rewrites)(paragraphs[changed], random))),
  };
}

export function* simulateEdits(count: number, seed: number): Generator<EditRecord> {
  const random = new Random(seed);
  for (let id = 1; id <= count; id++) yield simulateEdit(id, random);
}

/** A stream capture of made-up edits to made-up articles. */
export async function simulate({ folder, size = 2000, seed }: DemoRequest): Promise<Demo> {
  const file = join(folder, 'edits.jsonl');
  await pipeline(function* () {
    for (const edit of simulateEdits(size, seed)) yield formatEditLine(edit);
  }, createWriteStream(file));
  return { inputs: [file] };
}
