import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Random } from '../../shared/base/random.ts';
import type { Demo, DemoRequest } from '../../shared/engine/api/job.ts';
import { escapeText } from '../../shared/formats/mediawiki/escapes.ts';
import { formatTimestamp } from '../../shared/formats/tables/csv.ts';

/** Each subject has its pages, and the words in which they are written. */
const SUBJECTS = [
  {
    titles: 'Rocket,Orbit,Moon,Satellite,Telescope,Comet,Mars,Astronaut,Galaxy,Launch pad',
    words:
      'launch thrust orbit engine stage fuel planet gravity crater probe star light mission capsule velocity sky',
  },
  {
    titles: 'Bread,Cheese,Olive oil,Soup,Oven,Yeast,Tomato,Spice,Pasta,Vinegar',
    words:
      'flour bake salt simmer dough taste recipe kitchen ferment sauce roast butter dish herb meal crust',
  },
  {
    titles: 'Violin,Piano,Opera,Jazz,Orchestra,Melody,Choir,Rhythm,Guitar,Symphony',
    words: 'chord string concert tempo note compose voice harmony scale tune bow stage song key player solo',
  },
  {
    titles: 'Castle,Knight,Holy Grail,Monastery,Crusade,Feudalism,Cathedral,Plague,Guild,Siege',
    words:
      'king lord medieval sword abbey tower legend relic vassal charter wall monk battle throne court realm',
  },
  {
    titles: 'Whale,Coral reef,Tide,Plankton,Shark,Ocean,Estuary,Kelp,Octopus,Seabird',
    words: 'water current deep fish shore salt species wave reef swim coast marine prey shell lagoon habitat',
  },
].map(({ titles, words }) => ({ titles: titles.split(','), words: words.split(' ') }));

const COMMON_WORDS = 'the the of of and a in is to with from its'.split(' ');
const VANDALISM = ['', 'lol [[[[ {{{', '#REDIRECT [[Cheese]]'];
const SECONDS_TO_REVERT = 600;
const DEFAULT_REVISIONS = 2000;
const REVISIONS_PER_PAGE = 40;
const MOST_PARAGRAPHS = 7;
const [START, END] = [Date.UTC(2004, 0) / 1000, Date.UTC(2024, 0) / 1000];

const HEADER = `<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" version="0.11" xml:lang="en">
  <siteinfo>
    <sitename>Simulated wiki</sitename>
    <case>first-letter</case>
    <namespaces>
      <namespace key="0" />
      <namespace key="6">File</namespace>
      <namespace key="14">Category</namespace>
    </namespaces>
  </siteinfo>
`;

/** A wiki whose pages grow, are rewritten and vandalised, and mostly link within their own subject. */
class SimulatedWiki {
  private revisionId = 0;

  constructor(
    private readonly random: Random,
    private readonly pages: number,
  ) {}

  *dump(revisions: number): Generator<string> {
    yield HEADER;
    for (let page = 0; page < this.pages; page++) {
      const share = Math.floor((revisions + page) / this.pages);
      if (share > 0) yield this.pageXml(page, share);
    }
    yield '</mediawiki>\n';
  }

  private titleOf(page: number): string {
    const { titles } = SUBJECTS[page % SUBJECTS.length];
    const index = Math.floor(page / SUBJECTS.length);
    const round = Math.floor(index / titles.length);
    return titles[index % titles.length] + (round > 0 ? ` (${round + 1})` : '');
  }

  private words(page: number, count: number): string {
    const { random } = this;
    const { words } = SUBJECTS[page % SUBJECTS.length];
    return Array.from({ length: count }, () => random.pick(random.chance(0.3) ? COMMON_WORDS : words)).join(
      ' ',
    );
  }

  /** A link is described in the words of its target's subject, so a page drifts towards what it links to. */
  private paragraph(page: number): string {
    const { random } = this;
    const any = random.below(this.pages);
    const kindred = any - (any % SUBJECTS.length) + (page % SUBJECTS.length);
    const target = random.chance(0.1) ? any : kindred;
    const title = this.titleOf(target);
    const link = random.pick([
      title,
      `${title}|${this.words(target, 2)}`,
      `${title.replaceAll(' ', '_')}#History`,
    ]);
    return `${this.words(page, 12)} [[${link}]] ${this.words(target, 12)}.`;
  }

  private *texts(page: number): Generator<{ text: string; vandalised?: true }, never> {
    const { random } = this;
    const infobox = `{{Infobox topic\n| name = ${this.titleOf(page)}\n| known_for = ${this.words(page, 4)}\n}}`;
    const paragraphs = [this.paragraph(page)];
    for (;;) {
      yield { text: [infobox, ...paragraphs, '[[Category:Simulated]]'].join('\n\n') };
      if (random.chance(0.04)) yield { text: random.pick(VANDALISM), vandalised: true };
      else if (paragraphs.length < MOST_PARAGRAPHS && random.chance(0.35))
        paragraphs.push(this.paragraph(page));
      else if (random.chance(0.4)) paragraphs[random.below(paragraphs.length)] = this.paragraph(page);
      else paragraphs[0] = `${this.words(page, 2)} ${paragraphs[0].slice(paragraphs[0].indexOf(' ') + 1)}`;
    }
  }

  private pageXml(page: number, count: number): string {
    const born = START + this.random.next() ** 2 * (END - START) * 0.6;
    const times = Array.from({ length: count }, () => Math.floor(born + this.random.next() * (END - born)));
    const texts = this.texts(page);
    let revertAt = Infinity;
    const revisions = times
      .sort((a, b) => a - b)
      .map((planned) => {
        const { text, vandalised } = texts.next().value;
        const time = Math.min(planned, revertAt);
        revertAt = vandalised ? time + SECONDS_TO_REVERT : Infinity;
        return `    <revision>
      <id>${++this.revisionId}</id>
      <timestamp>${formatTimestamp(time)}</timestamp>
      <contributor><ip>192.0.2.1</ip></contributor>
      <text xml:space="preserve">${escapeText(text)}</text>
    </revision>\n`;
      });
    const header = `    <title>${this.titleOf(page)}</title>\n    <ns>0</ns>\n    <id>${page + 1}</id>\n`;
    return `  <page>\n${header}${revisions.join('')}  </page>\n`;
  }
}

/** `size` is the number of revisions. */
export async function simulate({ folder, size = DEFAULT_REVISIONS, seed }: DemoRequest): Promise<Demo> {
  const file = join(folder, 'wiki-history.xml');
  const pages = Math.max(2 * SUBJECTS.length, Math.round(size / REVISIONS_PER_PAGE));
  await pipeline(new SimulatedWiki(new Random(seed), pages).dump(size), createWriteStream(file));
  return { inputs: [file] };
}
