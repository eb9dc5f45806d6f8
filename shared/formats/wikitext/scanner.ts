import { withoutHidden } from './hidden.ts';
import { findInfobox, type InfoboxSearch, type Parameter } from './infobox.ts';
import { type Link, type Prose, readProse } from './prose.ts';
import { type Redirect, redirectOf } from './redirect.ts';
import type { Titles } from './titles.ts';
import { wordsOf } from './words.ts';

/** Words on each side of a link. */
const CONTEXT_WORDS = 10;

/** Neighbouring links. Each one's stretch of `words` is its context: its own words and those on both sides. */
export interface Passage {
  words: string[];
  links: Link[];
}

export interface Infobox {
  parameters: Parameter[];
  /** Of its keys and values, in order. */
  words: string[];
}

/** A part that is unchanged since a recent revision is, as a rule, the same object as it was then. */
export interface Scan {
  redirect: Redirect | undefined;
  infobox: Infobox | undefined;
  passages: Passage[];
}

/** Some whole lines. Unless they are `open`, what they hold does not depend on the lines around them. */
interface Block extends Prose {
  bytes: Buffer;
  infoboxes: InfoboxSearch;
  /** The first character that is neither hidden nor white space. */
  initial: string | undefined;
  /** Its passage when last asked for, and the neighbouring words that went into it. */
  last?: { before: string[]; after: string[]; passage: Passage };
}

/** A block ends at the first line end after this many bytes: long enough to outweigh looking it up. */
const SMALLEST_BLOCK = 256;
const REMEMBERED_BYTES = 2 << 20;
const LINE_FEED = 0x0a;
const NO_WORDS: string[] = [];

/**
 * Finds the infobox, the links and their contexts in one revision after another. It cuts a text into blocks
 * and remembers them, so a revision costs a comparison of its bytes, and a reading of only the blocks that changed.
 */
export class WikitextScanner {
  private remembered = new Map<number, Block>();
  private rememberedBytes = 0;
  private readonly infoboxes = new WeakMap<Parameter[], Infobox>();
  private readonly smallestBlock: number;
  private readonly wordsOf: typeof wordsOf;

  /** `decode` turns whole lines of the bytes into text, so that unchanged lines are never decoded. */
  constructor(
    private readonly titles: Titles,
    private readonly decode: (bytes: Buffer) => string,
    { smallestBlock = SMALLEST_BLOCK, withWords = true } = {},
  ) {
    this.smallestBlock = smallestBlock;
    this.wordsOf = withWords ? wordsOf : () => NO_WORDS;
  }

  scan(bytes: Buffer): Scan {
    if (this.rememberedBytes > Math.max(REMEMBERED_BYTES, 4 * bytes.length)) this.forget();
    const blocks: Block[] = [];
    for (let at = 0; at < bytes.length; at += blocks[blocks.length - 1].bytes.length) {
      blocks.push(this.blockAt(bytes, at));
    }
    const mayRedirect = /[#＃]/.test(blocks.find(({ initial }) => initial)?.initial ?? '');
    return {
      redirect: mayRedirect ? redirectOf(this.decode(bytes), this.titles) : undefined,
      infobox: this.infoboxOf(blocks),
      passages: passagesOf(blocks),
    };
  }

  /** Call between pages, which have little in common. */
  forget(): void {
    this.remembered = new Map();
    this.rememberedBytes = 0;
  }

  private blockAt(bytes: Buffer, start: number): Block {
    let end = lineEnd(bytes, start + this.smallestBlock);
    const key = fingerprint(bytes, start, end);
    const known = this.remembered.get(key);
    if (known && standsAt(known, bytes, start)) return known;

    let block = this.read(bytes.subarray(start, end));
    // Doubling keeps the work linear however far away the closing brace is, or if there is none.
    while (block.open && end < bytes.length) {
      end = lineEnd(bytes, 2 * end - start);
      block = this.read(bytes.subarray(start, end));
    }
    block.bytes = Buffer.from(block.bytes);
    this.remembered.set(key, block);
    this.rememberedBytes += block.bytes.length;
    return block;
  }

  private read(bytes: Buffer): Block {
    const { text, open } = withoutHidden(this.decode(bytes));
    const { words, links, open: linkIsOpen } = readProse(text, this.titles, this.wordsOf);
    const infoboxes = findInfobox(text);
    const initial = text.trimStart()[0];
    return { bytes, words, links, infoboxes, initial, open: open || linkIsOpen || infoboxes.open };
  }

  private infoboxOf(blocks: Block[]): Infobox | undefined {
    const parameters =
      blocks.find(({ infoboxes }) => infoboxes.named)?.infoboxes.named ??
      blocks.find(({ infoboxes }) => infoboxes.shaped || infoboxes.hasHeading)?.infoboxes.shaped;
    if (!parameters?.length) return undefined;
    const infobox = this.infoboxes.get(parameters) ?? {
      parameters,
      words: parameters.flatMap(([key, value]) =>
        this.wordsOf(key).concat(readProse(value, this.titles, this.wordsOf).words),
      ),
    };
    this.infoboxes.set(parameters, infobox);
    return infobox;
  }
}

function lineEnd(bytes: Buffer, from: number): number {
  return bytes.indexOf(LINE_FEED, from) + 1 || bytes.length;
}

/** From the length, both ends and a few bytes between. Blocks that share one only cost each other a reading. */
function fingerprint(bytes: Buffer, start: number, end: number): number {
  const step = (end - start) >> 4;
  let hash = end - start;
  for (let i = 0; i < 16 && start + i < end; i++) {
    hash =
      Math.imul(hash, 0x01000193) ^
      bytes[start + i] ^
      (bytes[start + i * step] << 8) ^
      (bytes[end - 1 - i] << 16);
  }
  return hash & 0x3fffffff;
}

function standsAt({ bytes: own, open }: Block, bytes: Buffer, start: number): boolean {
  const end = start + own.length;
  const fits = end === bytes.length || (end < bytes.length && !open && own[own.length - 1] === LINE_FEED);
  return fits && own.compare(bytes, start, end) === 0;
}

function passagesOf(blocks: Block[]): Passage[] {
  const passages: Passage[] = [];
  const worded = blocks.filter(({ words }) => words.length > 0);
  let next = 0;
  for (const block of blocks) {
    const { words, links, last } = block;
    const previous = next - 1;
    if (words.length > 0) next++;
    if (links.length === 0) continue;
    const before = wordsFrom(worded, previous, -1, CONTEXT_WORDS - links[0].start);
    const after = wordsFrom(worded, next, 1, links[links.length - 1].end + CONTEXT_WORDS - words.length);
    block.last =
      last && sameWords(last.before, before) && sameWords(last.after, after)
        ? last
        : { before, after, passage: passageOf(block, before, after) };
    passages.push(block.last.passage);
  }
  return passages;
}

/** Up to `count` words, gathered forwards or backwards from a block, in reading order. */
function wordsFrom(blocks: Block[], first: number, step: 1 | -1, count: number): string[] {
  let found = NO_WORDS;
  for (let i = first; found.length < count && i >= 0 && i < blocks.length; i += step) {
    const { words } = blocks[i];
    const wanted = count - found.length;
    found = step > 0 ? found.concat(words.slice(0, wanted)) : words.slice(-wanted).concat(found);
  }
  return found;
}

function sameWords(a: string[], b: string[]): boolean {
  return a.length === b.length && a.every((word, i) => word === b[i]);
}

function passageOf(block: Block, before: string[], after: string[]): Passage {
  const all = before.concat(block.words, after);
  const words: string[] = [];
  let taken = 0;
  const links = block.links.map(({ target, start, end }) => {
    const from = Math.max(0, before.length + start - CONTEXT_WORDS);
    const to = Math.min(all.length, before.length + end + CONTEXT_WORDS);
    for (taken = Math.max(taken, from); taken < to; taken++) words.push(all[taken]);
    return { target, start: words.length - (to - from), end: words.length };
  });
  return { words, links };
}
