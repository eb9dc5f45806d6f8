// A simulated Wikidata history that is quick to write. Its entities are as large as those of the real scholarly
// history, about 9 KB. It has the two shapes that strain a fan-out: one bot makes half of the edits, and one item has
// a very long history.
import { join } from 'node:path';
import { Random } from '../../shared/base/random.ts';
import type { Request } from '../../shared/engine/schedule/spec.ts';
import { formatTimestamp } from '../../shared/formats/tables/csv.ts';
import { storage } from '../../shared/storage/storage.ts';

const USUAL_HISTORY = 20;
const START = Date.UTC(2020, 0) / 1000;
const SECONDS = 3 * 365 * 86_400;
const REVISIONS_PER_WRITE = 200;
const REVISIONS_PER_EDITOR = 100;
const STATEMENTS = 10;
const LANGUAGES = [
  'ar',
  'ast',
  'bg',
  'ca',
  'cs',
  'da',
  'de',
  'el',
  'en',
  'es',
  'fr',
  'it',
  'nl',
  'pl',
  'pt',
  'ru',
  'sv',
  'uk',
];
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
  country: string;
  vandalism: boolean;
}

const term = (language: string, value: string): string =>
  `"${language}":{"language":"${language}","value":"${value}"}`;

const itemSnak = (property: string, item: number): string =>
  `{"snaktype":"value","property":"${property}","hash":"${String(item).padStart(40, '0')}","datavalue":{"value":{"entity-type":"item","numeric-id":${item},"id":"Q${item}"},"type":"wikibase-entityid"}}`;

/** An item with a label, descriptions, and one referenced statement for each of a few properties. */
class Item {
  label = 'Name';
  private readonly statements = new Map<string, string>();
  private readonly descriptions: string;
  private claims = '';

  constructor(
    private readonly id: string,
    random: Random,
  ) {
    const year = 1950 + random.below(70);
    this.descriptions = LANGUAGES.map((language) =>
      term(language, `simulated article published in ${year}`),
    ).join();
    for (let i = 1; i <= STATEMENTS; i++) this.state(`P${i}`, 1 + random.below(1000), i);
  }

  /** The statement takes the place of the oldest. */
  state(property: string, value: number, serial: number): void {
    const { statements } = this;
    const snaks = `"P248":[${itemSnak('P248', 1 + (value % 9))}],"P3452":[${itemSnak('P3452', value)}]`;
    const reference = `{"hash":"${String(serial).padStart(40, '0')}","snaks":{${snaks}},"snaks-order":["P248","P3452"]}`;
    const id = `${this.id}$${String(serial).padStart(36, '0')}`;
    statements.delete(property);
    statements.set(
      property,
      `"${property}":[{"mainsnak":${itemSnak(property, value)},"type":"statement","id":"${id}","rank":"normal","references":[${reference}]}]`,
    );
    const [oldest] = statements.keys();
    if (statements.size > STATEMENTS) statements.delete(oldest);
    this.claims = [...statements.values()].join();
  }

  get json(): string {
    return `{"type":"item","id":"${this.id}","labels":{${term('en', this.label)}},"descriptions":{${this.descriptions}},"aliases":[],"claims":{${this.claims}},"sitelinks":[]}`;
  }
}

/** Makes the next edit of an item. */
function drawEdit(item: Item, revision: number, size: number, random: Random): Edit {
  const kind = random.next();
  const editor = random.below(size / REVISIONS_PER_EDITOR);
  const isAnonymous = kind > 0.9;
  const vandalism = random.chance(isAnonymous ? 0.1 : kind < 0.5 ? 0 : 0.002);
  const label = `${vandalism && random.chance(0.5) ? 'LOL' : 'Name'} ${random.below(size)}`;
  const [name, id] = kind < 0.5 ? ['SimulatedBot', 1] : [`Editor ${editor}`, 2 + editor];
  const [property, value] = [`P${1 + random.below(50)}`, Math.floor(size ** random.next())];
  const setsLabel = random.chance(0.5);
  if (setsLabel) item.label = label;
  else item.state(property, value, STATEMENTS + revision);
  return {
    contributor: isAnonymous
      ? `<ip>10.${editor >> 16}.${(editor >> 8) & 255}.${editor & 255}</ip>`
      : `<username>${name}</username><id>${id}</id>`,
    comment: setsLabel
      ? `/* wbsetlabel-set:1|en */ ${label}`
      : `/* wbcreateclaim-create:1| */ [[Property:${property}]]: [[Q${value}]]`,
    country: isAnonymous ? COUNTRIES[editor % COUNTRIES.length] : ',',
    vandalism,
  };
}

/** Each page's revisions are spread evenly over the years, and ids rise with time. */
function* historyLines(size: number, longest: number, random: Random): Generator<Lines> {
  const usual = size - longest;
  const pages = usual / USUAL_HISTORY;
  yield HEADERS;
  for (let page = 0; page <= pages; page++) {
    yield [`<page><title>Q${page + 1}</title><ns>0</ns><id>${page + 1}</id>\n`, '', ''];
    const item = new Item(`Q${page + 1}`, random);
    const isLongest = page === pages;
    const idOf = (i: number): number =>
      isLongest ? 2 * Math.floor((i * usual) / longest) + 1 : 2 * (i * pages + page + 1);
    for (let i = 0; i < (isLongest ? longest : USUAL_HISTORY); i++) {
      const id = idOf(i);
      const { contributor, comment, country, vandalism } = drawEdit(item, id, size, random);
      const parent = i > 0 ? `<parentid>${idOf(i - 1)}</parentid>` : '';
      const time = formatTimestamp(START + Math.floor((id / 2 / usual) * SECONDS));
      yield [
        `<revision><id>${id}</id>${parent}<timestamp>${time}</timestamp><contributor>${contributor}</contributor><comment>${comment}</comment><model>wikibase-item</model><format>application/json</format><text>${item.json}</text><sha1>${id.toString(36).padStart(31, '0')}</sha1></revision>\n`,
        `${id},${vandalism ? 'T' : 'F'},F\n`,
        `${id},${country},${id % 10 === 0 ? 'mobile edit' : ''}\n`,
      ];
    }
    yield ['</page>\n', '', ''];
  }
  yield ['</mediawiki>\n', '', ''];
}

/** Writes `size` revisions, at least twice those of the `longest` history, with their truth and meta files. */
export async function writeLargeHistory(folder: string, size: number, longest: number): Promise<Request> {
  const [dump, truth, meta] = ['history.xml', 'truth.csv', 'meta.csv'].map((name) => join(folder, name));
  const sinks = await Promise.all([dump, truth, meta].map(storage.create));
  const held: Lines[] = [];
  const flush = async (): Promise<void> => {
    await Promise.all(sinks.map((sink, file) => sink.write(held.map((lines) => lines[file]).join(''))));
    held.length = 0;
  };
  for (const lines of historyLines(size, longest, new Random(1))) {
    if (held.push(lines) === REVISIONS_PER_WRITE) await flush();
  }
  await flush();
  await Promise.all(sinks.map((sink) => sink.close()));
  return { inputs: [dump], options: { truth, meta } };
}
