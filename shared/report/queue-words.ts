import { keptItems } from '../text/difference.ts';
import { tokensOf } from '../text/tokens.ts';

/** A text in stretches. The second, fourth… are those that the other side lacks. */
export type Marked = string[];

export interface ShownValue {
  words: Marked;
  /** Of the item or property that the words name. */
  id?: string;
}

/** A change as a person reads it. */
export interface ShownChange {
  /** Such as "country of citizenship". Empty where a page has only its text. */
  place: string;
  action: 'add' | 'remove' | 'change';
  /** Null for what was added, and for an old value that the input does not tell. */
  before: ShownValue | null;
  after: ShownValue | null;
  /** What came or went with it. */
  note?: string;
}

function marked(text: string, tokens: string[], kept: boolean[]): Marked {
  const cuts = [0];
  for (let i = 0, end = 0; i < tokens.length; i++) {
    const start = text.indexOf(tokens[i], end);
    end = start + tokens[i].length;
    if (kept[i]) continue;
    if (kept[i - 1] !== false) cuts.push(start);
    if (kept[i + 1] !== false) cuts.push(end);
  }
  return cuts.map((cut, i) => text.slice(cut, cuts[i + 1]));
}

/** Both texts, with the words marked in which they differ. */
export function markWords(before: string, after: string): [before: Marked, after: Marked] {
  const tokens = [tokensOf(before), tokensOf(after)];
  const kept = keptItems(tokens[0], tokens[1]);
  // The same words in another order, or with other spaces.
  if (before !== after && kept.every((side) => side.every(Boolean))) {
    return [
      ['', before, ''],
      ['', after, ''],
    ];
  }
  return [marked(before, tokens[0], kept[0]), marked(after, tokens[1], kept[1])];
}
