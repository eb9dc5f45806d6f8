// A page holds only so much. Whatever it leaves out, it says so in these words.
import { countOf, formatCount } from '../base/wording.ts';

/** Of a list that may be longer than what a page holds of it. */
export interface Cut {
  /** The length of the whole list. */
  total: number;
  /** What was kept, in the plural: "most suspect edits". */
  kept: string;
  /** Where the whole list is: "predictions/", "the table below". */
  rest: string;
}

/** "These are the 300 most suspect edits of 565. The rest are in predictions/.", or nothing for a whole list. */
export function cutNote(shown: number, { total, kept, rest }: Cut): string {
  if (shown >= total) return '';
  return `These are the ${formatCount(shown)} ${kept} of ${formatCount(total)}. The rest are in ${rest}.`;
}

/** The start of a text, and how much more it has. `length` is the text's own, if only its start was kept. */
export function clipped(text: string, most: number, rest: string, length = text.length): string {
  const head = text.length > most ? text.slice(0, most).replace(/[\ud800-\udbff]$/, '') : text;
  if (head.length >= length) return text;
  return `${head}… [${countOf(length - head.length, 'more character')} in ${rest}]`;
}
