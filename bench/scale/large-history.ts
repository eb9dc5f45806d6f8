// A Wikidata history with entities of one label, so that ten million revisions are quick to write. It has the
// two shapes that strain a fan-out: one bot makes half of the edits, and one item has a very long history.
import { join } from 'node:path';
import { Random } from '../../shared/base/random.ts';
import type { Request } from '../../shared/engine/schedule/spec.ts';
import { formatTimestamp } from '../../shared/formats/tables/csv.ts';
import { storage } from '../../shared/storage/storage.ts';

export const LONGEST_HISTORY = 200_000;
const USUAL_HISTORY = 20;
const START = Date.UTC(2020, 0) / 1000;
const SECONDS = 3 * 365 * 86_400;
const REVISIONS_PER_WRITE = 2000;
const REVISIONS_PER_EDITOR = 100;
const COUNTRIES = ['DE,EU', 'US,NA', 'IN,AS', 'BR,SA'];

const HEADERS = [
  '<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" version="0.11">\n<siteinfo><sitename>Simulated Wikidata</sitename></siteinfo>\n',
  'REVISION_ID,ROLLBACK_REVERTED,UNDO_RESTORE_REVERTED\n',
  'REVISION_ID,USER_COUNTRY_CODE,USER_CONTINENT_CODE,REVISION_TAGS\n',
];

/** What is added to the dump, the truth file and the meta file. */
type Lines = string[];

interface Edit {
  contributor: string;
  comment: string;
  label: string;
  country: string;
  vandalism: boolean;
}

function drawEdit(size: number, random: Random): Edit {
  const kind = random.next();
  const editor = random.below(size / REVISIONS_PER_EDITOR);
  const isAnonymous = kind > 0.9;
  const vandalism = random.chance(isAnonymous ? 0.1 : kind < 0.5 ? 0 : 0.002);
  const label = `${vandalism && random.chance(0.5) ? 'LOL' : 'Name'} ${random.below(size)}`;
  const [name, id] = kind < 0.5 ? ['SimulatedBot', 1] : [`Editor ${editor}`, 2 + editor];
  const value = Math.floor(size ** random.next());
  return {
    contributor: isAnonymous
      ? `<ip>10.${editor >> 16}.${(editor >> 8) & 255}.${editor & 255}</ip>`
      : `<username>${name}</username><id>${id}</id>`,
    comment: random.chance(0.5)
      ? `/* wbsetlabel-set:1|en */ ${label}`
      : `/* wbcreateclaim-create:1| */ [[Property:P${1 + random.below(50)}]]: [[Q${value}]]`,
    label,
    country: isAnonymous ? COUNTRIES[editor % COUNTRIES.length] : ',',
    vandalism,
  };
}

/** Each page's revisions are spread evenly over the years, and ids rise with time. */
function* historyLines(size: number, random: Random): Generator<Lines> {
  const usual = size - LONGEST_HISTORY;
  const pages = usual / USUAL_HISTORY;
  yield HEADERS;
  for (let page = 0; page <= pages; page++) {
    yield [`<page><title>Q${page + 1}</title><ns>0</ns><id>${page + 1}</id>\n`, '', ''];
    const isLongest = page === pages;
    const idOf = (i: number): number =>
      isLongest ? 2 * Math.floor((i * usual) / LONGEST_HISTORY) + 1 : 2 * (i * pages + page + 1);
    for (let i = 0; i < (isLongest ? LONGEST_HISTORY : USUAL_HISTORY); i++) {
      const id = idOf(i);
      const { contributor, comment, label, country, vandalism } = drawEdit(size, random);
      const parent = i > 0 ? `<parentid>${idOf(i - 1)}</parentid>` : '';
      const time = formatTimestamp(START + Math.floor((id / 2 / usual) * SECONDS));
      const json = `{"type":"item","labels":{"en":{"language":"en","value":"${label}"}}}`;
      yield [
        `<revision><id>${id}</id>${parent}<timestamp>${time}</timestamp><contributor>${contributor}</contributor><comment>${comment}</comment><model>wikibase-item</model><format>application/json</format><text>${json}</text><sha1>${id.toString(36).padStart(31, '0')}</sha1></revision>\n`,
        `${id},${vandalism ? 'T' : 'F'},F\n`,
        `${id},${country},${id % 10 === 0 ? 'mobile edit' : ''}\n`,
      ];
    }
    yield ['</page>\n', '', ''];
  }
  yield ['</mediawiki>\n', '', ''];
}

/** Writes `size` revisions, at least twice the longest history, with their truth and meta files. */
export async function writeLeanHistory(folder: string, size: number): Promise<Request> {
  const [dump, truth, meta] = ['history.xml', 'truth.csv', 'meta.csv'].map((name) => join(folder, name));
  const sinks = await Promise.all([dump, truth, meta].map(storage.create));
  const held: Lines[] = [];
  const flush = async (): Promise<void> => {
    await Promise.all(sinks.map((sink, file) => sink.write(held.map((lines) => lines[file]).join(''))));
    held.length = 0;
  };
  for (const lines of historyLines(size, new Random(1))) {
    if (held.push(lines) === REVISIONS_PER_WRITE) await flush();
  }
  await flush();
  await Promise.all(sinks.map((sink) => sink.close()));
  return { inputs: [dump], options: { truth, meta } };
}
