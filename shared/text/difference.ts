import { tokensOf } from './tokens.ts';

/** Each field has one line for each stretch of text. */
export interface Difference {
  added: string;
  removed: string;
  /** The whole lines in which something was added or removed, as they are now. */
  lines: string;
  /** The index in the old text of the first line that differs. */
  start: number;
}

/** MediaWiki's limit for a page. A longer change is compared only this far. */
const LONGEST_CHANGE = 2 << 20;

const NONE = -1;

/** How long a stretch is, up to `limit`, given a test of its parts. Long parts are tried first. */
function agreement(limit: number, same: (from: number, to: number) => boolean): number {
  let length = 0;
  for (let step = 1 << 12; step >= 1; step >>= 3) {
    while (length + step <= limit && same(length, length + step)) length += step;
  }
  return length;
}

/** The two texts without what they share at either end, cut only at a separator. */
function trimmed(
  before: string,
  after: string,
  separator: string,
): [before: string, after: string, start: number] {
  const shorter = Math.min(before.length, after.length);
  const head = agreement(shorter, (from, to) => before.slice(from, to) === after.slice(from, to));
  const start = head === 0 ? 0 : before.lastIndexOf(separator, head - 1) + 1;
  const tail = agreement(
    shorter - head,
    (from, to) =>
      before.slice(before.length - to, before.length - from) ===
      after.slice(after.length - to, after.length - from),
  );
  const end = before.indexOf(separator, before.length - tail);
  const shared = end < 0 ? 0 : before.length - end;
  const middle = (text: string): string =>
    text.slice(start, Math.min(text.length - shared, start + LONGEST_CHANGE));
  return [middle(before), middle(after), start];
}

/** Where each item stands, or NONE for one that stands in several places. */
function placesOf(items: string[]): Map<string, number> {
  const places = new Map<string, number>();
  for (let i = 0; i < items.length; i++) places.set(items[i], places.has(items[i]) ? NONE : i);
  return places;
}

/**
 * Which items of each list are also in the other, by Heckel's method: pair those that stand once in each, then
 * their equal neighbours. Unlike a shortest edit script it takes linear time, and moved text counts as kept.
 */
export function keptItems(before: string[], after: string[]): [before: boolean[], after: boolean[]] {
  const partners = new Array<number>(after.length).fill(NONE);
  const taken = new Array<boolean>(before.length).fill(false);
  const pair = (i: number, j: number): void => {
    if (partners[j] !== NONE || taken[i] !== false || before[i] !== after[j]) return;
    partners[j] = i;
    taken[i] = true;
  };
  const spread = (): void => {
    for (let j = 0; j + 1 < after.length; j++) if (partners[j] !== NONE) pair(partners[j] + 1, j + 1);
    for (let j = after.length - 1; j > 0; j--) if (partners[j] !== NONE) pair(partners[j] - 1, j - 1);
  };
  if (before.length > 0 && after.length > 0) {
    const places = placesOf(before);
    for (const [item, j] of placesOf(after)) pair(places.get(item) ?? NONE, j);
    spread();
    pair(0, 0);
    pair(before.length - 1, after.length - 1);
    spread();
  }
  return [taken, partners.map((partner) => partner !== NONE)];
}

/** The runs of tokens that are not kept, as they stand in the text. */
function stretchesOf(text: string, tokens: string[], kept: boolean[]): string {
  const stretches: string[] = [];
  for (let i = 0, start = 0, end = 0; i < tokens.length; i++) {
    const at = text.indexOf(tokens[i], end);
    end = at + tokens[i].length;
    if (kept[i]) continue;
    if (kept[i - 1] !== false) start = at;
    if (kept[i + 1] !== false) stretches.push(text.slice(start, end));
  }
  return stretches.join('\n');
}

/** What an edit added and removed, by lines and then by words. White space does not count. */
export function differenceOf(oldText: string, newText: string): Difference {
  const [before, after, start] = trimmed(oldText, newText, '\n');
  const lines = [before, after].map((text) => text.split(/\r?\n/));
  const changed = keptItems(lines[0], lines[1]).map((kept, side) =>
    lines[side].filter((line, i) => !kept[i] && line !== '').join('\n'),
  );
  const [oldWords, newWords] = trimmed(changed[0], changed[1], ' ');
  const texts = [oldWords, newWords];
  const tokens = texts.map(tokensOf);
  const [removed, added] = keptItems(tokens[0], tokens[1]).map((kept, side) =>
    stretchesOf(texts[side], tokens[side], kept),
  );
  return { added, removed, lines: changed[1], start };
}
