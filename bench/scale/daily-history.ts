// Wikidata's daily dumps, simulated at any scale. As there, the wiki is older than the first dump, and has some
// 230 items for each of a day's edits. So most items are new to a young ledger, and a few are edited all the time.
import { createHash } from 'node:crypto';
import { hashNumber, Random } from '../../shared/base/random.ts';
import { formatTimestamp } from '../../shared/formats/tables/csv.ts';
import { storage } from '../../shared/storage/storage.ts';

const ITEMS_PER_EDIT = 230;
/** A fifth of the sessions go to one item in a thousand. */
const POPULAR = { sessions: 0.2, items: 0.001 };
const STATEMENTS = 6;
const START = Date.UTC(2026, 0) / 1000;
const DAY = 86_400;
const PAGES_PER_WRITE = 1000;

const valueAt = (item: number, place: number, version: number): number =>
  1 +
  (hashNumber(item, 1000 * place + Math.floor((version + STATEMENTS - 1 - place) / STATEMENTS)) % 200_000);

/** A template for JSON in XML. Escaping each revision's text would take longer than the runs that are measured. */
const escapedParts = new Map<TemplateStringsArray, string[]>();
function json(parts: TemplateStringsArray, ...values: (string | number)[]): string {
  const escaped = escapedParts.get(parts) ?? parts.map((part) => part.replaceAll('"', '&quot;'));
  escapedParts.set(parts, escaped);
  return escaped.reduce((text, part, i) => `${text}${values[i - 1]}${part}`);
}

/** Each version changes one statement, in turn. */
function entityJson(item: number, version: number, description: string): string {
  const claims = Array.from({ length: STATEMENTS }, (_, place) => {
    const [property, value] = [`P${31 + place}`, valueAt(item, place, version)];
    const snak = json`{"snaktype":"value","property":"${property}","datavalue":{"value":{"entity-type":"item","numeric-id":${value},"id":"Q${value}"},"type":"wikibase-entityid"}}`;
    return json`"${property}":[{"mainsnak":${snak},"type":"statement","id":"Q${item}$${hashNumber(item, place)}","rank":"normal"}]`;
  });
  const term = (value: string): string => json`{"en":{"language":"en","value":"${value}"}}`;
  return json`{"type":"item","id":"Q${item}","labels":${term(`Name ${item}`)},"descriptions":${term(description)},"aliases":[],"claims":{${claims.join()}},"sitelinks":[]}`;
}

/** One day after another. */
export class DailyHistory {
  private readonly random = new Random(1);
  private readonly known = new Map<number, { version: number; lastId: number }>();
  private day = 0;

  constructor(
    readonly revisionsPerDay: number,
    private readonly items = ITEMS_PER_EDIT * revisionsPerDay,
  ) {}

  async writeNextDay(location: string): Promise<void> {
    const pages = new Map<number, string[]>();
    for (let done = 0; done < this.revisionsPerDay; ) done += this.addSession(pages, done);
    this.day++;
    const sink = await storage.create(location);
    let xml = '<mediawiki version="0.11">\n<siteinfo><sitename>Simulated Wikidata</sitename></siteinfo>\n';
    for (const [i, [item, revisions]] of [...pages].sort(([a], [b]) => a - b).entries()) {
      xml += `<page><title>Q${item}</title><ns>0</ns><id>${item}</id>\n${revisions.join('')}</page>\n`;
      if (i % PAGES_PER_WRITE > 0) continue;
      await sink.write(xml);
      xml = '';
    }
    await sink.write(`${xml}</mediawiki>\n`);
    await sink.close();
  }

  /** Returns how many revisions it has. */
  private addSession(pages: Map<number, string[]>, done: number): number {
    const { random, revisionsPerDay } = this;
    const item = 1 + random.below(random.chance(POPULAR.sessions) ? POPULAR.items * this.items : this.items);
    const state = this.known.get(item) ?? { version: 0, lastId: item };
    const revisions = pages.get(item) ?? [];
    this.known.set(item, state);
    pages.set(item, revisions);
    let count = 0;
    const add = (contributor: string, comment: string, description = 'a simulated thing'): void => {
      const id = this.items + this.day * revisionsPerDay + done + ++count;
      const time = formatTimestamp(
        START + Math.floor(DAY * (this.day + (done + count - 1) / revisionsPerDay)),
      );
      const sha1 = createHash('sha1').update(String(id)).digest('hex');
      revisions.push(
        `<revision><id>${id}</id><parentid>${state.lastId}</parentid><timestamp>${time}</timestamp><contributor>${contributor}</contributor><comment>${comment}</comment><model>wikibase-item</model><format>application/json</format><text>${entityJson(item, state.version, description)}</text><sha1>${sha1.slice(-31)}</sha1></revision>\n`,
      );
      state.lastId = id;
    };

    const editor = Math.floor(revisionsPerDay ** random.next());
    const account = `<username>Editor ${editor}</username><id>${editor}</id>`;
    if (random.chance(0.005) && done + 2 <= revisionsPerDay) {
      const ip = `10.${random.below(256)}.${random.below(256)}.${random.below(256)}`;
      add(`<ip>${ip}</ip>`, '/* wbsetdescription-set:1|en */ LOL', 'LOL');
      add(account, `Reverted edits by [[Special:Contributions/${ip}|${ip}]] ([[User talk:${ip}|talk]])`);
      return count;
    }
    do {
      const place = state.version++ % STATEMENTS;
      add(
        account,
        `/* wbsetclaim-update:2||1 */ [[Property:P${31 + place}]]: [[Q${valueAt(item, place, state.version)}]]`,
      );
    } while (random.chance(0.5) && done + count < revisionsPerDay);
    return count;
  }
}
