import type { Document, Element, TextNode } from '../../../shared/formats/html-data/document.ts';
import { tidy } from './offer.ts';
import { ELSEWHERE_NAME, HIDDEN_NAME, PRICE_NAME } from './words.ts';

/** Longer texts are prose, not a price, a label or a notice. */
const LONGEST_PHRASE = 100;
/** Phrases after the headline that are read at all. A table of details may lie this far down. */
const REACH = 1500;
/** What concerns a product mostly follows its headline, so a step back counts as this many forward. */
const STEP_BACK = 3;
const MAX_HEADINGS = 100;
const LARGEST_CARD = 120;

/** A short text of the page's body. */
export interface Phrase {
  text: string;
  element: Element;
  /** How many elements start before it. */
  place: number;
}

/** `productPrice--old` as `product price old`. */
export const inWords = (name: string): string =>
  name
    .slice(0, 300)
    .replace(/([a-z])(?=[A-Z])/g, '$1 ')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, ' ');

/** What the page's author calls an element. */
export const namesOf = (element: Element): string =>
  inWords(
    ['id', 'itemprop', 'name', 'data-testid', 'class'].map((name) => element.attribute(name)).join(' '),
  );

/** Chinese and Japanese have no spaces, so each of their characters is a word. */
export const wordsOf = (text: string): Set<string> =>
  new Set(text.toLowerCase().match(/[\u3040-\u9fff]|[^\0-/:-`{-¿\u2000-\u9fff\uff00-\uffef]+/g));

/** Dice's coefficient of two sets of words. */
function likeness(a: Set<string>, b: Set<string>): number {
  return (2 * [...a].filter((word) => b.has(word)).length) / (a.size + b.size) || 0;
}

/** Returns whether something holds of an element or an ancestor, asking once of each. */
function inherited(holds: (element: Element) => boolean): (element: Element) => boolean {
  const known = new Map<Element, boolean>();
  return function ask(element): boolean {
    const answer =
      known.get(element) ?? ((element.parent !== undefined && ask(element.parent)) || holds(element));
    known.set(element, answer);
    return answer;
  };
}

function phrasesOf(document: Document, nodes: TextNode[], most: number): Phrase[] {
  const phrases: Phrase[] = [];
  for (const node of nodes) {
    const { parent: element, place } = node;
    if (!element || element.name === 'title' || element.name === 'option') continue;
    if (document.isBlank(node)) continue;
    const text = document
      .textOf(node)
      .trim()
      .replace(/\s{2,}|[^\S ]/g, ' ');
    if (text !== '' && text.length <= LONGEST_PHRASE && phrases.push({ text, element, place }) === most)
      break;
  }
  return phrases;
}

/** The heading most like the page's titles, or failing that any such phrase, or any `h1`. */
function headlineOf(document: Document, titles: Set<string>[]): Element | undefined {
  const best = (candidates: Pick<Phrase, 'text' | 'element'>[], least: number): Element | undefined => {
    const fits = candidates.map(({ text, element }) => {
      const words = wordsOf(text);
      return (
        Math.max(...titles.map((title) => likeness(words, title))) + (text && element.name === 'h1' ? 0.3 : 0)
      );
    });
    return candidates[fits.indexOf(Math.max(least, ...fits))]?.element;
  };
  const headings = document.elements
    .filter(({ name }) => name === 'h1' || name === 'h2' || name === 'h3')
    .slice(0, MAX_HEADINGS)
    .map((element) => ({ text: tidy(element.text), element }));
  return best(headings, 0.5) ?? best(phrasesOf(document, document.texts, REACH), 0.6) ?? best(headings, 0.3);
}

/** A page as a reader takes it in: its headline, and what lies near that, elsewhere or out of sight. */
export class Outline {
  readonly headline: Element | undefined;
  readonly title: string | null;
  /** Those around the headline, in the order of the page. */
  readonly phrases: Phrase[];
  private readonly headlinePhrase: number;
  private readonly titleWords: Set<string>[];
  /** For an element, how many cards of each kind it has as children. */
  private readonly cards = new Map<Element, Map<string, number>>();

  constructor(
    readonly document: Document,
    socialTitle = '',
  ) {
    const { elements, texts } = document;
    const titles = [socialTitle, tidy(elements.find(({ name }) => name === 'title')?.text ?? '')].map(
      wordsOf,
    );
    this.headline = headlineOf(document, titles);
    this.title = tidy(this.headline?.text ?? '') || null;
    this.titleWords = [wordsOf(this.title ?? ''), ...titles];
    const start = this.headline?.firstText ?? 0;
    const before = phrasesOf(document, texts.slice(0, start).reverse(), REACH / 10).reverse();
    this.phrases = [...before, ...phrasesOf(document, texts.slice(start), REACH)];
    this.headlinePhrase = before.length;
  }

  /** From 0 to 1, how much a name is like the page's headline or title. */
  likeTitle(name: string | null): number {
    const words = wordsOf(name ?? '');
    return Math.max(...this.titleWords.map((title) => likeness(words, title)));
  }

  /** From the headline to the phrase at an index. */
  distance(index: number): number {
    return Math.max(index - this.headlinePhrase, STEP_BACK * (this.headlinePhrase - index));
  }

  /** The indexes of the phrases within a distance, the nearest first. */
  near(reach = REACH): number[] {
    const indexes: number[] = [];
    for (let distance = 0; distance < Math.min(reach, STEP_BACK * this.phrases.length); distance++) {
      const back = this.headlinePhrase - distance / STEP_BACK;
      if (this.headlinePhrase + distance < this.phrases.length) indexes.push(this.headlinePhrase + distance);
      if (distance > 0 && back >= 0 && Number.isInteger(back)) indexes.push(back);
    }
    return indexes;
  }

  holdsHeadline(element: Element): boolean {
    return this.headline !== undefined && element.contains(this.headline);
  }

  /** In the navigation, among recommendations or on one card of a list. */
  readonly isElsewhere = inherited((element) => {
    if (/^(html|body|main)$/.test(element.name)) return false;
    if (this.holdsHeadline(element)) return this.headline?.name !== 'h1' && this.isCard(element);
    return (
      /^(nav|footer)$/.test(element.name) || ELSEWHERE_NAME.test(namesOf(element)) || this.isCard(element)
    );
  });

  readonly isHidden = inherited((element) => {
    if (this.holdsHeadline(element)) return false;
    if (element.has('hidden') || /^(template|noscript)$/.test(element.name)) return true;
    return (
      /display\s?:\s?none/i.test(element.attribute('style') ?? '') ||
      HIDDEN_NAME.test(element.attribute('class') ?? '')
    );
  });

  /** One of several like siblings, each with a link to another page and a picture, a heading or a price. */
  private isCard(element: Element): boolean {
    const { parent } = element;
    const kind = this.kindOfCard(element);
    if (!parent || kind === undefined) return false;
    let counts = this.cards.get(parent);
    if (!counts) {
      counts = new Map();
      const { elements } = this.document;
      for (let child = parent.index + 1; child < parent.end; child = elements[child].end) {
        const other = this.kindOfCard(elements[child]) ?? '';
        counts.set(other, (counts.get(other) ?? 0) + 1);
      }
      this.cards.set(parent, counts);
    }
    // Two like `div`s are more often the columns of a page than a list.
    return (counts.get(kind) ?? 0) >= (/^(li|article)$/.test(element.name) ? 2 : 3);
  }

  private kindOfCard(element: Element): string | undefined {
    if (element.end - element.index > LARGEST_CARD) return undefined;
    const inside = this.document.elements.slice(element.index, element.end);
    const leadsAway = (link: Element): boolean =>
      link.name === 'a' && /^(?!#|javascript)./.test(link.attribute('href') ?? '');
    if (!inside.some(leadsAway)) return undefined;
    const kind = `${element.name} ${element.attribute('class')?.trim().split(' ', 1)}`;
    const isPriced = (part: Element): boolean => PRICE_NAME.test(part.attribute('class') ?? '');
    const isEntry = /^(li|article) |product|item|card/.test(kind) && inside.some(isPriced);
    return isEntry || inside.some(({ name }) => /^(img|picture|h[2-5])$/.test(name)) ? kind : undefined;
  }
}
