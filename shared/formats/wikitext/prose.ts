import type { Titles } from './titles.ts';
import { wordsOf } from './words.ts';

/** A link to an article, with a stretch of some words: from `start` up to, and not including, `end`. */
export interface Link {
  target: string;
  start: number;
  end: number;
}

/** Words as a reader sees them, and the links among them. */
export interface Prose {
  words: string[];
  links: Link[];
  /** Whether the last link lacks its end, so that text after the end could change the result. */
  open: boolean;
}

/** MediaWiki pairs opening brackets from the left, so an odd number of them opens no link. */
const LINK_HEAD = /(?<!\[)(?:\[\[)+([^[\]|\n]*)(\||\]\])/g;
const LABEL_END = /\[\[|\]\]/g;
/** The "s" of `[[rocket]]s`. */
const TRAIL = /\p{Ll}{0,64}/uy;

function matchFrom(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}

/** A label is never empty. */
const labelEnd = (text: string, start: number): RegExpExecArray | null =>
  matchFrom(LABEL_END, text, text.startsWith(']]', start) ? start + 1 : start);

/**
 * Reads text from which hidden parts are gone. As in MediaWiki, a link's label holds no other link, so nothing
 * nests: the head of a file or category is dropped, and its caption is read like any other text.
 */
export function readProse(text: string, titles: Titles, wordsIn = wordsOf): Prose {
  const prose: Prose = { words: [], links: [], open: false };
  const { words, links } = prose;
  const addWords = (part: string): void => {
    for (const word of wordsIn(part)) words.push(word);
  };

  let at = 0;
  for (let head = matchFrom(LINK_HEAD, text, 0); head; head = matchFrom(LINK_HEAD, text, at)) {
    const [{ length }, written, ending] = head;
    addWords(text.slice(at, head.index));
    at = head.index + length - ending.length;
    const close = ending === '|' ? labelEnd(text, at + 1) : { 0: ending, index: at };
    if (!close) prose.open = true;
    const target = close?.[0] === ']]' ? titles.articleOf(written) : null;
    if (!close || target === null) continue;

    const label = text.slice(at + 1, close.index) || written;
    const trail = matchFrom(TRAIL, text, close.index + 2)?.[0] ?? '';
    const start = words.length;
    addWords(label + trail);
    links.push({ target, start, end: words.length });
    at = close.index + 2 + trail.length;
  }
  addWords(text.slice(at));
  return prose;
}
